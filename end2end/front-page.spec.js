import { HOSPITALS, OPEN_CASES } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";

test("the front page leads from a sentence to a yes, and its button brings more patients", async ({ demo, devices }) => {
  const visitor = await devices.tablet(demo);
  await visitor.open("/");
  const [crew, ward] = ["救急隊の画面", "病院の画面"].map((title) => visitor.page.getByTitle(title).contentFrame());

  await visitor.press("例文を入れる");
  await expect(crew.getByText(/項目を読み取りました/)).toBeVisible();
  await visitor.press("確認へ", crew);
  await visitor.press("登録", crew);
  await visitor.press("受入可", ward.locator('main [data-case="PA-000004"]'));
  await expect(crew.getByRole("listitem").filter({ hasText: HOSPITALS[1] }).first()).toContainText("受入可");

  await visitor.send("地域を動かす");
  await expect(ward.locator("main [data-case]")).toHaveCount(OPEN_CASES.length + 2);
  await visitor.send("地域を止める");
  await expect(visitor.button("地域を動かす")).toBeVisible();
});
