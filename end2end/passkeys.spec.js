import { HOSPITALS, OPEN_CASES } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";

test("an invitation works only once", async ({ demo, devices }) => {
  const [invited, late] = [await devices.tablet(demo), await devices.tablet(demo)];
  const invitation = await invited.enrol("/demo/invitation/2");
  await expect(invited.name).toHaveText(HOSPITALS[2]);

  late.allowStatus(403);
  await late.open(invitation);
  await expect(late.problem).toContainText("この招待は使用済み");
  await expect(late.button("パスキーを登録")).toBeHidden();
});

test("a second device is added from the account page, and each signs in by itself", async ({ demo, devices }) => {
  const [desk, ward] = [await devices.tablet(demo), await devices.tablet(demo)];
  await desk.enrol("/demo/invitation/1");
  await ward.enrol(await desk.inviteAnotherDevice());

  for (const device of [desk, ward]) {
    await device.signOut();
    await device.signIn();
    await expect(device.name).toHaveText(HOSPITALS[1]);
  }
});

test("after signing out, a case's address asks for the passkey and then opens the case", async ({ demo, devices }) => {
  const tablet = await devices.tablet(demo);
  await tablet.enrol("/demo/invitation/1");
  await tablet.signOut();

  await tablet.openAddressOf(OPEN_CASES[0]);
  await expect(tablet.title).toHaveText("Hanso にログイン");
  await tablet.signIn();
  await expect(tablet.title).toHaveText(OPEN_CASES[0]);
});
