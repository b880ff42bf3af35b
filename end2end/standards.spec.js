// Urgency, the transport standard and pauses. Shifts, midnight and holidays need a moved clock, and are tested in Rust.

import { readFile, readdir } from "node:fs/promises";
import { AREAS, HOSPITALS, OPEN_CASES } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { expectSoundScreen } from "./support/inspect.js";

const ADULT = { era: "昭和", birth: ["25", "3", "4"] };
const STROKE_CENTRE = "せせらぎ脳神経外科病院";
/** The demo's seventh, which is on no list for stroke at any hour. */
const UNLISTED = "やまびこ町立病院";

async function registerStroke(crew) {
  await crew.fill(ADULT);
  await crew.observe("CPSS", "構音障害");
  return crew.register();
}

test("urgency is suggested with its reason and no signal, for a child and from symptoms too, and can be overruled", async ({
  crew,
  hospital,
}) => {
  const restoreSignal = await crew.loseSignal();
  await crew.fill({ estimated_age: "5", pulse: "130" });
  await expect(crew.suggestion).toHaveText(/^未判定.*小児は「急がない」とは判定しません/);
  await crew.fill({ spo2: "85" });
  await expect(crew.suggestion).toHaveText("赤1 未承認の目安：SpO2 90%未満");
  await crew.fill({ estimated_age: "70", spo2: "98" });
  await expect(crew.suggestion).toHaveText("赤1 未承認の目安：脈拍 120以上");
  await crew.fill({ pulse: "80" });
  await expect(crew.suggestion).toHaveText(/^未判定/);
  await crew.fill({ complaint: "胸痛" });
  await expect(crew.suggestion).toHaveText("赤2以上 未承認の目安：急性冠症候群の疑い");
  await crew.fill({ complaint: "胸痛なし" });
  await expect(crew.suggestion).toHaveText(/^未判定/);
  await crew.fill({ complaint_chips: "転倒", jcs: "3" });
  await expect(crew.suggestion).toHaveText(/^黄以上.*JCS 2以上$/);
  await crew.observe("出血しやすさ", "出血性素因・血が止まりにくい・抗凝固薬などの服用");
  await expect(crew.suggestion).toHaveText(/^赤2以上.*1段階上げる$/);
  await crew.judgement.click();
  await expect(crew.suggestion).toBeInViewport();
  await expectSoundScreen(crew, "findings and a suggestion");
  await crew.judgement.click();

  await crew.fill({ urgency: "黄" });
  await crew.queue();
  const both = /^黄（救急隊の判断）。目安は赤2以上（JCS 2以上、.*1段階上げる）$/;
  await expect(crew.fact("緊急度")).toHaveText(both);
  await restoreSignal();
  const [number, ward] = [await crew.registered(), await hospital(1)];
  await expect(ward.row(number).locator(".urgency")).toHaveText("黄");
  await ward.openCase(number);
  await expect(ward.fact("緊急度")).toHaveText(both);
  await expect(ward.fact("プロトコル")).toContainText(/\d{4}\.\d+/);
  await expectSoundScreen(ward, "case with an overruled urgency");
});

test("a hospital sorts its list by urgency, with 未判定 above 緑, and the device remembers", async ({ crew, hospital }) => {
  const red = await crew.register({ ...ADULT, spo2: "85" });
  await crew.startAnother();
  const green = await crew.register({ urgency: "緑" });
  await crew.startAnother();
  const unjudged = await crew.register({ estimated_age: "33" });
  const [headWound, hipPain, chestPain] = OPEN_CASES;
  const [byTime, byUrgency] = [
    [unjudged, green, red, ...OPEN_CASES],
    [red, chestPain, headWound, hipPain, unjudged, green],
  ];
  const ward = await hospital(1);
  // Which group each is in depends on whom the standard alerted, until all are answered alike.
  for (const number of byTime) await ward.answer("受入可", ward.row(number));
  const listed = ward.listedUnder("answered");
  await expect(listed).toHaveText(byTime);

  await ward.press("緊急度の高い順");
  await expect(listed).toHaveText(byUrgency);
  await expect(ward.main.locator(".urgency")).toHaveText(["赤1", "赤2以上", "黄以上", "黄以上", "未判定", "緑"]);
  await expectSoundScreen(ward, "list by urgency");
  await ward.reload();
  await expect(listed).toHaveText(byUrgency);
  await ward.press("緊急度の高い順");
  await expect(listed).toHaveText(byTime);
});

