import { PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { plainPhoto } from "./support/photos.js";

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

/** Pairs the phone with a stand-in for the dispatcher. Returns the function that sends a call. */
async function pair(crew) {
  let call = null;
  await crew.context.route(/\/crew\/pair$/, (route) => route.fulfill({ json: "secret" }));
  await crew.context.route(/\/crew\/assignment$/, (route) =>
    route.fulfill({ contentType: "application/json", body: JSON.stringify(call) }),
  );
  await crew.pair("12345678");
  return async (id, form) => {
    call = { id, at: Date.now(), level: null, form: { assignment: `${id}`, ...form } };
    await crew.page.evaluate(() => dispatchEvent(new Event("hanso:end-pauses")));
    await expect(crew.main).toContainText(form.address);
  };
}

test("a second 119 call is another patient or the same, as the crew says", async ({ crew }) => {
  const dispatch = await pair(crew);
  await dispatch(1, { address: "本町1", complaint: "胸が苦しい" });
  await crew.fill({ name: PATIENT.name, allergies: "そば", complaint: "胸痛" });
  await crew.uploadPhotos(plainPhoto("red"));
  await dispatch(1, { address: "本町2", complaint: "息が苦しい" });
  const first = { name: PATIENT.name, allergies: "そば", complaint: "胸痛", address: "本町2" };
  await crew.expectFilled(first);

  await dispatch(2, { address: "駅前3", complaint: "転んだ" });
  await crew.expectFilled(first);
  await crew.press("通報内容を反映");
  await crew.choose("別の傷病者");
  await expect(crew.field("step-1")).toBeVisible();
  await crew.expectFilled({ name: "", allergies: "", complaint: "転んだ", address: "駅前3" });
  await expect(crew.photos).toHaveCount(0);

  await crew.press("入力を復元する");
  await crew.expectFilled(first);
  await crew.expectUploaded(1);
  await crew.press("通報内容を反映");
  await crew.choose("同じ傷病者");
  await crew.expectFilled({ ...first, address: "駅前3" });
});

test("starting clean can be undone, and restoring never merges two patients", async ({ crew }) => {
  await crew.fill(PATIENT);
  await crew.press("新しく入力");
  await crew.reload();
  await crew.expectFilled({ name: "", complaint: "", pulse: "" });

  await crew.fill({ allergies: "そば" });
  await crew.goTo("step-1");
  await crew.press("入力を復元する");
  await crew.expectFilled({ ...PATIENT, allergies: "" });
  await crew.press("破棄する");
  expect((await crew.stored()).text).toContain("そば");
  await crew.choose("破棄する");
  expect((await crew.stored()).text).not.toContain("そば");
});

test("the phone asks before the same person is registered twice, and offers the case", async ({ crew }) => {
  const number = await crew.register(PATIENT);
  await crew.startAnother();
  await crew.fill({ name: "試験三郎" });
  await crew.review();
  await crew.press("登録");
  await crew.choose(`${number}を開く`);
  await expect(crew.caseNumber).toHaveText(number);
  await crew.startAnother();
  await crew.expectFilled({ name: "" });
  await expect(crew.ownCases).toHaveCount(1);
});

test("a second nameless critical patient takes one more tap", async ({ crew }) => {
  await crew.declare("CPA");
  const first = await crew.submit();
  await crew.startAnother();
  await crew.declare("CPA");
  await crew.press("登録");
  await crew.choose("別の傷病者として登録");
  expect(await crew.registered()).not.toBe(first);
});

test("a restored draft keeps its time of contact and its day of onset, and the fix goes with its accuracy", async ({ crew }) => {
  const now = Date.now();
  const draft = {
    id: "0".repeat(32),
    saved_at: now,
    form: { onset_day: "today", onset_time: "0000" },
    began: { at: now - 7 * MINUTE, offset: 0 },
    onset_typed: { at: now - DAY, offset: 0 },
  };
  await crew.page.evaluate((draft) => localStorage.setItem(`hanso.draft.${draft.id}`, JSON.stringify(draft)), draft);
  await crew.context.setGeolocation({ latitude: 38.25, longitude: 140.34, accuracy: 20_000 });
  await crew.reopen();
  await crew.press("入力を復元する");
  await crew.expectFilled({ onset_day: "昨日" });
  await crew.review();
  await expect(crew.fact("位置情報")).toContainText("おおよそ");
  await expect(crew.fact("接触時刻")).toHaveText(/^\d\d:\d\d$/);
  await crew.press("5分前へ");

  const { form, contact_ms, fix } = await crew.submitted();
  expect([form.onset_day, Math.floor(contact_ms / MINUTE), fix.accuracy_metres]).toEqual(["yesterday", 12, 20_000]);
});

test("a draft outlasts a clock that jumps forward a day", async ({ crew }) => {
  await crew.fill({ name: PATIENT.name });
  await expect.poll(async () => (await crew.stored()).text).toContain(PATIENT.name);
  await crew.context.clock.setSystemTime(Date.now() + DAY);
  const timeAsked = crew.context.waitForEvent("response", (response) => response.url().endsWith("/healthz"));
  await crew.reopen();
  await timeAsked;
  await crew.press("入力を復元する");
  await crew.expectFilled({ name: PATIENT.name });
  await crew.review();
  expect((await crew.submitted()).contact_ms).toBeLessThan(MINUTE);
});
