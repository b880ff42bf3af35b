// The wizard's steps, and 話して入力. How a sentence is read is tested in the domain.

import { PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { expectSoundScreen } from "./support/inspect.js";
import { key, tapDigits } from "./support/keypad.js";

const SENTENCE = "83歳女性、胸痛、血圧147の83、脈拍97、プラザキサ内服";
const STEPS = ["step-1", "step-2", "step-3", "step-4"];

test("an ordinary patient takes one sentence and four taps, and reaches the ward as it was said", async ({ demo, devices, hospital }) => {
  const crew = await devices.phone(demo);
  const effort = await crew.countEffort();
  await crew.open("/demo/crew");
  await crew.page.getByLabel("話して入力").tap();
  await crew.page.keyboard.insertText(SENTENCE);
  await crew.expectFilled({ estimated_age: "83", sex: "女性", complaint_chips: "胸痛", medicines: "プラザキサ", event: "" });
  await expect(crew.judgement).toHaveText(/^赤.*心筋梗塞.*抗凝固薬/);
  const number = await crew.register();

  // The fourth is the keyboard's microphone.
  expect(await effort()).toEqual({ taps: 3, keyboards: ["text"] });
  const ward = await hospital(1);
  await ward.openCase(number);
  await expect(ward.fact("血圧")).toContainText("147/83");
  await expect(ward.main.locator(".flag", { hasText: "抗凝固薬" }).first()).toBeVisible();
});

test("an ordinary patient by keypad takes at most ten taps, and digits", async ({ demo, devices, hospital }) => {
  const crew = await devices.phone(demo);
  const effort = await crew.countEffort();
  await crew.open("/demo/crew");
  await crew.field("estimated_age").tap();
  await crew.page.keyboard.type("79");
  await crew.fill({ sex: "男性", complaint_chips: "胸痛", history_chips: "高血圧" });
  await crew.goTo("step-2");
  await key(crew.page, "0").tap();
  const digits = ["18", "88", "132", "84", "97", "365"].join("");
  await tapDigits(crew.page, digits);
  const number = await crew.register();

  const { taps, keyboards } = await effort();
  expect(taps - digits.length).toBeLessThanOrEqual(10);
  expect(new Set(keyboards)).toEqual(new Set(["numeric", "none"]));
  const ward = await hospital(1);
  await ward.openCase(number);
  const facts = { 主訴: "胸痛", 既往歴: "高血圧", 意識: "JCS 0", 呼吸: "18", 脈拍: "88", 血圧: "132/84", SpO2: "97", 体温: "36.5" };
  for (const [label, value] of Object.entries(facts)) await expect(ward.fact(label)).toContainText(value);
});

test("each step and the review fit a phone, and on a small one with large text the foot stays put", async ({ crew }) => {
  const { page } = crew;
  const overflow = () =>
    page.evaluate(() => {
      const pane = [...document.querySelectorAll(".pane")].find((pane) => pane.offsetParent);
      return [document.documentElement, pane].flatMap((box) => [box.scrollHeight - box.clientHeight, box.scrollWidth - box.clientWidth]);
    });
  await crew.fill({ sentence: SENTENCE });
  await expect(crew.judgement).toContainText("抗凝固薬");
  for (const step of STEPS) {
    await crew.goTo(step);
    expect.soft(await overflow(), step).toEqual([0, 0, 0, 0]);
    await expectSoundScreen(crew, step);
  }
  await crew.review();
  expect.soft(await overflow(), "review").toEqual([0, 0, 0, 0]);
  await crew.press("前へ");
  for (const sentence of ["80歳男性、右片麻痺", "40歳男性、交通事故", "3歳、けいれん", SENTENCE]) {
    await crew.fill({ sentence });
    await crew.expectFilled({ estimated_age: String(parseInt(sentence)) });
    await crew.goTo("step-3");
    await expect.poll(overflow, sentence).toEqual([0, 0, 0, 0]);
  }

  await page.setViewportSize({ width: 360, height: 640 });
  await crew.goTo("step-2");
  expect.soft(await overflow(), "the keypad, small").toEqual([0, 0, 0, 0]);
  await page.evaluate(() => (document.documentElement.style.fontSize = "24px"));
  for (const step of STEPS) {
    await crew.goTo(step);
    expect.soft(await overflow(), `${step}, small`).toEqual([0, 0, expect.any(Number), 0]);
    await expect(crew.button("確認へ")).toBeInViewport({ ratio: 1 });
  }
});

test("back and reload keep the step, the sentence, and which values were read", async ({ crew }) => {
  await crew.fill({ sentence: SENTENCE });
  await crew.expectFilled({ pulse: "97" });
  await crew.fill({ pulse: "87" });
  await crew.goTo("step-4");
  await crew.reload();
  await expect(crew.field("step-4")).toBeVisible();
  await crew.page.goBack();
  await expect(crew.field("step-2")).toBeVisible();
  await crew.expectFilled({ sentence: SENTENCE, pulse: "87" });

  await crew.fill({ sentence: "83歳女性、胸痛なし、脈拍97" });
  await crew.expectFilled({ systolic: "", medicines: "", pulse: "87", event: "胸痛なし" });
  await expect(crew.choice("complaint_chips", "胸痛")).not.toBeChecked();
  await crew.expectHeard(["sex", "estimated_age", "event"]);
});

test("a sentence typed before the WASM is read when it arrives, on the step that the crew has reached", async ({ demo, devices }) => {
  const crew = await devices.phone(demo);
  const letWasmArrive = await crew.openBeforeWasm();
  await crew.fill({ sentence: SENTENCE, last_meal: "18時", pulse: "70" });
  await letWasmArrive();
  await crew.expectFilled({ systolic: "147", pulse: "70", event: "最終食事：18時\n脈拍97" });
  await expect(crew.field("step-2")).toBeVisible();
});

test("nothing is read in the middle of an IME composition", async ({ crew }) => {
  await crew.field("sentence").tap();
  const words = await crew.compose("脈拍9");
  // Longer than the pause that reading waits for.
  await crew.page.waitForTimeout(500);
  await crew.expectFilled({ pulse: "" });
  await words.commit("脈拍97");
  await crew.expectFilled({ sentence: "脈拍97", pulse: "97" });
});

test("earlier visits, the family and the last meal reach the ward as lines of the story", async ({ crew, hospital }) => {
  const answers = { visits: "昨年 中央病院", family_told: "連絡済み", family_wish: "市民病院", last_meal: "18時" };
  await crew.fill({ complaint: PATIENT.complaint, event: "夕食後", ...answers });
  await crew.reload();
  await crew.expectFilled(answers);
  const ward = await hospital(1);
  await ward.openCase(await crew.register());
  await expect(ward.fact("発生状況")).toHaveText(
    "夕食後 受診歴：昨年 中央病院 家族への連絡：連絡済み 家族の希望病院：市民病院 最終食事：18時",
  );
});
