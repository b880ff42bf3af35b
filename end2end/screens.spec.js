// Every screen: no console error, no axe violation in either theme, no sideways scroll, and the 訓練 banner.

import { OPEN_CASES, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { expectSoundScreen } from "./support/inspect.js";
import { plainPhoto } from "./support/photos.js";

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
    ["/nowhere", "このページは表示できません", 404],
  ]);
});

test("a hospital's routes are sound", async ({ hospital }) => {
  const ward = await hospital(1);
  await expectSoundRoutes(ward, [
    ["/hospital", "搬送先調整中の患者"],
    ["/hospital/confirmed", "自院が受入確定した患者"],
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
  await crew.press("次へ");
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
