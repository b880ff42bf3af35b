import { ageRecords } from "./support/ageing.js";
import { REQUESTS } from "./support/crew.js";
import { CREW, HOSPITALS, OPEN_CASES, PATIENT, hotlineOf } from "./support/demo.js";
import { NOT_LIVE } from "./support/device.js";
import { expect, test } from "./support/fixtures.js";
import { colourOf, plainPhoto } from "./support/photos.js";

const MINUTE = 60_000;

test("the form opens with no network, and its case goes once when signal returns, text first", async ({ network, devices, hospital }) => {
  const [crew, ward] = [await devices.phone(network), await hospital(1)];
  await crew.open("/demo/crew");
  await crew.expectInstalled();
  const address = crew.page.url();
  await crew.emptyBrowserCache();
  const restoreSignal = await crew.loseSignal();

  await crew.reopen(address);
  await expect(crew.masthead).toContainText(CREW.name);
  await crew.choosePhotos(plainPhoto("red"));
  await expect(crew.photos).toHaveCount(1);
  await crew.queue(PATIENT);
  await expect(crew.problem).toContainText("病院に届いたことを確認できていません");
  for (const [number, name] of Object.entries(HOSPITALS)) await expect(crew.hotline(name)).toHaveAttribute("href", hotlineOf(number));

  await crew.reopen(address);
  await crew.openOwnCase("未送信");
  await expect(crew.fact("氏名")).toHaveText(PATIENT.name);
  await expect(ward.listed).toHaveText(OPEN_CASES);

  const releasePhoto = await crew.holdRequests(REQUESTS.anyPhoto);
  await restoreSignal();
  const number = await crew.registered();
  await ward.openCase(number);
  await expect(ward.fact("主訴")).toHaveText(PATIENT.complaint);
  await expect(ward.thumbnails).toHaveCount(0);
  releasePhoto();
  await expect(ward.thumbnails).toHaveCount(1);

  await crew.reload();
  await crew.expectLive();
  await ward.showOpenCases();
  await expect(ward.listed).toHaveText([number, ...OPEN_CASES]);
});

test("a queued case that two tabs both send is made once", async ({ crew, hospital }) => {
  const mend = await crew.failRequests(REQUESTS.register);
  await crew.queue();
  const [address, first] = [crew.page.url(), crew.page];
  crew.page = await crew.context.newPage();
  await crew.open(address);
  await expect(crew.title).toHaveText("未送信");

  await mend();
  const number = await crew.registered();
  crew.page = first;
  expect(await crew.registered()).toBe(number);
  await expect((await hospital(1)).listed).toHaveText([number, ...OPEN_CASES]);
});

test("a queued case's unregistered phone number costs only the SMS", async ({ hanso, devices, sms }) => {
  const crew = await devices.phone(await hanso.start(["demo", ...sms.flags]));
  await crew.open("/demo/crew");
  const restoreSignal = await crew.loseSignal();
  await crew.queue({ phone: "09000000099" });
  await restoreSignal();
  const number = await crew.registered();
  await sms.read("09000000101", number);

  // Once a later case's SMS has come, an earlier one would have too.
  await crew.startAnother();
  await sms.read(CREW.phone, await crew.register());
  expect(sms.received.map(({ to }) => to)).not.toContain("09000000099");
});

test.describe(() => {
  test.use({ demoFlags: "--photo-window-seconds 1" });

  test("photos go up again when their window closed while the case was queued", async ({ crew, network, devices, hospital }) => {
    const queued = await devices.phone(network);
    await queued.uploadWithSlowClock(plainPhoto("red"));
    const restoreSignal = await queued.loseSignal();
    await queued.queue();
    // A window that opened later has closed, so this one has too.
    await crew.uploadPhotos(plainPhoto("blue"));
    await expect(crew.countdown).toHaveText("写真の有効時間が過ぎました");

    await restoreSignal();
    const ward = await hospital(1);
    await ward.openCase(await queued.registered());
    await expect(ward.thumbnails).toHaveCount(1);
    expect(await colourOf(ward.thumbnails)).toBe("red");
    expect(network.carried.filter(({ path }) => REQUESTS.casePhoto.test(path))).toHaveLength(1);
  });
});

