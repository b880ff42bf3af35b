// A crew's case after 登録.

import { HOSPITALS, IDENTITY, OPEN_CASES, PATIENT, hotlineOf } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { expectSoundScreen } from "./support/inspect.js";
import { coloursOf, plainPhoto } from "./support/photos.js";

const TIME = /\d\d:\d\d/;
const NO_SCREEN = "画面が開いていません";

test("waiting, a yes, on the way and handed over each fit the phone", async ({ demo, devices, hospital }) => {
  const [crew, ward] = [await devices.phone(demo), await hospital(1)];
  expect(crew.page.viewportSize()).toEqual({ width: 390, height: 844 });
  await crew.listen();
  await crew.open("/demo/crew");
  const number = await crew.register(PATIENT);

  await test.step("waiting shows those asked, and when more will be", async () => {
    await crew.expectLive();
    const asked = await crew.shownRecipients.count();
    expect(asked).toBeLessThan(8);
    await expect(crew.shownRecipients).toHaveText(Array(asked).fill(/通知済み・未読.*依頼から \d+分/));
    await expect(crew.button(`ほかの${8 - asked}病院`)).toBeVisible();
    await expect(crew.main).toContainText(/あと \d+:\d\d で依頼先を広げます/);
    await crew.expectFitsScreen("waiting");
    await crew.press("今すぐ広げる");
    await expect.poll(() => crew.shownRecipients.count()).toBeGreaterThan(asked);
  });

  await test.step("a yes fills the top and sounds once", async () => {
    await ward.openCase(number);
    expect(await crew.tones()).toBe(0);
    await ward.answer("受入可");
    await expect(crew.yes).toContainText(new RegExp(`${HOSPITALS[1]}.*受入可`));
    await expect.poll(() => crew.tones()).toBe(3);
    await crew.expectFitsScreen("a yes");
    await expectSoundScreen(crew, "a yes");
    const restoreSignal = await crew.loseSignal();
    await expect(crew.linkStatus).toContainText("自動更新が止まっています");
    await restoreSignal();
    await crew.expectLive();
    expect(await crew.tones()).toBe(3);
  });

  await test.step("the report leaves out what the hospital has seen", async () => {
    await crew.amend({ allergies: "そば" });
    await crew.expectAllSent();
    await crew.ring(HOSPITALS[1]);
    await expect(crew.report).toHaveText([new RegExp(`${number}.*男性の件です`), /アレルギー\s*そば/]);
    await expect(crew.report.last()).not.toContainText(PATIENT.history);
    await expect(crew.dialog).not.toContainText(IDENTITY);
    await crew.choose("受入の合意");
  });

  await test.step("on the way, the other hospitals are gone", async () => {
    await ward.confirm();
    await expect(crew.standing).toHaveText(`搬送先確定：${HOSPITALS[1]}`);
    await expect(crew.recipients).toHaveCount(0);
    await crew.press("現場出発");
    await crew.record("到着の見込みを伝える", "あと15分");
    await expect(crew.destination).toContainText(/約1[45]分.*救急隊の見込み/);
    await expect(crew.fact("脈拍")).toContainText(PATIENT.pulse);
    await ward.ask("12誘導心電図を送れますか");
    await expect(crew.question("心電図")).toBeVisible();
    await crew.expectFitsScreen("on the way");
    await crew.press("撮影する", crew.question("心電図"));
    await crew.choosePhotos(plainPhoto("green"));
    await crew.choose("送信");
    await ward.showPanel("概要");
    await expect(ward.thumbnails).toHaveCount(1);
  });

  await test.step("handed over has the times, the record and a clean form", async () => {
    await crew.press("病院到着");
    await crew.press("引き継ぎ完了");
    for (const time of ["接触", "現場出発", "病院到着", "終了"]) await expect(crew.fact(time)).toHaveText(TIME);
    await expect(crew.button("救急搬送票を開く")).toBeVisible();
    await crew.expectFitsScreen("handed over");
    await expectSoundScreen(crew, "handed over");
    await crew.startAnother();
    await crew.expectFilled({ name: "" });
  });
});

