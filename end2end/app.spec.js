// The installed app: what it downloads, what it keeps, and what a new release does to that.

import { PNG } from "pngjs";
import { REQUESTS } from "./support/crew.js";
import { CREW, IDENTITY, OPEN_CASES, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { plainPhoto } from "./support/photos.js";
import { STORED_AT, STORED_PHOTO, STORED_RECORDS } from "./support/stored.js";

const HOUR = 3_600_000;

test("a crew's first visit downloads at most 480 KB", async ({ network, devices }) => {
  const crew = await devices.phone(network);
  await crew.open("/demo/crew");
  await crew.expectInstalled();
  // A phone fetches the manifest and its icon unasked.
  await crew.installability();

  const paths = network.carried.map(({ path }) => path);
  expect(paths).toEqual(expect.arrayContaining(["/sw.js", expect.stringMatching(REQUESTS.wasm)]));
  console.log(`First visit: ${network.bytesDown} bytes in ${paths.length} responses, headers included.`);
  expect(network.bytesDown, network.carried.map(({ path, bytes }) => `${bytes} ${path}`).join("\n")).toBeLessThanOrEqual(480_000);
});

const INSTALLING = {
  "the service worker": ({ url }) => url === "/sw.js",
  "its copy of the form": ({ url, headers }) => /^\/c\/[\w-]+$/.test(url) && headers["sec-fetch-mode"] !== "navigate",
};
for (const [what, isRequest] of Object.entries(INSTALLING)) {
  test(`the form still comes to open offline when a first visit fails to fetch ${what}`, async ({ network, devices }) => {
    const crew = await devices.phone(network);
    crew.allowNetworkErrors();
    const droppedWorker = network.drop(INSTALLING["the service worker"]);
    await crew.open("/demo/crew");
    await droppedWorker;
    // The worker downloads the form only if the browser no longer has it.
    await crew.emptyBrowserCache();
    await network.drop(isRequest);
    expect(await crew.keptFiles()).toEqual([]);

    network.mend();
    await crew.expectInstalled();
    await crew.emptyBrowserCache();
    await crew.loseSignal();
    await crew.reload();
    await expect(crew.masthead).toContainText(CREW.name);
  });
}

test("both apps are installable, and the crew's remembers its ambulance with no storage", async ({ demo, devices, crew, hospital }) => {
  const ward = await hospital(1);
  const starts = [];
  for (const device of [crew, ward]) {
    const { manifest, problems } = await device.installability();
    expect(problems).toEqual([]);
    expect(manifest).toMatchObject({ display: "standalone", lang: "ja", name: expect.stringContaining("訓練") });
    expect(manifest.icons.map(({ sizes }) => sizes)).toEqual(expect.arrayContaining(["192x192", "512x512"]));
    for (const { src, sizes } of manifest.icons) {
      const { width, height } = PNG.sync.read(await (await device.fetch(src)).body());
      expect(`${width}x${height}`).toBe(sizes);
    }
    starts.push(manifest.start_url);
  }

  const installed = await devices.phone(demo);
  await installed.open(starts[0]);
  await expect(installed.masthead).toContainText(CREW.name);
  await ward.open(starts[1]);
  await expect(ward.listed).toHaveText(OPEN_CASES);
});

test("a draft and its photo survive a killed page, and leave the phone once sent", async ({ crew }) => {
  await crew.fill(PATIENT);
  await crew.uploadPhotos(plainPhoto("red"));
  await expect.poll(() => crew.stored()).toEqual({ text: expect.stringMatching(IDENTITY), photos: 1 });
  await crew.reopen();
  await crew.press("入力を復元する");
  await crew.expectFilled(PATIENT);
  await crew.expectUploaded(1);

  await crew.register();
  await crew.amend({ history: "喘息" }, plainPhoto("blue"));
  await crew.showEntered();
  await expect(crew.main).toContainText("写真 2枚");
  const patient = new RegExp(`${IDENTITY.source}|${PATIENT.complaint}|喘息`);
  await expect.poll(() => crew.stored()).toEqual({ text: expect.not.stringMatching(patient), photos: 0 });
  expect((await crew.keptFiles()).filter((path) => !/^\/(assets|c)\//.test(path))).toEqual([]);
});

test("an abandoned draft and its photo leave the phone once expired", async ({ crew }) => {
  await crew.fill({ name: PATIENT.name });
  await crew.uploadPhotos(plainPhoto("red"));
  await expect.poll(() => crew.stored()).toEqual({ text: expect.stringMatching(IDENTITY), photos: 1 });
  // The draft is made older, since a clock that is put forward deletes nothing.
  await crew.open("/privacy");
  await crew.page.evaluate((age) => {
    const key = Object.keys(localStorage).find((key) => key.startsWith("hanso.draft."));
    localStorage.setItem(key, JSON.stringify({ ...JSON.parse(localStorage.getItem(key)), saved_at: Date.now() - age }));
  }, 4 * HOUR);
  await crew.reopen();
  await expect.poll(() => crew.stored()).toEqual({ text: expect.not.stringMatching(IDENTITY), photos: 0 });
  await expect(crew.button("入力を復元する")).toBeHidden();
});

test("a queued case that one tab discards is not sent by another", async ({ crew, hospital }) => {
  const mend = await crew.failRequests(REQUESTS.register);
  await crew.queue();
  const [address, first] = [crew.page.url(), crew.page];
  crew.page = await crew.context.newPage();
  await crew.open(address);
  await crew.press("送信せずに破棄");
  await crew.choose("破棄する");

  crew.page = first;
  await expect(crew.button("送信せずに破棄")).toHaveCount(0);
  await mend();
  await crew.open("/demo/crew");
  await expect((await hospital(1)).listed).toHaveText([await crew.register(), ...OPEN_CASES]);
});

test("a release change keeps a queued case and a draft, and the new release opens offline", async ({ network, devices, hospital }) => {
  const [crew, ward] = [await devices.phone(network), await hospital(1)];
  await crew.open("/demo/crew");
  await crew.expectInstalled();
  const mend = await crew.failRequests(REQUESTS.register);
  let restoreSignal = await crew.loseSignal();
  await crew.choosePhotos(plainPhoto("red"));
  await expect(crew.photos).toHaveCount(1);
  await crew.queue({ complaint: "待っていた患者" });
  await crew.startAnother();
  await crew.fill(PATIENT);
  await crew.choosePhotos(plainPhoto("blue"));
  await expect.poll(async () => (await crew.stored()).photos).toBe(2);

  const release = network.changeRelease();
  await restoreSignal();
  await crew.reload();
  const keptAssets = async () => (await crew.keptFiles()).filter((path) => path.startsWith("/assets/"));
  await expect.poll(async () => new Set((await keptAssets()).map((path) => path.startsWith(release)))).toEqual(new Set([true]));
  await crew.emptyBrowserCache();
  restoreSignal = await crew.loseSignal();
  await crew.reload();
  expect(await crew.page.content()).toContain(release);
  await crew.expectFilled(PATIENT);
  await crew.goTo("step-1");
  await expect(crew.ownCases).toHaveText([/未送信/]);

  await mend();
  await restoreSignal();
  await expect(crew.ownCases).toHaveText([/PA-\d{6}/]);
  await crew.expectUploaded(1);
  const drafted = await crew.register();
  await expect(ward.listed).toHaveText([drafted, "PA-000004", ...OPEN_CASES]);
  await expect(ward.row("PA-000004")).toContainText(/待っていた患者.*写真1枚/);
  await expect(ward.row(drafted)).toContainText("写真1枚");
});

test("a case, its steps, its photo and a draft stored by the first release are still read", async ({ demo, devices, hospital }) => {
  const [crew, ward] = [await devices.phone(demo), await hospital(1)];
  await crew.context.clock.setFixedTime(STORED_AT + 60_000);
  await crew.seedStorage(STORED_RECORDS, STORED_PHOTO);
  await crew.open("/demo/crew");
  await crew.press("入力を復元する");
  await crew.expectFilled({ name: "試験 春子", sex: "女性", complaint_chips: "腹痛", spo2: "96" });

  await ward.openCase("PA-000004");
  await ward.confirm();
  const facts = { 氏名: PATIENT.name, 主訴: "胸痛、嘔吐、冷や汗", 救急隊の判断: "重篤", アレルギー: "そば", 現場出発: /\d\d:\d\d/ };
  for (const [label, value] of Object.entries(facts)) await expect(ward.fact(label)).toHaveText(value);
  await expect.poll(() => ward.trendOf("脈拍")).toEqual(["112", "124"]);
  await expect(ward.thumbnails).toHaveCount(1);
});