test("after a long wait the crew is asked, and can send or discard", async ({ crew, hospital }) => {
  const mend = await crew.failRequests(REQUESTS.register);
  await crew.queue({ complaint: "捨てる患者" });
  await crew.startAnother();
  await crew.queue({ complaint: "送る患者" });
  await ageRecords(crew, 16 * MINUTE);
  await crew.reload();
  await expect(crew.problem).toContainText("今から送信しますか");
  await expect(crew.banner).toContainText("未送信のままです");

  // The phone looks for each case on the server, and stops there.
  await mend();
  await crew.page.waitForResponse(/\/crew\/cases$/);
  const ward = await hospital(1);
  await expect(ward.listed).toHaveText(OPEN_CASES);

  await crew.press("今から送信する");
  const number = await crew.registered();
  await crew.press("開く", crew.banner);
  await expect(crew.fact("主訴")).toHaveText("捨てる患者");
  await crew.press("送信せずに破棄");
  await expect(crew.dialog).toContainText("この患者を破棄しますか");
  expect((await crew.stored()).text).toContain("捨てる患者");
  await crew.choose("破棄する");
  await expect(crew.ownCases).toContainText([number]);
  await expect(crew.ownCases).toHaveCount(1);
  expect((await crew.stored()).text).not.toContain("捨てる患者");
  await expect(ward.listed).toHaveText([number, ...OPEN_CASES]);
  await expect(ward.row(number)).toContainText("送る患者");
});

test("open crew and hospital screens carry on after the server is killed and restarted", async ({ demo, crew, hospital }) => {
  const ward = await hospital(1);
  const number = await crew.register({ pulse: "80" });
  await crew.expectLive();
  await ward.openCase(number);
  await expect(crew.answerOf(HOSPITALS[1])).toHaveText("既読・未回答");
  await ward.showPanel("院内メモ");
  await ward.lineBox("メモ").fill("書きかけ");
  const stayedLoaded = [await crew.watchForReload(), await ward.watchForReload()];
  for (const each of [crew, ward]) each.allowNetworkErrors();

  await demo.stop("SIGKILL");
  for (const each of [crew, ward]) await expect(each.linkStatus).toHaveText(NOT_LIVE);
  await crew.addVitals({ pulse: "96" });
  await expect(crew.unsentNote).toContainText("未送信の記録が1件");

  await demo.start();
  for (const each of [crew, ward]) await each.expectLive();
  await expect.poll(() => ward.trendOf("脈拍")).toEqual(["80", "96"]);
  await ward.answer("受入可");
  await expect(crew.answerOf(HOSPITALS[1])).toHaveText("受入可");
  await expect(ward.lineBox("メモ")).toHaveValue("書きかけ");
  for (const check of stayedLoaded) expect(await check()).toBe(true);
});

test("a stream gone silent is noticed, polled around and reopened", async ({ network, devices, hospital }) => {
  const [crew, ward, other] = [await devices.phone(network), await devices.tablet(network), await hospital(2)];
  for (const each of [crew, ward]) await each.context.clock.install();
  await crew.open("/demo/crew");
  const number = await crew.register();
  await ward.open("/demo/hospital/1");
  await ward.openCase(number);
  for (const each of [crew, ward]) await each.expectLive();
  // Opening a case acknowledges it and fetches it again, which could bring the news with no stream.
  await expect(ward.answerOf(HOSPITALS[1])).toHaveText("既読・未回答");

  network.silenceStreams();
  await other.answer("受入可", other.row(number));
  for (const each of [crew, ward]) {
    await expect(each.answerOf(HOSPITALS[2])).not.toHaveText("受入可");
    await each.context.clock.fastForward(30_000);
    await expect(each.linkStatus).toHaveText(NOT_LIVE);
    await each.hurryUntil((expect) => expect(each.answerOf(HOSPITALS[2])).toHaveText("受入可"));
    await expect(each.linkStatus).toHaveText(NOT_LIVE);
  }

  network.mend();
  for (const each of [crew, ward]) await each.hurryUntil((expect) => expect(each.linkStatus).toHaveText("自動更新中"));
  await other.answer("受入不可", other.row(number));
  for (const each of [crew, ward]) await expect(each.answerOf(HOSPITALS[2])).toHaveText("受入不可");
});
