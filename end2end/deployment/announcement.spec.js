import { send } from "../support/api.js";
import { expect, test } from "../support/fixtures.js";
import { expectSoundScreen } from "../support/inspect.js";
import { demoDatabase } from "./service.js";

const HOUR = 60 * 60 * 1000;
const TEXT = "本日2時から10分間停止します。その間は電話で連絡してください。<b>太字</b>&amp;";
const [WORDING, END] = ["お知らせの文面", "表示を終える日時"];

test.use({ demoFlags: "--history 0" });

/** As typed into the form, in Japan's time. */
const hoursAhead = (hours) => new Date(Date.now() + (9 + hours) * HOUR).toISOString().slice(0, 16);

const announcementOn = (device) => device.page.locator("#announcement");

/** The demo's administrator has one region. */
async function openAsNationalAdmin(hanso, admin) {
  await demoDatabase(hanso).query("UPDATE users SET region_id = NULL WHERE login = 'admin'");
  await admin.goTo("全画面へのお知らせ");
}

test("an announcement reaches open screens as text, until it is withdrawn", async ({ hanso, demo, devices, admin }) => {
  const [ward, crew, visitor] = [await devices.tablet(demo), await devices.phone(demo), await devices.tablet(demo)];
  const screens = [
    [ward, "/demo/hospital/1"],
    [crew, "/demo/crew"],
    [visitor, "/login"],
  ];
  const stayedLoaded = [];
  for (const [device, address] of screens) {
    await device.context.clock.install();
    await device.open(address);
    await expect(announcementOn(device)).toBeHidden();
    stayedLoaded.push(await device.watchForReload());
  }
  await crew.fill({ complaint: "腹痛" });

  await openAsNationalAdmin(hanso, admin);
  await admin.fillIn({ [WORDING]: TEXT, [END]: hoursAhead(2) });
  await admin.send("掲示する");
  await expect(announcementOn(admin)).toContainText(TEXT);
  await expectSoundScreen(admin, "announcement, posted");

  for (const [device, address] of screens) {
    await device.hurryUntil((soon) => soon(announcementOn(device)).toBeVisible());
    await expect(announcementOn(device)).toContainText(TEXT);
    await announcementOn(device).scrollIntoViewIfNeeded();
    await expectSoundScreen(device, `announcement at ${address}`);
  }

  await test.step("a page that is opened later has it too", async () => {
    await admin.open("/privacy");
    await expect(announcementOn(admin)).toContainText(TEXT);
  });

  await admin.open("/admin/announcement");
  await admin.send("掲示をやめる");
  for (const [device] of screens) await device.hurryUntil((soon) => soon(announcementOn(device)).toBeHidden());
  for (const hasStayed of stayedLoaded) expect(await hasStayed()).toBe(true);
  await crew.expectFilled({ complaint: "腹痛" });
});

test("a bad announcement is refused, and what was typed is kept", async ({ hanso, demo, admin }) => {
  await openAsNationalAdmin(hanso, admin);
  admin.allowStatus(422);
  const attempts = [
    [TEXT, hoursAhead(-1)],
    [TEXT, hoursAhead(31 * 24)],
    [TEXT, ""],
    ["", hoursAhead(1)],
    ["あ".repeat(201), hoursAhead(1)],
  ];
  for (const [text, end] of attempts) {
    // Otherwise the browser would stop some of these itself.
    await admin.main.getByLabel(WORDING).evaluate((box) => {
      box.form.noValidate = true;
      box.removeAttribute("maxlength");
    });
    await admin.fillIn({ [WORDING]: text, [END]: end });
    await admin.send("掲示する");
    await expect(admin.problem).toBeVisible();
    await expect(admin.main.getByLabel(WORDING)).toHaveValue(text);
    await expect(admin.main.getByLabel(END)).toHaveValue(end);
  }
  await expectSoundScreen(admin, "announcement, refused");
  expect(await send(demo, "/api/v1/announcement")).toEqual({ status: 200, body: null });
});

test("an administrator of one region cannot post", async ({ hanso, demo, admin }) => {
  await openAsNationalAdmin(hanso, admin);
  await admin.fillIn({ [WORDING]: TEXT, [END]: hoursAhead(1) });
  await demoDatabase(hanso).query("UPDATE users SET region_id = 1 WHERE login = 'admin'");
  admin.allowStatus(403);
  await admin.send("掲示する");
  await expect(admin.problem).toBeVisible();
  expect(await send(demo, "/api/v1/announcement")).toEqual({ status: 200, body: null });
});
