// A hospital's screen, left open through a shift.

import { BIRTH_SHOWN, CREW, HOSPITALS, IDENTITY, OPEN_CASES, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { expectSoundScreen } from "./support/inspect.js";
import { plainPhoto } from "./support/photos.js";
import { Sqlite } from "./support/sqlite.js";

test("notices reach a willing hospital's header live, and are read for all its devices", async ({ hospital }) => {
  const [number] = OPEN_CASES;
  const [holder, willing, colleague] = [await hospital(1), await hospital(2), await hospital(2)];
  await willing.answer("受入可", willing.row(number));
  await expect(willing.unreadCount).toHaveText("0");

  await holder.openCase(number);
  await holder.confirm();
  await expect(willing.unreadCount).toHaveText("1");
  await holder.withdraw();
  for (const each of [willing, colleague]) await expect(each.unreadCount).toHaveText("2");
  await expect(holder.unreadCount).toHaveText("0");

  const notices = await willing.showNotices();
  await expect(notices).toContainText(["他院が受入確定を取り下げ", "他院が受入確定しました"]);
  await expect(notices.first()).toContainText(number);
  await expectSoundScreen(willing, "notices");
  await willing.press("閉じる", willing.dialog);
  for (const each of [willing, colleague]) await expect(each.unreadCount).toHaveText("0");
  await willing.reload();
  await expect(willing.unreadCount).toHaveText("0");
});

test("an idle screen hides names after three minutes, stays live, and shows them on a touch", async ({ demo, devices, crew }) => {
  await crew.uploadPhotos(plainPhoto("red"));
  const number = await crew.register(PATIENT);
  const ward = await devices.tablet(demo);
  // The date stands still until it is moved, while timers run as usual.
  const touchedAt = Date.now();
  await ward.page.clock.setFixedTime(touchedAt);
  await ward.open("/demo/hospital/1");
  await ward.openCase(number);
  await ward.confirm();

  const isIdleAfter = async (ms) => {
    await ward.page.clock.setFixedTime(touchedAt + ms);
    // The page reads its clock once a second.
    await ward.page.clock.runFor(1000);
    return ward.idleNotice.isVisible();
  };
  expect(await isIdleAfter(179_000)).toBe(false);
  await expect(ward.fact("氏名")).toHaveText(PATIENT.name);

  expect(await isIdleAfter(180_000)).toBe(true);
  await expect(ward.main).not.toContainText(IDENTITY);
  await expect(ward.thumbnails).toHaveCount(0);

  await crew.startAnother();
  await crew.register();
  await expect(ward.listed).toHaveCount(OPEN_CASES.length + 2);
  await ward.expectLive();
  await expect(ward.fact("氏名")).toBeHidden();

  await ward.idleNotice.tap();
  await expect(ward.fact("氏名")).toHaveText(PATIENT.name);
  await expect(ward.fact("生年月日")).toHaveText(BIRTH_SHOWN);
  await expect(ward.thumbnails).toHaveCount(1);
});

test("the list, a search and the detail page show each specified item", async ({ crew, hospital }) => {
  const vitals = { breathing: "22", systolic: "164", diastolic: "98", temperature: "37.2" };
  const ward = await hospital(1);
  await expect(crew.field("pulse")).toBeHidden();
  const number = await crew.register({ ...PATIENT, ...vitals });
  const expectRow = async (...more) => {
    for (const item of [/\d+歳 男性/, /\d+\/\d+ \d\d:\d\d/, PATIENT.complaint, PATIENT.history, CREW.name, ...more]) {
      await expect(ward.row(number)).toContainText(item);
    }
  };
  await expectRow("搬送先調整中");

  await ward.openCase(number);
  await expect(ward.standing).toHaveText("受入可否未回答");
  const facts = {
    ステータス: "搬送先調整中",
    救急隊: CREW.name,
    車両番号: CREW.vehicle,
    呼吸: "22",
    血圧: "164/98",
    体温: "37.2",
    SpO2: "93",
  };
  for (const [label, value] of Object.entries(facts)) await expect(ward.fact(label)).toContainText(value);
  for (const answer of ["受入不可", "受入可"]) {
    await ward.answer(answer);
    await expect(ward.standing).toHaveText(answer);
  }

  await ward.confirm();
  await ward.showConfirmedCases();
  await expectRow();
  await ward.search(number);
  await expectRow(`搬送先確定：${HOSPITALS[1]}`);
});

test("a screen warns on the last day of its sign-in, until someone signs in again", async ({ hanso, hospital }) => {
  const ward = await hospital(1);
  const warning = ward.page.getByText(/この端末のログインは \d+\/\d+ \d\d:\d\d に切れ/);
  await expect(warning).toHaveCount(0);

  const sixAndAHalfDays = 6.5 * 24 * 3_600_000;
  await new Sqlite(`${hanso.folder}/demo/hanso.db`).query(`UPDATE sessions SET created_at = created_at - ${sixAndAHalfDays}`);
  await ward.reload();
  await expect(warning).toBeVisible();
  await expect(warning.getByRole("link", { name: "今のうちにログインし直す" })).toHaveAttribute("href", "/login");
  await expect(warning.getByRole("link")).toHaveAttribute("target", "_blank");
  await expectSoundScreen(ward, "sign-in-ending");

  // The old session ends before the new cookie is stored, and the screen may ask in between.
  ward.allowStatus(401);
  await ward.context.request.get(new URL("/demo/hospital/1", ward.page.url()).href);
  await expect(warning).toHaveCount(0);
  await ward.expectLive();
});
