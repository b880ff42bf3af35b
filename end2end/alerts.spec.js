import { CrewApi, accepted, newId, shown } from "./support/api.js";
import { HOSPITALS, IDENTITY, PATIENT } from "./support/demo.js";
import { SCREENS } from "./support/device.js";
import { expect, test } from "./support/fixtures.js";
import { REQUESTS } from "./support/hospital.js";
import { expectSoundScreen } from "./support/inspect.js";
import { vapidClaims } from "./support/push.js";

test("a new case rings until one device acknowledges it for the whole hospital", async ({ crew, listeningHospital }) => {
  const [ward, colleague, other] = [await listeningHospital(1), await listeningHospital(1), await listeningHospital(5)];
  await ward.expectQuiet();
  const number = await crew.register(PATIENT);
  for (const each of [ward, colleague]) {
    await expect(each.banner).toContainText(`新しい患者：${number}`);
    await each.expectRinging();
  }

  await colleague.acknowledge();
  for (const each of [ward, colleague]) {
    await expect(each.banner).toHaveCount(0);
    await each.expectQuiet();
  }
  await expect(crew.answerOf(HOSPITALS[1])).toHaveText("既読・未回答");
  await expect(other.banner).toContainText(number);
  await other.expectRinging();

  await ward.reload();
  await ward.expectLive();
  await expect(ward.banner).toHaveCount(0);
});

test("one press acknowledges only the patients that the banner names", async ({ demo, hospital }) => {
  const [ward, crew] = [await hospital(1), await CrewApi.ofDemo(demo)];
  await ward.acknowledgeAll();
  for (let count = 0; count < 6; count++) await accepted(crew.register());
  await expect(ward.banner).toContainText("ほか2件");
  const named = async () => (await ward.banner.textContent()).match(/PA-\d{6}/g);
  const first = await named();
  expect(first).toHaveLength(4);
  await expectSoundScreen(ward, "several alerts");
  await ward.page.setViewportSize(SCREENS.phone);
  await ward.page.evaluate(() => scrollTo(0, document.documentElement.scrollHeight));
  const [lastRow, banner] = [await ward.main.getByRole("button").last().boundingBox(), await ward.banner.boundingBox()];
  expect(lastRow.y + lastRow.height, "the last button, clear of the banner").toBeLessThanOrEqual(banner.y);

  await ward.press("4件を確認", ward.banner);
  await expect(ward.button("2件すべて確認", ward.banner)).toBeVisible();
  expect(new Set([...first, ...(await named())]).size).toBe(6);
  await ward.acknowledgeAll();
});

test("new vitals and a reply ring, even with the case open", async ({ crew, listeningHospital }) => {
  const ward = await listeningHospital(1);
  const number = await crew.register();
  await ward.openCase(number);
  await expect(ward.banner).toHaveCount(0);

  await crew.addVitals({ pulse: "88" });
  await expect(ward.banner).toContainText(`新しいバイタル：${number}`);
  await ward.expectRinging();
  await ward.acknowledge();
  await ward.ask("歩けますか");
  await ward.expectQuiet();
  await crew.press("いいえ", crew.question("歩けますか"));
  await expect(ward.banner).toContainText(`質問への回答：${number}`);
  await ward.expectRinging();
});

test("an answer quiets a turn for the worse only if the screen had shown it", async ({ demo, hospital }) => {
  const [ward, crew, secret] = [await hospital(1), await CrewApi.ofDemo(demo), newId()];
  const number = shown((await accepted(crew.register({}, secret))).board.number);
  await expect(ward.banner).toContainText(number);
  await ward.acknowledgeAll();

  const release = await ward.holdRequests(REQUESTS.step);
  await ward.press("受入可", ward.row(number));
  await accepted(crew.step(secret, { amend: { form: { declared: "cpa" } } }));
  release();
  await expect(ward.button("受入可", ward.row(number))).toHaveAttribute("aria-pressed", "true");
  await expect(ward.banner).toContainText(`緊急度が上がりました：${number}`);

  const sent = [];
  ward.page.on("request", (request) => REQUESTS.step.test(request.url()) && sent.push(request.postData()));
  const mend = await ward.failRequests(REQUESTS.step);
  await ward.press("受入不可", ward.row(number));
  await expect(ward.row(number).getByRole("alert")).toBeVisible();
  await mend();

  await ward.answer("受入不可", ward.row(number));
  await expect(ward.banner).toHaveCount(0);
  expect(
    sent.filter((step) => step.includes("acknowledge")),
    "none after the answer that failed",
  ).toHaveLength(1);
});

test("a hospital chooses what sounds, but a critical patient always does", async ({ crew, listeningHospital }) => {
  const [ward, colleague] = [await listeningHospital(1), await listeningHospital(1)];
  await colleague.mute("新しい患者");
  await ward.openSounds();
  await expect(ward.soundSetting("新しい患者")).not.toBeChecked();
  await expect(ward.soundSetting("新しいバイタル")).toBeChecked();
  const before = await ward.tones();
  await ward.press("音を試す");
  await expect.poll(() => ward.tones()).toBeGreaterThan(before);
  await ward.press("閉じる", ward.dialog);

  const ordinary = await crew.register();
  await expect(ward.banner).toContainText(ordinary);
  await ward.expectQuiet();

  await crew.startAnother();
  await crew.declare("CPA");
  await expect(ward.banner).toContainText(await crew.submit());
  await ward.expectRinging();
});

test("Web Push reaches a closed app, encrypted and signed, and the service worker shows it", async ({ hanso, devices, push }) => {
  const server = await hanso.start(["demo", ...push.flags]);
  const [ward, crew] = [await devices.tablet(server), await devices.phone(server)];
  await ward.usePushService(push);
  await ward.open("/demo/hospital/1");
  const serverKey = await ward.expectPushOn();
  await ward.page.goto("about:blank");

  await crew.open("/demo/crew");
  await crew.fill(PATIENT);
  await crew.declare("重篤");
  const number = await crew.submit();
  const { headers, text } = await push.read(number);
  expect(headers).toMatchObject({ "content-encoding": "aes128gcm", urgency: "high", ttl: expect.stringMatching(/^[1-9]\d*$/) });
  expect(vapidClaims(headers.authorization, serverKey)).toMatchObject({ aud: push.origin, sub: server.origin });
  expect(text).not.toMatch(IDENTITY);
  expect(text).not.toContain(PATIENT.complaint);

  // A page with no script of its own, from which to look at the notifications.
  await ward.open("/privacy");
  await ward.deliverPush(text);
  const address = `/hospital/cases/${number}`;
  await expect.poll(() => ward.notifications()).toEqual([{ title: "【訓練】【緊急】新しい患者", body: number, data: address }]);
});
