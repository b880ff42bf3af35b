// A ward decides from one screen.

import { CrewApi, HospitalApi, accepted, newId, shown } from "./support/api.js";
import { HOSPITALS, IDENTITY, OPEN_CASES, PATIENT } from "./support/demo.js";
import { SCREENS } from "./support/device.js";
import { expect, test } from "./support/fixtures.js";
import { REQUESTS } from "./support/hospital.js";
import { expectSoundScreen } from "./support/inspect.js";
import { plainPhoto } from "./support/photos.js";

const WHOLLY = { ratio: 1 };
const ANSWERS = ["受入可", "医師に確認中", "受入不可", "受入確定"];
const CHEST_PAIN = {
  name: PATIENT.name,
  sex: "male",
  estimated_age: "79",
  complaint: "胸痛、冷汗",
  event: "昼食前に突然の前胸部痛。安静でも続く",
  history: "高血圧、心房細動",
  medicines: "エリキュース、アムロジピン",
  allergies: "造影剤",
  daily_activity: "一部介助",
  residence: "自宅（同居）",
  usual_hospital: HOSPITALS[1],
  onset_time: "0000",
  jcs: "0",
  breathing: "22",
  pulse: "104",
  systolic: "158",
  diastolic: "92",
  spo2: "95",
  arrival_minutes: "6",
};

async function register(demo, form) {
  const [crew, secret] = [await CrewApi.ofDemo(demo), newId()];
  const number = shown((await accepted(crew.register(form, secret))).board.number);
  const seenByCrew = async () => (await accepted(crew.cases([secret]))).snapshot[0].board.recipients.find((to) => to.hospital.id === 1);
  return { crew, secret, number, seenByCrew, step: (step) => accepted(crew.step(secret, step)) };
}

/** Whatever has more in it than it shows, but for the list. */
function scrolling(ward) {
  return ward.page.evaluate(() =>
    [...document.querySelectorAll("html, .ward-case, .case-panel, .case-vitals")]
      .filter((box) => box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1)
      .map((box) => box.className || box.tagName),
  );
}

test("the list has what a hospital decides by, and the whole case fits a tablet", async ({ demo, hospital }) => {
  const { crew, secret, number, step } = await register(demo, CHEST_PAIN);
  await step({ add_vitals: { form: { jcs: "0", breathing: "24", pulse: "112", systolic: "132", diastolic: "80", spo2: "94" } } });
  for (const colour of ["red", "blue"]) await accepted(crew.uploadPhoto(secret, plainPhoto(colour).buffer));
  const ward = await hospital(1);
  await ward.openCase(number);

  const row = ward.row(number);
  for (const item of [/79歳.*男性/, "胸痛", "抗凝固薬", "一部介助", "当院かかりつけ", "脈拍 112", /約\d+分/, /^待ち/, number]) {
    await expect(row.getByText(item).first()).toBeInViewport(WHOLLY);
  }
  const { event, history, medicines, allergies, daily_activity, residence } = CHEST_PAIN;
  const facts = { 発生状況: event, 既往歴: history, 服薬: medicines, アレルギー: allergies, 日常生活: daily_activity, 生活の場: residence };
  for (const [label, value] of Object.entries({ ...facts, 主訴: "胸痛、冷汗", 血圧: "132/80" })) {
    await expect(ward.fact(label)).toHaveText(value);
    await expect(ward.fact(label)).toBeInViewport(WHOLLY);
  }
  expect(await ward.trendOf("脈拍")).toEqual(["104", "112"]);
  await expect(ward.fact("脈拍").locator("[data-mark]")).toHaveAttribute("data-mark", "↑");
  await expect(ward.fact("血圧").locator("[data-mark]")).toHaveCount(0);
  await expect(ward.main.locator(".case-times")).toContainText(/発症 .*当院まで 約\d+分/);
  await expect(ward.thumbnails.last()).toBeInViewport(WHOLLY);
  expect(await scrolling(ward)).toEqual([]);
  await expectSoundScreen(ward, "list and case");

  for (const size of [SCREENS.phone, SCREENS.desktop, SCREENS.tablet]) {
    await ward.page.setViewportSize(size);
    for (const label of ANSWERS) await expect(ward.button(label)).toBeInViewport(WHOLLY);
    await expect(row).toBeVisible({ visible: size !== SCREENS.phone });
  }
  await ward.thumbnails.first().click();
  expect((await ward.enlargedPhoto.boundingBox()).width).toBeGreaterThan(1000);
  await ward.press("閉じる", ward.dialog);

  const questions = await ward.showPanel("隊に質問");
  await expect(questions.getByRole("button", { name: /か$/ })).toHaveText(["家族と連絡は取れますか", "感染症の疑いはありますか"]);
  await expect(await ward.showPanel("他院の回答")).toContainText(HOSPITALS[2]);
  await expect(await ward.showPanel("詳細・修正")).toContainText("プロトコル");

  await ward.confirm();
  await step({ amend: { form: { complaint: `${PATIENT.name}さんが胸痛` } } });
  await expect(ward.fact("主訴")).toContainText(PATIENT.name);
  await expect(row).toContainText("さんが胸痛");
  await expect(row).not.toContainText(IDENTITY);
});