test("a yes finds the crew on another screen, and a reload does not repeat it", async ({ crew, hospital }) => {
  const [number, ward] = [await crew.register(), await hospital(1)];
  await crew.startAnother();
  await ward.answer("受入可", ward.row(number));
  await expect(crew.banner).toContainText(`${number}：${HOSPITALS[1]}が受入可`);
  await crew.reload();
  await expect(crew.ownCases).toContainText(["搬送先調整中"]);
  await expect(crew.banner).toHaveCount(0);
});

test("the board shows each hospital as notified, seen, willing or not, the willing first", async ({ admin, crew, hospital }) => {
  await admin.alertEveryone();
  const [refusing, willing] = [await hospital(1), await hospital(6)];
  const number = await crew.register();
  await expect(crew.answerOf(HOSPITALS[6])).toHaveText("通知済み・未読");
  await expect(crew.recipient(HOSPITALS[2])).toContainText(NO_SCREEN);
  await expect(crew.recipient(HOSPITALS[6])).not.toContainText(NO_SCREEN);

  await willing.openCase(number);
  await expect(crew.answerOf(HOSPITALS[6])).toHaveText("既読・未回答");
  await willing.answer("受入可");
  await refusing.answer("受入不可", refusing.row(number));
  await refusing.giveReason("処置困難", refusing.row(number));
  await expect(crew.recipients.first()).toContainText(new RegExp(`${HOSPITALS[6]}.*受入可`));
  await expect(crew.recipients.last()).toContainText(new RegExp(`${HOSPITALS[1]}.*受入不可（処置困難）`));
});

test("the board says when a hospital's last screen closes", async ({ crew, hospital }) => {
  const ward = await hospital(2);
  await crew.register();
  await crew.expectLive();
  await expect(crew.recipient(HOSPITALS[2])).not.toContainText(NO_SCREEN);
  await ward.page.close();
  await expect(crew.recipient(HOSPITALS[2])).toContainText(NO_SCREEN);
});

test("calls and their results are logged, and an agreement by telephone reveals no name", async ({ crew, hospital }) => {
  const number = await crew.register(PATIENT);
  await crew.showAllHospitals();
  await expect(crew.hotline(HOSPITALS[1])).toHaveAttribute("href", hotlineOf(1));
  await crew.ring(HOSPITALS[1]);
  await crew.choose("断られた", "ベッド満床");
  await crew.ring(HOSPITALS[2]);
  await crew.choose("閉じる");
  await crew.expectAllSent();
  await crew.reload();
  await expect(crew.recipient(HOSPITALS[1])).toContainText(/\d\d:\d\d 電話：断られた（ベッド満床）/);
  await expect(crew.recipient(HOSPITALS[2])).toContainText("電話：結果は未記録");

  const ward = await hospital(2);
  await crew.press("電話の結果を記録", crew.recipient(HOSPITALS[2]));
  await crew.choose("受入の合意");
  await expect(crew.standing).toHaveText(`電話で合意：${HOSPITALS[2]}（病院の確定待ち）`);
  await expect(ward.banner).toContainText(`受入合意を記録しました：${number}`);
  expect(await (await ward.openAddressOf(number)).text()).not.toMatch(IDENTITY);
  await expect(ward.standing).toHaveText("電話で合意済み・未確定");

  await ward.confirm();
  await expect(ward.fact("氏名")).toHaveText(PATIENT.name);
  await expect(crew.standing).toHaveText(`搬送先確定：${HOSPITALS[2]}`);
  await expect(crew.banner).toHaveCount(0);
});

