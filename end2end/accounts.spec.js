import { CREW, HOSPITALS, OPEN_CASES, PASSWORD, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { expectSoundScreen } from "./support/inspect.js";
import { linkIn } from "./support/providers.js";

const SIGNED_OUT = "ログアウトしました";

test("password sign-in needs a code from the app, which works once", async ({ demo, devices }) => {
  const pc = await devices.tablet(demo);
  const { app } = await pc.setPassword("/demo/invitation/1", PASSWORD);
  const code = app.nextCode();
  await pc.signOut();
  await pc.signInWithPassword("hospital1", PASSWORD, code);
  await expect(pc.name).toHaveText(HOSPITALS[1]);

  await pc.signOut();
  pc.allowStatus(403);
  for (const refused of [code, ""]) {
    await pc.signInWithPassword("hospital1", PASSWORD, refused);
    await expect(pc.problem).toContainText("確認コード");
    await expect(pc.title).toHaveText("パスワードでログイン");
  }
});

test("a forgotten password is reset by mail, with the second factor", async ({ hanso, devices, mail }) => {
  const newPassword = "momiji sazanka 83 kawa";
  const pc = await devices.tablet(await hanso.start(["demo", ...mail.flags]));
  const { app, recoveryCodes } = await pc.setPassword("/demo/invitation/1", PASSWORD);
  await pc.signOut();
  await pc.follow("パスワードでログイン");
  await pc.requestReset("hospital1");
  const link = linkIn(await mail.read("hospital1@example.test", "/reset/"));

  await pc.open(link);
  pc.allowStatus(422);
  await pc.resetPassword(newPassword, "");
  await expect(pc.problem).toContainText("確認コードが違います");
  await pc.resetPassword(newPassword, app.nextCode());
  await expect(pc.name).toHaveText(HOSPITALS[1]);
  expect((await pc.fetch(link)).status()).toBe(403);

  await pc.signOut();
  pc.allowStatus(403);
  await pc.signInWithPassword("hospital1", PASSWORD, recoveryCodes[0]);
  await expect(pc.problem).toContainText("パスワード");
  await pc.signInWithPassword("hospital1", newPassword, recoveryCodes[1]);
  await expect(pc.name).toHaveText(HOSPITALS[1]);
});

test("removing a passkey signs its device out, and it no longer signs in", async ({ demo, devices }) => {
  const [desk, lost] = [await devices.tablet(demo), await devices.tablet(demo)];
  await desk.enrol("/demo/invitation/1");
  await lost.enrol(await desk.inviteAnotherDevice());
  await lost.expectLive();
  lost.allowStatus(401);

  await desk.open("/account");
  await expect(desk.passkeys).toHaveCount(2);
  await desk.passkeys.last().locator("summary").click();
  await expect(desk.passkeys.last().locator("details p")).toBeInViewport({ ratio: 1 });
  await expectSoundScreen(desk, "removing a passkey");
  await desk.send("削除を実行", desk.passkeys.last());
  await expect(desk.passkeys).toHaveCount(1);
  await expect(lost.title).toHaveText(SIGNED_OUT);

  await expect(lost.link("ログイン")).toHaveAttribute("href", "/login");
  // The link opens another tab, but the imitated passkey store belongs to this one.
  await lost.open("/login");
  lost.allowStatus(403);
  await lost.press("パスキーでログイン");
  await expect(lost.problem).toContainText("パスキー");
  await desk.signOut();
  await desk.signIn();
  await expect(desk.name).toHaveText(HOSPITALS[1]);
});

test("another device is signed out from the account page", async ({ hospital }) => {
  const [desk, ward] = [await hospital(1), await hospital(1)];
  ward.allowStatus(401);
  await desk.followToTab(await desk.menuLink("アカウント"));
  await expect(desk.signedInDevices).toHaveCount(2);
  await desk.send("ログアウトさせる");
  await expect(desk.signedInDevices).toHaveText([/この端末/]);
  await expect(ward.title).toHaveText(SIGNED_OUT);
  await expect(ward.listed).toHaveCount(0);
});

test("retiring a user empties their open screen at once", async ({ admin, hospital }) => {
  const [retired, other] = [await hospital(1), await hospital(2)];
  retired.allowStatus(401);
  await admin.openRecord("医療機関ユーザー", "hospital1");
  await admin.carefully("廃止");

  await expect(retired.title).toHaveText(SIGNED_OUT);
  await expect(retired.listed).toHaveCount(0);
  await retired.reload();
  await expect(retired.title).toHaveText("Hanso にログイン");
  await other.expectLive();
  await expect(other.listed).toHaveText(OPEN_CASES);
});

test("replacing a QR token empties the crew's open screen at once, and only the new card works", async ({ admin, crew }) => {
  const oldCard = await admin.scanPrintedCard(CREW.name);
  await crew.register(PATIENT);
  await crew.expectLive();
  await crew.showEntered();
  await expect(crew.main).toContainText(PATIENT.name);
  crew.allowStatus(403);
  await admin.openRecord("救急隊", CREW.name);
  await admin.carefully("QRコードの再発行");

  await expect(crew.problem).toContainText("この端末ではもう表示できません");
  await expect(crew.main).toContainText("病院の連絡先");
  await expect(crew.main).not.toContainText(PATIENT.name);
  await crew.open(oldCard);
  await expect(crew.problem).toContainText("このQRコードは使えません");
  await crew.open(await admin.scanPrintedCard(CREW.name));
  await expect(crew.title).toHaveText("患者情報の入力");
});
