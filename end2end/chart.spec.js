// What a hospital does with a patient who is on the way.

import { BIRTH_SHOWN, CREW, HOSPITALS, IDENTITY, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { plainPhoto } from "./support/photos.js";

const A4 = [210, 297];

test("the arrivals board follows who is coming, soonest first, without names", async ({ crew, hospital }) => {
  const [ward, wall] = [await hospital(1), await hospital(1)];
  await wall.showArrivals();
  await expect(wall.main).toContainText("向かっている患者はいません");
  const sooner = await crew.register({ ...PATIENT, complaint_chips: "頭痛", complaint: `${PATIENT.name}さんが転倒`, arrival_minutes: "5" });
  await ward.openCase(sooner);
  await ward.confirm();
  await crew.startAnother();
  const later = await crew.register({ arrival_minutes: "40" });
  await crew.agreeWith(HOSPITALS[1]);

  await expect(wall.arrivals).toHaveText([new RegExp(`予定.*${sooner}.*男性.*頭痛.*${CREW.name}`), new RegExp(`${later}.*未確定`)]);
  await expect(wall.main).not.toContainText(IDENTITY);

  await crew.startAnother();
  await crew.openOwnCase(sooner);
  await crew.press("現場出発");
  await expect(wall.arrivals.first()).toContainText("現場出発");
  await crew.press("病院到着");
  await expect(wall.arrivals.first()).toContainText("到着済み");
  await crew.press("引き継ぎ完了");
  await expect(wall.arrivals).toHaveText([new RegExp(later)]);
});

test("an alert on the arrivals board shows no free text, which could hold a name", async ({ crew, hospital }) => {
  const wall = await hospital(1);
  await wall.acknowledgeAll();
  await wall.showArrivals();
  const number = await crew.register({ complaint: `${PATIENT.name}さんが転倒` });
  await expect(wall.banner).toContainText(number);
  expect(await wall.banner.textContent()).not.toMatch(IDENTITY);
});

test("a case prints on one A4 page and copies in a tap, with the name only once confirmed", async ({ crew, hospital }) => {
  const ward = await hospital(1);
  await crew.uploadPhotos(plainPhoto("red"));
  const number = await crew.register(PATIENT);
  await ward.openCase(number);
  for (const text of [await ward.copyForChart(), await ward.printedText()]) {
    expect(text).toContain(PATIENT.complaint);
    expect(text).not.toMatch(IDENTITY);
  }

  await ward.confirm();
  await ward.showPanel("概要");
  await expect(ward.fact("氏名")).toBeVisible();
  await ward.reload();
  for (const text of [await ward.copyForChart(), await ward.printedText()]) {
    for (const item of [number, CREW.name, `氏名：${PATIENT.name}`, BIRTH_SHOWN, PATIENT.history, "脈拍 112"]) expect(text).toContain(item);
  }
  await ward.page.evaluate(() => (window.print = () => (window.printed = true)));
  await ward.press("印刷");
  expect(await ward.page.evaluate(() => window.printed)).toBe(true);
  expect(await ward.printedSheets()).toEqual([A4]);
});

test("a very long case prints whole, on more A4 pages and never below 8 pt", async ({ crew, hospital }) => {
  const prose = (length) => "朝から続く胸の痛みと冷や汗があり、家族が救急要請した。".repeat(80).slice(0, length);
  const ward = await hospital(1);
  await ward.openCase(await crew.register(PATIENT));
  await ward.confirm();
  const additions = [
    ["event", "発生状況", prose(500)],
    ["medicines", "服薬", Array.from({ length: 25 }, (_, index) => `薬${index + 1} 5mg 朝夕`).join("\n")],
    ["complaint", "主訴", prose(2000)],
    ["history", "既往歴", prose(2000)],
  ];
  for (const [field, label, text] of additions) {
    await crew.amend({ [field]: text });
    await expect(ward.fact(label)).toHaveText(text);
    expect.soft(await ward.printedPoints(), `with ${label}`).toBeGreaterThanOrEqual(8);
  }
  for (const note of [prose(1000), prose(1000), prose(1000), "最後のメモ"]) await ward.addNote(note);
  await expect(ward.notes).toHaveCount(4);
  expect(await ward.printedText()).toContain("最後のメモ");
  expect(await ward.printedPoints()).toBe(8);
  const sheets = await ward.printedSheets();
  expect(sheets.length).toBeGreaterThan(1);
  for (const sheet of sheets) expect(sheet).toEqual(A4);
});

test("a note is shared live by one hospital's staff, and nobody else", async ({ crew, hospital }) => {
  const [ward, colleague, other] = [await hospital(1), await hospital(1), await hospital(2)];
  const crewReceived = await crew.recordTraffic();
  const number = await crew.register();
  for (const each of [ward, colleague]) await each.openCase(number);
  await colleague.showPanel("院内メモ");
  await colleague.lineBox("メモ").fill("当直医に連絡済み");
  await ward.addNote("CT室を確保");
  await expect(colleague.notes).toHaveCount(1);
  await colleague.press("メモを追加");
  for (const each of [ward, colleague]) await expect(each.notes).toHaveText([/救急外来.*CT室を確保/, /当直医に連絡済み/]);

  expect(await (await other.openAddressOf(number)).text()).not.toContain("CT室");
  await expect(other.standing).toBeVisible();
  await ward.answer("受入可");
  await expect(crew.answerOf(HOSPITALS[1])).toHaveText("受入可");
  const { replies, stream } = await crewReceived();
  expect(stream).toContain(HOSPITALS[1]);
  expect(replies + stream).not.toContain("CT室");
});