test("hospitals see what was amended, added photos and the trend, and only the holder a corrected name", async ({ crew, hospital }) => {
  const ward = await hospital(1);
  const number = await crew.register(PATIENT);
  await ward.openCase(number);
  await crew.press("修正");
  await crew.expectFilled(PATIENT);
  await crew.press("やめる");

  await crew.amend({ name: "試験 四郎", complaint: "右半身の麻痺" }, plainPhoto("green"));
  await expect(ward.fact("主訴")).toHaveText("右半身の麻痺");
  await expect(ward.amendments.filter({ hasText: "主訴" })).toContainText(`${PATIENT.complaint} → 右半身の麻痺`);
  await expect(ward.fact("既往歴")).toHaveText(PATIENT.history);
  await expect(ward.thumbnails).toHaveCount(1);
  expect(await coloursOf(ward.thumbnails)).toEqual(["green"]);
  expect(await (await ward.openAddressOf(number)).text()).not.toMatch(IDENTITY);

  await crew.addVitals({ pulse: "118", spo2: "91" });
  await expect.poll(() => ward.trendOf("脈拍")).toEqual([PATIENT.pulse, "118"]);
  await crew.amend({ pulse: "108" });
  await expect.poll(() => ward.trendOf("脈拍")).toEqual([PATIENT.pulse, "108"]);
  await expect(ward.amendments.first()).toContainText(/118.*→.*108/);
  // The later set has no JCS, so its tile keeps the earlier value and says when that was.
  await expect(ward.fact("意識")).toHaveText(/^JCS 10\s*（\d\d:\d\d）$/);

  await ward.confirm();
  await expect(ward.amendments.filter({ hasText: "氏名" })).toContainText(`${PATIENT.name} → 試験 四郎`);
});

test("a hospital's question chimes, and is answered in a tap or a line", async ({ demo, devices, hospital }) => {
  const [crew, ward] = [await devices.phone(demo), await hospital(1)];
  await crew.listen();
  await crew.open("/demo/crew");
  await ward.openCase(await crew.register());
  expect(await crew.tones()).toBe(0);

  await ward.showPanel("隊に質問");
  await ward.press("抗凝固薬の内服はありますか");
  await expect(crew.banner).toContainText(`${HOSPITALS[1]}から質問「抗凝固薬の内服はありますか」`);
  await expect.poll(() => crew.tones()).toBeGreaterThan(0);
  await crew.press("開く", crew.banner);
  await expect(crew.question("抗凝固薬")).toBeInViewport();
  await crew.press("はい", crew.question("抗凝固薬"));

  await ward.ask("最後の食事はいつですか");
  await expect(crew.question("最後の食事")).toBeVisible();
  await crew.lineBox("回答").fill("正午ごろ");
  await crew.press("回答する");
  await expect(ward.questions).toHaveText([/抗凝固薬.*→ はい/s, /最後の食事.*→ 正午ごろ/s]);
  await expect(crew.banner).toHaveCount(0);
});

test("leaving the scene, arrival and handover reach the hospital, even if recorded with no signal", async ({ crew, hospital }) => {
  const ward = await hospital(1);
  await ward.openCase(await crew.register());
  await ward.confirm();
  await crew.press("現場出発");
  await expect(ward.fact("現場出発")).toHaveText(TIME);
  await crew.expectAllSent();

  const restoreSignal = await crew.loseSignal();
  await crew.press("病院到着");
  await crew.press("引き継ぎ完了");
  await expect(crew.unsentNote).toContainText("未送信の記録が2件");
  await restoreSignal();
  await expect(crew.standing).toHaveText("引き継ぎ完了");
  await expect(ward.fact("病院到着")).toHaveText(TIME);
  await expect(ward.fact("ステータス")).toContainText("引き継ぎ完了");
});

test("each other ending clears the lists and is told to the willing, and the crew can reopen", async ({ crew, hospital }) => {
  const ward = await hospital(1);
  const number = await crew.register();
  await ward.answer("受入可", ward.row(number));
  const endings = { 不搬送: "終了する", 誤登録: "終了する", Hanso外の医療機関へ搬送: "名称を記録せずに終了" };
  for (const [ending, confirmation] of Object.entries(endings)) {
    await crew.record(ending, confirmation);
    await expect(crew.standing).toHaveText(ending);
    await expect(ward.listed).toHaveText(OPEN_CASES);
    await expect((await ward.showNotices()).first()).toContainText(new RegExp(`${number}.*終了しました（${ending}）`));
    await ward.press("閉じる", ward.dialog);
    await crew.press("この患者を再開する");
    await expect(ward.listed).toHaveText([number, ...OPEN_CASES]);
  }
});

