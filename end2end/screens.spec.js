// Every screen: no console error, no axe violation in either theme, no sideways scroll, and the 訓練 banner.

import { CREW, HOSPITALS, OPEN_CASES, PASSWORD, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { expectSoundScreen } from "./support/inspect.js";
import { plainPhoto } from "./support/photos.js";
import { linkIn } from "./support/providers.js";
import { UNTIDY_SHEET } from "./support/sheets.js";

async function expectSoundRoutes(device, routes) {
  for (const [address, title, status = 200] of routes) {
    if (status !== 200) device.allowStatus(status);
    expect((await device.open(address)).status(), address).toBe(status);
    await expect(device.title).toHaveText(title);
    await expectSoundScreen(device, address);
  }
}

test("routes that need no sign-in are sound", async ({ demo, devices }) => {
  await expectSoundRoutes(await devices.tablet(demo), [
    ["/", "Hanso 訓練環境"],
    ["/login", "Hanso にログイン"],
    ["/demo/invitation/1", "この端末を登録"],
    ["/invite/mistyped", "招待を開けません", 403],
    ["/c/mistyped", "患者を登録できません", 403],
    ["/privacy", "プライバシーポリシー"],
    ["/guide/crew", /救急隊向け 使い方/],
    ["/guide/hospital", /医療機関向け 使い方/],
    ["/demo/inbox", "受信箱"],
    ["/nowhere", "続けられません", 404],
  ]);
});

test("a hospital's routes are sound", async ({ hospital }) => {
  const ward = await hospital(1);
  await expectSoundRoutes(ward, [
    ["/hospital", "救急患者の一覧"],
    ["/hospital/confirmed", "自院が受入確定した患者"],
    ["/hospital/arrivals", /^到着予定/],
    ["/hospital/search?q=1", "検索結果"],
    [`/hospital/cases/${OPEN_CASES[2]}`, OPEN_CASES[2]],
    ["/account", "アカウント"],
    ["/hospital/cases/PA-000240", "PA-000240", 404],
  ]);
  await ward.inviteAnotherDevice();
  await expectSoundScreen(ward, "another device");
});

test("the crew's steps, and a hospital's dialogs, are sound", async ({ crew, hospital }) => {
  await expectSoundScreen(crew, "empty form");
  // A long run with nowhere to break must wrap too.
  await crew.fill({ ...PATIENT, complaint: "W".repeat(120), spo2: "140" });
  await crew.uploadPhotos(plainPhoto("red"));
  await crew.press("確認へ");
  await expect(crew.errorSummary).toBeVisible();
  await expectSoundScreen(crew, "form with an error");
  await crew.fill({ spo2: "93" });
  await crew.review();
  await expectSoundScreen(crew, "review");
  const number = await crew.submit();
  await crew.reload();
  await crew.expectLive();
  await expectSoundScreen(crew, "registered");

  const ward = await hospital(1);
  await ward.answer("受入不可", ward.row(number));
  await ward.answer("受入可", ward.row(OPEN_CASES[0]));
  await expectSoundScreen(ward, "list with answers");
  await ward.openCase(number);
  for (const opener of ["理由を選ぶ（任意）", "写真1を拡大", "受入確定"]) {
    await ward.press(opener);
    await expect(ward.dialog).toBeVisible();
    await expectSoundScreen(ward, `dialog of ${opener}`);
    await ward.page.keyboard.press("Escape");
    await expect(ward.dialog).toBeHidden();
  }
  await ward.confirm();
  await expect(ward.fact("氏名")).toBeVisible();
  await expectSoundScreen(ward, "confirmed case");
});

test("the screens of a case under way are sound", async ({ crew, hospital }) => {
  const ward = await hospital(1);
  for (const field of ["birth_year", "companion"]) {
    await crew.unfold(field);
    await expectSoundScreen(crew, `side page of ${field}`);
  }
  await crew.fill({ ...PATIENT, medicines: "W".repeat(120), arrival_minutes: "10" });
  await expectSoundScreen(crew, "form, filled");
  await crew.declare("重篤");
  const restoreSignal = await crew.loseSignal();
  await crew.press("登録");
  await expect(crew.title).toHaveText("未送信");
  await expectSoundScreen(crew, "unsent");
  await crew.press("送信せずに破棄");
  await expectSoundScreen(crew, "asked before discarding");
  await crew.page.keyboard.press("Escape");
  await expect(crew.dialog).toBeHidden();
  await restoreSignal();
  const number = await crew.registered();
  await expect(ward.banner).toContainText(number);
  await expectSoundScreen(ward, "list with a critical alert");

  for (const opener of ["修正", "バイタル"]) {
    await crew.press(opener);
    await expect(crew.button("送信")).toBeVisible();
    await expectSoundScreen(crew, opener);
    await crew.press("やめる");
  }
  await crew.press("撮影");
  await expectSoundScreen(crew, "photos to send");
  await crew.choose("閉じる");
  await crew.showEntered();
  await expectSoundScreen(crew, "what was entered");
  await crew.choose("閉じる");
  await crew.ring(HOSPITALS[1]);
  await expectSoundScreen(crew, "result of a call");
  await crew.choose("返事待ち");
  await crew.openRecordMenu();
  await expectSoundScreen(crew, "what to record");
  await crew.press("Hanso外の医療機関へ搬送");
  await expectSoundScreen(crew, "a destination outside Hanso");
  await crew.choose("戻る");

  await crew.addVitals({ pulse: "130" });
  await crew.amend({ history: "喘息" });
  await ward.openCase(number);
  await ward.confirm();
  await ward.ask("W".repeat(120));
  await ward.addNote("W".repeat(120));
  await expect(ward.amendments).toHaveCount(1);
  await expectSoundScreen(ward, "case with a trend, an amendment, a question and a note");
  await expect(crew.banner).toContainText("質問");
  await expectSoundScreen(crew, "board with a question");
  await ward.showArrivals();
  await expect(ward.arrivals).toHaveCount(1);
  await expectSoundScreen(ward, "arrivals");
  await ward.openSounds();
  await expectSoundScreen(ward, "sound settings");
  await ward.press("閉じる", ward.dialog);

  await ward.openAddressOf(number);
  await ward.withdraw();
  await expect(crew.banner).toContainText("取り下げ");
  await crew.startAnother();
  await expectSoundScreen(crew, "form with a case and an alarm");
});

test("the administrator's pages are sound", async ({ admin }) => {
  await expectSoundRoutes(admin, [
    ["/admin", "管理メニュー"],
    ["/admin/regions", "地域"],
    ["/admin/areas", "二次医療圏"],
    ["/admin/neighbours", "隣接する医療圏"],
    ["/admin/hospitals", "医療機関"],
    ["/admin/users", "医療機関ユーザー"],
    ["/admin/hospital-phones", "医療機関の通知先電話番号"],
    ["/admin/crews", "救急隊"],
    ["/admin/crew-phones", "救急隊の通知先電話番号"],
    ["/admin/dispatchers", "指令員・電話相談員"],
    ["/admin/admins", "管理者"],
    // One page serves every record. With the hospital's below, these have each kind of field and action.
    ["/admin/regions/1", "みどり県"],
    ["/admin/users/1", new RegExp(HOSPITALS[1])],
    ["/admin/crews/1", new RegExp(CREW.name)],
    ["/devices", "救急隊の端末"],
    ["/admin/cards", "QRカード"],
    ["/admin/import", "ファイルから一括登録"],
    ["/admin/messages", "送信履歴"],
    ["/admin/audit", "監査ログ"],
    ["/admin/privacy", "プライバシーポリシーの編集"],
  ]);

  admin.allowStatus(422);
  await admin.open("/admin/hospitals/new");
  await admin.send("保存");
  await expect(admin.problem).toBeFocused();
  await expectSoundScreen(admin, "record with errors");

  await admin.open("/admin/users/1");
  await admin.send("招待リンクを表示");
  await expectSoundScreen(admin, "invitation");

  await admin.previewImport(UNTIDY_SHEET, { 二次医療圏: "みどり中央" });
  await expectSoundScreen(admin, "import with a question");
  await admin.fillIn({ ホットラインの列: "4: " });
  await admin.send("この指定で確認し直す");
  await expect(admin.button("取り込む")).toBeVisible();
  await expectSoundScreen(admin, "import preview");
  await admin.send("取り込む");
  await expectSoundScreen(admin, "import result");
});

test("the password pages, and those that messages link to, are sound", async ({ hanso, devices, mail, sms }) => {
  const pc = await devices.tablet(await hanso.start(["demo", ...mail.flags, ...sms.flags]));
  await pc.open("/demo/invitation/1");
  await pc.follow("パスワードを設定");
  await expectSoundScreen(pc, "setting a password");
  await pc.setPassword("/demo/invitation/1", PASSWORD);
  await expectSoundScreen(pc, "recovery codes");
  await expectSoundRoutes(pc, [
    ["/account", "アカウント"],
    ["/login/reset", "パスワードの再設定"],
    ["/login/password", "パスワードでログイン"],
  ]);
  await pc.requestReset("hospital1");
  await expectSoundScreen(pc, "reset requested");
  await expectSoundRoutes(pc, [
    [linkIn(await mail.read("hospital1@example.test", "/reset/")), "パスワードの再設定"],
    // The demo's second crew registered one of its first patients.
    [linkIn(await sms.read("09000000002", "/b/")), "通知先の医療機関"],
  ]);
});
