import { IDENTITY, PASSWORD, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { freePort } from "./support/port.js";
import { linkIn } from "./support/providers.js";
import { SHEET_HOSPITALS, UNTIDY_SHEET } from "./support/sheets.js";

const AREA = "さくら中央";
const HOSPITAL = { name: "さくら市立病院", mail: "er@example.test", phone: "09000000201" };
const CREW = { name: "さくら第1救急隊", vehicle: "さくら800 さ 119", phone: "09000000202" };

test("from hanso init to a confirmed patient, using only the screens", async ({ hanso, devices, mail, sms }) => {
  const port = await freePort();
  const { output } = await hanso.run(["init", "--listen", `127.0.0.1:${port}`]);
  const server = await hanso.start(["serve", ...mail.flags, ...sms.flags], { port });
  const [admin, nurse, crew] = [await devices.office(server), await devices.tablet(server), await devices.phone(server)];

  await test.step("the administrator enrols, and makes a region, an area and a hospital", async () => {
    await admin.enrol(linkIn(output));
    await admin.create("地域", { 地域名: "さくら県" });
    await admin.create("二次医療圏", { 医療圏名: AREA, 地域: "さくら県" });
    await admin.create("医療機関", {
      医療機関名: HOSPITAL.name,
      二次医療圏: AREA,
      ホットライン: "03-0000-0001",
      救急医療体制: "三次",
      メールアドレス: HOSPITAL.mail,
    });
  });

  await test.step("more hospitals come from an untidy sheet, after one question", async () => {
    await admin.previewImport(UNTIDY_SHEET, { 登録するもの: "医療機関", 二次医療圏: AREA });
    await expect(admin.problem).toContainText("3列目「電話（昼間）」、4列目「電話（夜間）」");
    await expect(admin.button("取り込む")).toBeHidden();
    await admin.fillIn({ ホットラインの列: "4: " });
    await admin.send("この指定で確認し直す");
    await expect(admin.tableRows()).toHaveText(SHEET_HOSPITALS.map(({ name, phone }) => new RegExp(`${name}.*${phone}`)));
    await admin.send("取り込む");
    await expect(admin.news).toContainText("取り込みました");
  });

  await test.step("a crew, both phone numbers, and a user who is invited by mail", async () => {
    await admin.create("救急隊", { 救急隊名: CREW.name, 消防本部: "さくら市消防本部", 車両番号: CREW.vehicle, 二次医療圏: AREA });
    await admin.create("救急隊の通知先電話番号", { 電話番号: CREW.phone, 救急隊: CREW.name });
    await admin.create("医療機関の通知先電話番号", { 電話番号: HOSPITAL.phone, 医療機関: HOSPITAL.name });
    await admin.create("医療機関ユーザー", { 表示名: "救急外来", ユーザー名: "sakura-er", 医療機関: HOSPITAL.name });
    await admin.send("招待をメールで送る");
  });

  await test.step("the nurse sets a password with an authenticator app", async () => {
    await nurse.setPassword(linkIn(await mail.read(HOSPITAL.mail, "sakura-er")), PASSWORD);
    await nurse.follow("保管したので、先へ進む");
    await expect(nurse.name).toHaveText(HOSPITAL.name);
    await nurse.expectLive();
  });

  const number = await test.step("the crew scans the printed card and registers", async () => {
    await crew.open(await admin.scanPrintedCard(CREW.name));
    await expect(crew.masthead).toContainText(CREW.vehicle);
    return crew.register(PATIENT);
  });

  await test.step("both get an SMS, and the crew's links to the hospitals notified", async () => {
    expect(await sms.read(HOSPITAL.phone, number)).toContain(PATIENT.complaint);
    await crew.open(linkIn(await sms.read(CREW.phone, number)));
    await expect(crew.recipients).toHaveCount(3);
    await expect(crew.answerOf(HOSPITAL.name)).toHaveText("通知済み・未読");
    // These have neither a user nor a number for SMS.
    for (const { name } of SHEET_HOSPITALS) await expect(crew.answerOf(name)).toHaveText("通知が届きません・要電話");
    await expect(crew.link(`${SHEET_HOSPITALS[1].name}に電話`)).toHaveAttribute("href", `tel:${SHEET_HOSPITALS[1].phone}`);
  });

  await test.step("the nurse confirms, and the crew is told", async () => {
    await nurse.openCase(number);
    await nurse.confirm();
    await expect(nurse.fact("氏名")).toHaveText(PATIENT.name);
    expect(await sms.read(CREW.phone, `${HOSPITAL.name}が受入確定しました`)).toContain(number);
    await crew.follow("最新の回答を見る");
    await expect(crew.answerOf(HOSPITAL.name)).toHaveText("受入確定");
    expect(sms.received.map(({ text }) => text.replace(/http\S+/, "")).join()).not.toMatch(IDENTITY);
  });

  await test.step("the administrator sees each message, and nothing of the patient", async () => {
    await admin.goTo("送信履歴とテスト送信");
    await expect(admin.tableRows()).toHaveText([/受入確定/, /患者登録完了.*送信済み/, /患者登録通知.*送信済み/, /招待.*送信済み/]);
    await expect(admin.main).not.toContainText(PATIENT.complaint);
  });
});
