import { expect, test } from "./support/fixtures.js";

test("with no signal, the form shows urgency, category and flags, and each question leads to its answer", async ({ crew }) => {
  await crew.loseSignal();
  await crew.fill({ estimated_age: "79", complaint: "胸痛、冷や汗", medicines: "イグザレルト" });
  await expect(crew.suggestion).toHaveText(/^赤/);
  await expect(crew.understood).toHaveText(/分類：.*心筋梗塞.*注意：抗凝固薬/);
  await expect(crew.judgement).toHaveText(/^赤.*心筋梗塞.*抗凝固薬/);
  await crew.judgement.click();
  await expect(crew.understood).toBeInViewport();
  await crew.judgement.click();

  await crew.fill({ complaint: "めまい", medicines: "" });
  await expect(crew.understood).not.toContainText(/心筋梗塞|抗凝固薬/);
  await crew.judgement.click();
  await expect(crew.nextQuestions).toHaveCount(3);
  const title = (await crew.nextQuestions.first().textContent()).replace("？", "");
  await crew.nextQuestions.first().click();
  await expect(crew.page.getByRole("group", { name: title, exact: true }).locator("input").first()).toBeFocused();
  await crew.judgement.click();
  await crew.nextQuestions.last().click();
  await expect(crew.field("jcs")).toBeFocused();
});

test("values in the sentence are marked, and fill only empty fields", async ({ crew }) => {
  await crew.fill({ pulse: "70", sentence: "82歳女性、血圧158の92、脈拍110、E3V4M6" });
  await crew.expectFilled({
    estimated_age: "82",
    sex: "女性",
    systolic: "158",
    diastolic: "92",
    gcs: "346",
    pulse: "70",
    event: "脈拍110",
  });
  await crew.expectHeard(["sex", "estimated_age", "systolic", "diastolic", "gcs", "event"]);
  await expect(crew.main).toContainText("4項目を読み取り、残りは経過に入れました");
});

test("the page holds the protocol once, and offers no group that is only read from words", async ({ crew }) => {
  const html = await (await crew.fetch("/demo/crew")).text();
  expect(html.match(/adult_from/g)).toHaveLength(1);
  await crew.unfold("finding-search");
  await crew.press("ほかの所見");
  await expect(crew.field("group-cpss")).toHaveCount(1);
  await expect(crew.field("group-symptoms")).toHaveCount(0);
});