test("among 20 open cases, the one that needs an answer is first, and alone in its group", async ({ demo, hospital }) => {
  const [crew, colleague] = [await CrewApi.ofDemo(demo), await HospitalApi.ofDemo(demo)];
  const { number } = await register(demo, CHEST_PAIN);
  for (let count = OPEN_CASES.length + 1; count < 20; count++) await accepted(crew.register({ complaint: "腹痛" }));
  for (const row of (await accepted(colleague.desk())).cases) {
    if (shown(row.number) !== number && row.status === "seeking") await accepted(colleague.answer(row.number, "unable"));
  }
  const ward = await hospital(1);
  await expect(ward.listed).toHaveCount(20);
  await expect(ward.listedUnder("waiting")).toHaveText([number]);
  await expect(ward.waitingCount).toHaveText("1");
  await expect(ward.main.getByRole("heading", { level: 2 }).first()).toHaveText(/^回答をお願いします\s*1$/);
  await expect(ward.main.locator("[data-case]").first()).toHaveAttribute("data-case", number);
  await expect(ward.row(number)).toBeInViewport(WHOLLY);
});

test("of those awaiting an answer, a red patient stays above a newer, milder one", async ({ demo, hospital }) => {
  const red = await register(demo, CHEST_PAIN);
  const milder = await register(demo, { estimated_age: "50", complaint: "腹痛", usual_hospital: HOSPITALS[1] });
  const waiting = (await hospital(1)).listedUnder("waiting");
  await expect(waiting.filter({ hasText: new RegExp(`${red.number}|${milder.number}`) })).toHaveText([red.number, milder.number]);
});

test("the keyboard answers, but never from a field, and 受入確定 still asks", async ({ demo, hospital }) => {
  const { number, seenByCrew } = await register(demo, CHEST_PAIN);
  const ward = await hospital(1);
  const { keyboard } = ward.page;
  await ward.openCase(number);
  const steps = [];
  ward.page.on("request", (request) => REQUESTS.step.test(request.url()) && steps.push(request.postDataJSON().step));
  await ward.page.getByRole("searchbox").pressSequentially("yn");
  await ward.showPanel("院内メモ");
  await keyboard.type("yn");
  await ward.lineBox("メモ").pressSequentially("yn");
  await ward.showPanel("概要");
  expect(steps.filter((step) => !step.acknowledge)).toEqual([]);

  for (const [key, label] of Object.entries({ n: "受入不可", d: "医師に確認中", y: "受入可" })) {
    await keyboard.press(key);
    await expect(ward.standing).toHaveText(label);
    await expect(ward.button(label)).toBeEnabled();
    if (key === "d") await expect(ward.row(number)).toContainText(/医師に確認中 \d+秒/);
  }
  for (const text of ["初療のみ", "北口へ"]) {
    await ward.instruct(text);
    expect((await seenByCrew()).instruction).toBe(text);
  }

  await keyboard.press("c");
  await expect(ward.button("救急隊と電話し受入確定", ward.dialog)).toBeVisible();
  for (const key of ["n", "c", "Enter", "Escape"]) await keyboard.press(key);
  await expect(ward.dialog).toBeHidden();
  await expect(ward.standing).toHaveText("受入可");
  expect(await ward.copyForChart()).toContain("自院の回答：受入可\n救急隊への指示：北口へ");
});

test("what changed since the last look is marked, until the next", async ({ demo, hospital }) => {
  const { number, step } = await register(demo, CHEST_PAIN);
  const ward = await hospital(1);
  const marked = ward.main.locator(".changed");
  await ward.openCase(number);
  await expect(ward.row(number)).not.toContainText("未読");
  await expect(marked).toHaveCount(0);
  await ward.showOpenCases();

  await step({ amend: { form: { allergies: "造影剤、そば" } } });
  await step({ add_vitals: { form: { pulse: "106" } } });
  // The colleague's device has never shown the case, and goes by the hospital's first look.
  for (const each of [ward, await hospital(1)]) {
    await each.openCase(number);
    await expect(each.main.locator(".changed")).toHaveText([/^\d\d:\d\d$/, "造影剤、そば"]);
  }
  await ward.reload();
  await ward.expectLive();
  await expect(marked).toHaveCount(0);
});

test("no link on a ward screen stops its alarms", async ({ crew, listeningHospital }) => {
  const ward = await listeningHospital(1);
  const stayedLoaded = await ward.watchForReload();
  await ward.openCase(await crew.register(PATIENT));
  await ward.confirm();
  await expect(ward.fact("氏名")).toBeVisible();
  const log = await ward.menuLink("応需記録");
  const links = await ward.page
    .locator("#app a")
    .evaluateAll((all) => all.map((link) => ({ path: link.pathname, leaves: link.target === "_blank" || link.hasAttribute("download") })));
  const live = /^\/hospital(\/(confirmed|arrivals|availability|incidents|cases\/PA-\d+))?$/;
  expect(links.filter(({ path, leaves }) => !leaves && !live.test(path))).toEqual([]);
  const pages = ["/account", "/guide/hospital", "/hospital/log", "/hospital/settings", "/hospital/outcomes", "/maps/search/"];
  expect(links.map(({ path }) => path)).toEqual(expect.arrayContaining(pages));

  const [tab] = await Promise.all([ward.context.waitForEvent("page"), log.click()]);
  await expect(tab).toHaveURL(/\/hospital\/log$/);
  await crew.startAnother();
  await expect(ward.banner).toContainText(await crew.register());
  await ward.expectRinging();
  expect(await stayedLoaded()).toBe(true);
});