test("a change of destination ends the holder's access, tells it, and reopens the case", async ({ crew, hospital }) => {
  const [wrong, other] = [await hospital(1), await hospital(2)];
  const number = await crew.register(PATIENT);
  await wrong.openCase(number);
  await wrong.confirm();
  await expect(other.listed).toHaveText(OPEN_CASES);
  await expect(crew.standing).toContainText(HOSPITALS[1]);

  wrong.allowStatus(409);
  await crew.record("搬送先を変更", "搬送先を変更する");
  await expect(crew.standing).toHaveText("搬送先調整中");
  await expect(crew.answerOf(HOSPITALS[1])).toHaveText("搬送先から変更");
  await expect(other.listed).toHaveText([number, ...OPEN_CASES]);
  await expect(wrong.banner.filter({ hasText: number })).toContainText("来院しません（救急隊が搬送先を変更）");
  await expect(wrong.problem).toBeVisible();
  await expect(wrong.main).not.toContainText(IDENTITY);
  const refusal = await wrong.fetch(`/hospital/cases/${number}`);
  expect(refusal.status()).toBe(409);
  expect(await refusal.text()).not.toMatch(IDENTITY);
});

test("a withdrawal, or the wrong hospital's confirmation, alarms the crew on any screen", async ({ demo, devices, hospital }) => {
  const [crew, ward] = [await devices.phone(demo), await hospital(1)];
  await crew.listen();
  await crew.open("/demo/crew");
  const number = await crew.register();
  await ward.openCase(number);
  await ward.confirm();
  await expect(crew.standing).toContainText(HOSPITALS[1]);
  await crew.startAnother();
  await crew.expectQuiet();

  await ward.withdraw();
  await expect(crew.banner).toContainText(`${number}：${HOSPITALS[1]}が受入確定を取り下げました`);
  await crew.expectRinging();
  await crew.acknowledge();
  await expect(crew.caseNumber).toHaveText(number);
  await crew.expectQuiet();
  await crew.expectAllSent();
  await crew.reload();
  await expect(crew.standing).toHaveText("搬送先調整中");
  await expect(crew.banner).toHaveCount(0);

  await crew.agreeWith(HOSPITALS[2]);
  await expect(ward.fact("ステータス")).toContainText("他院と電話で合意済み");
  await ward.confirm();
  await expect(crew.banner).toContainText("電話で合意した病院と違います");
  await crew.expectRinging();
});

// The server's half, with its clock moved, is in endings.rs.
test("a quiet crew is prompted, and can reopen a case that lapsed", async ({ crew, hospital }) => {
  const number = await crew.register();
  const stopPretending = await crew.reloadPretending('"lapses_at":null', `"lapses_at":${Date.UTC(2030, 0, 1, 0, 30)}`);
  await expect(crew.banner).toContainText(`${number} はまだ対応中ですか。09:30に自動で終了します`);
  const [answer] = await Promise.all([crew.page.waitForResponse(/\/crew\/step$/), crew.press("対応中です")]);
  expect(answer.status()).toBe(200);
  await expect(crew.banner).toHaveCount(0);
  await stopPretending();

  await crew.record("不搬送", "終了する");
  await expect(crew.standing).toHaveText("不搬送");
  await crew.reloadPretending('"not_transported"', '"lapsed"');
  await expect(crew.banner).toContainText("自動で終了しました。再開できます");
  await crew.press("この患者を再開する");
  await expect(crew.banner).toHaveCount(0);
  await expect((await hospital(1)).listed).toHaveText([number, ...OPEN_CASES]);
});

test("a crew finds its several cases again after a reload", async ({ crew, hospital }) => {
  const cases = {};
  for (const complaint of ["運転手", "同乗者", "歩行者"]) {
    cases[complaint] = await crew.register({ complaint });
    if (complaint === "歩行者") await crew.record("不搬送", "終了する");
    await crew.startAnother();
  }
  await crew.reload();
  await expect(crew.ownCases).toHaveText([new RegExp(cases.同乗者), new RegExp(cases.運転手)]);

  await crew.openOwnCase(cases.運転手);
  await crew.showEntered();
  await expect(crew.fact("主訴")).toHaveText("運転手");
  await crew.choose("閉じる");
  const ward = await hospital(1);
  await ward.answer("受入可", ward.row(cases.運転手));
  await expect(crew.answerOf(HOSPITALS[1])).toHaveText("受入可");
  await crew.reopen();
  await crew.openEndedCase(cases.歩行者);
  await expect(crew.standing).toHaveText("不搬送");
});