test("the board ranks by the standard, with reasons, and alerts the likeliest until they refuse", async ({
  crew,
  hospital,
  listeningHospital,
}) => {
  const [loud, quiet] = [await listeningHospital(1), await hospital(7)];
  // One of the demo's own patients is from its area.
  await quiet.acknowledge();
  await expect(quiet.banner).toHaveCount(0);
  const number = await registerStroke(crew);
  await expect(crew.recipients).toHaveCount(8);
  await expect(crew.recipients.nth(0)).toContainText(new RegExp(`${STROKE_CENTRE}.*通知済み.*基準：.*直線\\d+km`));
  await expect(crew.recipients.nth(1)).toContainText(new RegExp(`${HOSPITALS[1]}.*通知済み.*基準：.*最終受入`));
  await expect(crew.recipient(UNLISTED)).toContainText(/表示のみ・未読.*基準のリスト外/);
  await crew.recipients.first().scrollIntoViewIfNeeded();
  await expectSoundScreen(crew, "ranked board");

  await expect(loud.banner).toContainText(number);
  await loud.expectRinging();
  await expect(quiet.row(number)).toBeVisible();
  await expect(quiet.banner).toHaveCount(0);

  await crew.openRecordMenu();
  await crew.press("傷病分類：脳卒中");
  await expectSoundScreen(crew, "choice of category");
  await crew.choose("重篤");
  await expect(crew.main.locator(".patient-line .category")).toHaveText("重篤");
  await expect(crew.recipients.nth(0)).toContainText(HOSPITALS[1]);
  await expect(crew.recipients.nth(1)).toContainText(HOSPITALS[2]);

  for (const name of [...Object.values(HOSPITALS), "こもれび記念病院", STROKE_CENTRE, "しらかば厚生病院"]) {
    await crew.ring(name);
    await crew.choose("断られた", "ベッド満床");
  }
  await expect(quiet.banner).toContainText(number);
  await expect(crew.answerOf(UNLISTED)).toHaveText("通知済み・未読");
});

test("a pause takes two taps, shows on every board, and can be lifted", async ({ crew, hospital }) => {
  const ward = await hospital(1);
  const pause = /受入停止：すべて（\d\d:\d\d〜\d\d:\d\d、.+）/;
  await ward.openPauses();
  await expect(ward.button("脳卒中", ward.dialog)).toBeVisible();
  await expectSoundScreen(ward, "pause dialog");
  await ward.press("すべて停止する");
  await expect(ward.dialog).toBeHidden();

  const other = await hospital(2);
  await other.showAvailability();
  await crew.openMenu();
  await crew.link("病院の状況").click();
  for (const [name, device] of Object.entries({ hospital: other, crew })) {
    await expect(device.loadOf(HOSPITALS[1])).toContainText(pause);
    await expect(device.loadOf(HOSPITALS[2])).not.toContainText("受入停止");
    await expect(device.main).toContainText(/\d\d:\d\d 時点/);
    await expectSoundScreen(device, `availability for a ${name}`);
  }

  await crew.link("患者情報の入力").click();
  await crew.register();
  await expect(crew.recipients).toHaveCount(8);
  // Only a hospital that cannot take a patient with no category comes after it.
  await expect(crew.recipients.nth(6)).toContainText(new RegExp(`${HOSPITALS[1]}.*表示のみ.*停止`));
  await expect(crew.recipients.last()).toContainText(new RegExp(`${STROKE_CENTRE}.*表示のみ.*専門病院`));

  await ward.openPauses();
  await ward.press("再開", ward.dialog);
  await expect(crew.recipient(HOSPITALS[1])).not.toContainText("停止");
});

