// The vital signs pad and the findings step.

import { expect, test } from "./support/fixtures.js";
import { expectSoundScreen } from "./support/inspect.js";
import { chooseRhythm, findingSearch, key, mark, observe, tapDigits } from "./support/keypad.js";

test("a whole set is one tap and its digits, with the abnormal marked, and so is a later set", async ({ crew, hospital }) => {
  const { page } = crew;
  await crew.fill({ estimated_age: "79" });
  await crew.unfold("pulse");
  await key(page, "10").tap();
  // 消す reaches back into the tile that the pad has just left.
  await tapDigits(page, "19");
  await key(page, "消す").tap();
  await tapDigits(page, "8" + "104" + "158" + "92" + "97" + "365");
  await crew.expectFilled({ jcs: "10", breathing: "18", pulse: "104", systolic: "158", diastolic: "92", spo2: "97", temperature: "36.5" });
  await expect(crew.field("pulse")).toHaveAttribute("inputmode", "none");
  await expect(mark(page, "pulse")).toHaveText("↑");
  await expect(mark(page, "breathing")).toHaveText("");
  for (const part of [crew.field("jcs"), key(page, "0")]) await expect(part).toBeInViewport({ ratio: 1 });
  await expectSoundScreen(crew, "vital signs pad");

  await crew.field("pulse").tap();
  await tapDigits(page, "48");
  await expect(mark(page, "pulse")).toHaveText("↓");
  await crew.field("oxygen").tap();
  await tapDigits(page, "1.5");
  await chooseRhythm(page, "不整");
  const ward = await hospital(1);
  await ward.openCase(await crew.register());
  await expect(ward.main).toContainText(/脈は不整.*酸素 1\.5 L/);

  await crew.press("バイタル");
  await crew.field("pulse").tap();
  await tapDigits(page, "120");
  await expect(mark(page, "pulse")).toHaveText("↑");
  await crew.press("送信");
  await expect.poll(() => ward.trendOf("脈拍")).toEqual(["48", "120"]);
});

test("findings follow the complaint, the rest is found by search, and a tick outlives both a change and a reload", async ({ crew }) => {
  const { page } = crew;
  const toggle = (name) => page.locator(".finding-group").getByRole("checkbox", { name, exact: true });
  await crew.fill({ estimated_age: "80", complaint: "右片麻痺" });
  await crew.unfold("finding-search");
  await expect(page.locator("#group-cpss .in-text")).toHaveText(/上肢挙上の左右差\s*文章から/);
  await expect(crew.field("group-trauma")).toHaveCount(0);
  expect(await page.locator(".findings-step input").count()).toBeLessThan(60);
  await toggle("顔のゆがみ").check();

  await findingSearch(page).fill("ちあのーぜ");
  await expect(page.getByRole("group", { name: "検索結果" })).toContainText("チアノーゼ");
  await observe(page, "呼吸", "チアノーゼ");
  await expect(crew.field("group-breathing").locator("summary")).toContainText("✓チアノーゼ");

  await crew.fill({ complaint: "胸痛" });
  await crew.reload();
  await crew.unfold("finding-search");
  await expect(toggle("20分以上続く")).toBeVisible();
  await expect(crew.field("group-cpss")).toContainText("✓顔のゆがみ");
  await expect(page.locator("[name=findings]")).toHaveValue("cpss_face,cyanosis");
});
