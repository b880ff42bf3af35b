// A slip of the finger costs nothing.

import { HOSPITALS } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { coloursOf, plainPhoto } from "./support/photos.js";

const TIME = /\d\d:\d\d/;

test("a double tap is one step, and a step can be undone with no signal", async ({ crew }) => {
  await crew.register();
  await crew.agreeWith(HOSPITALS[1]);
  await crew.expectAllSent();
  // With no reply to move it, the next button takes the very place of the last.
  const restoreSignal = await crew.loseSignal();
  await expect(crew.linkStatus).toContainText("自動更新が止まっています");
  await crew.button("現場出発").dblclick();
  await expect(crew.unsentNote).toContainText("未送信の記録が1件");
  await expect(crew.main).toContainText("✓ 現場出発");

  // Two taps that the phone does not count as a pair.
  await crew.button("病院到着").tap({ trial: true });
  const { x, y, width, height } = await crew.button("病院到着").boundingBox();
  for (const delay of [0, 100]) {
    await crew.page.evaluate((delay) => new Promise((resolve) => setTimeout(resolve, delay)), delay);
    await crew.page.mouse.click(x + width / 2, y + height / 2);
  }
  await expect(crew.button("引き継ぎ完了")).toBeVisible();
  await expect(crew.unsentNote).toContainText("未送信の記録が2件");

  await crew.record("病院到着を取り消す", "取り消す");
  await expect(crew.button("病院到着")).toBeVisible();
  await restoreSignal();
  await crew.expectAllSent();
  await crew.showEntered();
  await expect(crew.fact("現場出発")).toHaveText(TIME);
  await expect(crew.fact("病院到着")).toHaveCount(0);
  await crew.choose("閉じる");

  await crew.record("現場出発を取り消す", "取り消す");
  await crew.showEntered();
  await expect(crew.fact("現場出発")).toHaveCount(0);
  await crew.choose("閉じる");
  await expect(crew.button("現場出発")).toBeVisible();
});

test("what was typed outlives やめる, 戻る and Escape until the crew confirms", async ({ crew }) => {
  await crew.register({ complaint: "腹痛" });
  await crew.press("修正");
  await crew.fill({ complaint: "背部痛" });
  await crew.press("やめる");
  await crew.choose("戻る");
  await crew.expectFilled({ complaint: "背部痛" });
  await crew.press("やめる");
  await crew.choose("破棄する");
  await crew.showEntered();
  await expect(crew.fact("主訴")).toHaveText("腹痛");
  await crew.choose("閉じる");

  await crew.openRecordMenu();
  await crew.press("Hanso外の医療機関へ搬送");
  await crew.lineBox("搬送先の名称").fill("となり町病院");
  await crew.page.keyboard.press("Escape");
  await crew.press("入力を続ける");
  await expect(crew.lineBox("搬送先の名称")).toHaveValue("となり町病院");
  await crew.choose("戻る", "破棄して閉じる");
});

test("a sent photo can be withdrawn, or held for the hospital that confirms", async ({ crew, hospital }) => {
  const ward = await hospital(1);
  await crew.uploadPhotos(plainPhoto("red"), plainPhoto("blue"));
  await ward.openCase(await crew.register());
  await expect(ward.thumbnails).toHaveCount(2);
  await crew.press("撮影");
  const sent = crew.main.locator(".sent-photos > li");
  await expect(sent.getByRole("img")).toHaveCount(2);

  await crew.press("取り消す", sent.first());
  await crew.press("写真を取り消す");
  await expect(sent).toHaveCount(1);
  await crew.press("確定まで隠す", sent);
  await crew.press("写真を隠す");
  await expect(sent).toContainText("確定した病院にだけ表示");
  await expect(ward.thumbnails).toHaveCount(0);

  await ward.confirm();
  await expect(ward.thumbnails).toHaveCount(1);
  expect(await coloursOf(ward.thumbnails)).toEqual(["blue"]);
});

test("the case list and the scene screen say when they have stopped working", async ({ crew }) => {
  const number = await crew.register();
  await crew.startAnother();
  const scene = `${new URL(crew.page.url()).pathname}/scene`;
  crew.allowStatus(403);
  await crew.context.route(/\/api\/v1\/(crew|scene)\/stream$/, (route) => route.fulfill({ status: 403 }));
  await crew.reload();
  await expect(crew.main).toContainText(`${number} は、この端末ではもう更新されません`);
  await crew.open(scene);
  await expect(crew.problem).toContainText("このQRコードは使えなくなった");
});