test("a standard is edited as a grid, exported, imported and compared, and ranks only once applied", async ({ admin, crew }) => {
  const cell = admin.main.getByLabel(`脳卒中 ${STROKE_CENTRE}`, { exact: true });
  await admin.goTo("実施基準とプロトコル");
  await expectSoundScreen(admin, "versions");
  await admin.follow(/みどり県 実施基準/);
  await admin.follow(`${AREAS.central}の表を編集`);
  await expect(cell).toHaveValue("○");
  await expectSoundScreen(admin, "grid");

  admin.allowStatus(422);
  await cell.fill("たぶん");
  await admin.send("下書きに保存して違いを見る");
  await expect(admin.problem).toContainText(STROKE_CENTRE);
  await expect(cell).toHaveValue("たぶん");
  await cell.fill("×");
  await admin.send("下書きに保存して違いを見る");
  const difference = [new RegExp(`脳卒中.*${STROKE_CENTRE}.*○.*×`)];
  await expect(admin.tableRows("違い")).toHaveText(difference);

  const [download] = await Promise.all([admin.page.waitForEvent("download"), admin.link("ファイルに書き出す").click()]);
  await admin.draftRules({ name: download.suggestedFilename(), mimeType: "text/csv", buffer: await readFile(await download.path()) });
  await expect(admin.tableRows("違い")).toHaveText(difference);
  await expectSoundScreen(admin, "differences");
  await registerStroke(crew);
  await expect(crew.recipients.first()).toContainText(STROKE_CENTRE);

  await admin.send("この版を適用する");
  await crew.startAnother();
  await registerStroke(crew);
  await expect(crew.recipients.first()).toContainText(HOSPITALS[1]);
  await expect(crew.recipient(STROKE_CENTRE)).toContainText(/表示のみ.*基準：.*不可/);
});

test("a region imports, reviews and approves a protocol, and its cases name that version", async ({ admin, crew }) => {
  const shipped = JSON.parse(await readFile(new URL("../data/protocols/field.json", import.meta.url)));
  const rules = [{ ...shipped.rules[0], id: "local", label: "地域の基準：脈拍 110以上", when: { at_least: ["pulse", 110] } }];
  // Cut down, since the whole protocol's tables take axe a long time.
  const own = { ...shipped, version: "みどり1", groups: shipped.groups.slice(0, 1), rules };
  Object.assign(own, { scores: [], counts: [], complete_when: null, minor_when: null });
  await admin.draftRules({ name: "field.json", mimeType: "application/json", buffer: Buffer.from(JSON.stringify(own)) });
  await expect(admin.tableRows("規則")).toHaveText([/地域の基準.*110.*赤1/]);
  await expect(admin.main).toContainText("下書き、未承認");
  await expectSoundScreen(admin, "protocol review");

  await admin.send("この版を適用する");
  await admin.fillIn({ 承認した協議会: "みどり県MC協議会" });
  await admin.send("承認を記録");
  await expect(admin.main).toContainText("適用中、承認済み（みどり県MC協議会");

  await crew.reload();
  await crew.fill({ ...ADULT, pulse: "112" });
  await expect(crew.suggestion).toHaveText("赤1 地域の基準：脈拍 110以上");
  await crew.register();
  await crew.showEntered();
  await expect(crew.fact("プロトコル")).toContainText("みどり1");

  await admin.open("/admin");
  await expect(admin.main).toContainText(new RegExp(`新しいプロトコル（${shipped.version}）.*みどり1」を使い続けます`));
  await expectSoundScreen(admin, "notice of a newer protocol");
  await admin.send("新しい版を下書きにして確認する");
  await expect(admin.title).toContainText(shipped.version);
  await expect(admin.main).toContainText("下書き、未承認");
});

test("hanso standard query answers from Yamagata's standard, best first, with no database", async ({ hanso }) => {
  const query = (category, at) =>
    hanso.run(["standard", "query", "--standard", "yamagata", "--area", "村山", "--category", category, "--at", at, "--json"]);
  // A Monday by day and by night, and a Monday that is 成人の日.
  const moments = { "2026-12-21T10:00": "available", "2026-12-21T23:00": "conditional", "2027-01-11T10:00": "conditional" };
  for (const [at, expected] of Object.entries(moments)) {
    const { status, stdout } = await query("t-PA", at);
    expect(status).toBe(0);
    const rows = JSON.parse(stdout);
    expect(
      rows.map((row) => row.status),
      at,
    ).toEqual([...Array(6).fill("available"), expected]);
    expect(rows.at(-1)).toEqual({ hospital: "山形徳洲会病院", status: expected, reason: expect.stringContaining("平日の日勤帯以外") });
  }

  const ambiguous = await query("脳卒中", "2026-12-21T10:00");
  expect(ambiguous).toMatchObject({ stdout: "", output: expect.stringMatching(/ambiguous.*t-PA適応/) });
  expect(ambiguous.status).not.toBe(0);
  expect(await readdir(hanso.folder)).toEqual([]);
});
