// The doctor's own phone, and a hospital's two plain pages.

import { OPEN_CASES } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { expectSoundScreen } from "./support/inspect.js";

test("a doctor answers from the ward's QR code, and the printed log has the answer", async ({ hospital }) => {
  const [number] = OPEN_CASES;
  const [ward, doctor] = [await hospital(1), await hospital(1)];
  await ward.openAddressOf(number);
  await ward.press("医師のスマホに送る");
  await expect(ward.dialog.getByRole("img", { name: "この患者のQRコード" })).toBeVisible();
  await doctor.open(new URL(await ward.scan("この患者のQRコード")).pathname);
  await doctor.answer("受入不可");

  await ward.open("/hospital/log");
  const line = ward.tableRows("要請").filter({ hasText: number });
  await expect(line).toContainText(/受入不可.*救急外来/);
  await expectSoundScreen(ward, "request-log");
  await ward.page.emulateMedia({ media: "print" });
  const pixels = await line.evaluate((row) => parseFloat(getComputedStyle(row.cells[0]).fontSize));
  expect(pixels * 0.75).toBeGreaterThanOrEqual(8);
});

test("a hospital says it has no beds, which another's open screen shows, and adds a route", async ({ hospital }) => {
  const [ward, other] = [await hospital(1), await hospital(2)];
  await other.open("/hospital/availability");
  await ward.open("/hospital/settings");
  await ward.main.getByLabel("空床なし", { exact: true }).check();
  await ward.send("この内容で申告する");
  await expect(other.main).toContainText("病院の申告 08:30まで：空床なし");

  await ward.main.getByLabel("利用者").selectOption({ index: 1 });
  await ward.send("振り分けを追加");
  await expect(ward.tableRows("振り分け")).toContainText(/救急外来.*すべての患者終日/);
  await expectSoundScreen(ward, "hospital-settings");
});
