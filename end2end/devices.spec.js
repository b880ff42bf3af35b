// What Chromium can imitate of other devices. docs/phones.md lists what only a real one can show.

import { HOSPITALS, hotlineOf } from "./support/demo.js";
import { NOT_LIVE } from "./support/device.js";
import { REQUESTS } from "./support/crew.js";
import { expect, test } from "./support/fixtures.js";

const statusOf = (ward) => ward.page.locator(".device-status");

function imitateIphoneApp({ version, hasAudioSession }) {
  const facts = {
    userAgent: `Mozilla/5.0 (iPhone; CPU iPhone OS ${version} like Mac OS X) AppleWebKit/605.1.15`,
    standalone: true,
    audioSession: hasAudioSession ? { type: "auto" } : undefined,
    wakeLock: { request: async () => ({ released: false }) },
  };
  for (const [name, value] of Object.entries(facts)) Object.defineProperty(navigator, name, { value });
}

test("an iPhone's alarm overrides the silent switch or warns of it, and only a wake lock that works is on", async ({ demo, devices }) => {
  for (const [version, hasAudioSession, status] of [
    ["16_3", false, "音 オン（消音モードでは鳴りません） 常時点灯 オフ"],
    ["18_3_1", true, "音 オン 常時点灯 オフ"],
    ["18_4", true, "音 オン 常時点灯 オン"],
  ]) {
    const ward = await devices.tablet(demo);
    await ward.context.addInitScript(imitateIphoneApp, { version, hasAudioSession });
    await ward.open("/demo/hospital/1");
    await ward.allowSound();
    await expect(statusOf(ward)).toHaveText(status);
    expect(await ward.page.evaluate(() => navigator.audioSession?.type)).toBe(hasAudioSession ? "playback" : undefined);
    await ward.page.close();
  }
});

test("sound that has frozen is reported as off until a new context plays", async ({ hospital }) => {
  const ward = await hospital(1);
  await ward.allowSound();
  await ward.page.evaluate(() => {
    Object.defineProperty(AudioContext.prototype, "currentTime", {
      configurable: true,
      get() {
        window.frozen ??= this;
        return 0;
      },
    });
  });
  await expect(statusOf(ward)).toContainText("音が鳴りません");
  await expect.poll(() => ward.page.evaluate(() => window.frozen.state)).toBe("closed");
  await ward.page.evaluate(() => delete AudioContext.prototype.currentTime);
  await expect(statusOf(ward)).toContainText("音 オン");
});

test("a browser that cannot run the form says why, and lists the hotlines", async ({ demo, devices }) => {
  const [old, failed] = ["このブラウザは古いため", "画面を起動できませんでした"];
  const notWasm = { contentType: "application/wasm", body: "not a program" };
  const tooOld = () => {
    CSS.supports = () => false;
    delete window.WebAssembly;
  };
  for (const [prepare, reason] of [
    [(crew) => crew.context.addInitScript(tooOld), old],
    [(crew) => crew.context.route(REQUESTS.wasm, (route) => route.fulfill(notWasm)), failed],
    [(crew) => crew.failRequests(/\/crew\.js$/), failed],
  ]) {
    const crew = await devices.phone(demo);
    crew.allowError(/WebAssembly|\bprogram\b/);
    await prepare(crew);
    await crew.page.goto(demo.url("/demo/crew"));
    await expect(crew.page.getByRole("heading")).toHaveText([new RegExp(reason)]);
    await expect(crew.link(HOSPITALS[1])).toHaveAttribute("href", hotlineOf(1));
    await expect(crew.button("準備中…")).toBeHidden();
  }
});

test("an old browser that can run the form is warned, and keeps it", async ({ crew }) => {
  await expect(crew.page.locator("#cannot-start")).toBeHidden();
  await crew.context.addInitScript(() => (CSS.supports = () => false));
  await crew.reload();
  await expect(crew.page.locator("#old-browser")).toBeVisible();
  await crew.review();
});

test("a push subscription made with an earlier server key is replaced", async ({ hanso, devices, push }) => {
  const ward = await devices.tablet(await hanso.start(["demo", ...push.flags]));
  await ward.context.grantPermissions(["notifications"]);
  await ward.context.addInitScript((subscription) => {
    let earlier = { unsubscribe: async () => !(earlier = null) };
    PushManager.prototype.getSubscription = async () => earlier;
    PushManager.prototype.subscribe = async ({ applicationServerKey }) => {
      if (earlier) throw new DOMException("A subscription with a different key already exists.", "InvalidStateError");
      window.serverKey = applicationServerKey;
      return subscription;
    };
  }, push.subscription);
  await ward.open("/demo/hospital/1");
  expect(await ward.expectPushOn()).toMatch(/^[\w-]{87}$/);
});

test("a screen passes over an unknown kind of update, but is not live once it misses a known one", async ({ demo, devices }) => {
  const ward = await devices.tablet(demo);
  await ward.context.addInitScript(() => {
    const { fetch } = window;
    window.fetch = async (...request) => {
      const response = await fetch(...request);
      if (!response.url.includes("/stream")) return response;
      const start = (stream) => {
        window.hear = (name, data) => stream.enqueue(new TextEncoder().encode(`event: ${name}\ndata: ${data}\n\n`));
      };
      return new Response(response.body.pipeThrough(new TransformStream({ start })), response);
    };
    // Stands for a reload that never arrives.
    window.reloads = 0;
    window.navigation.addEventListener("navigate", (event) => {
      if (event.navigationType !== "reload") return;
      window.reloads++;
      event.preventDefault();
    });
  });
  await ward.open("/demo/hospital/1");
  await ward.expectLive();
  const reloadsAfter = (name, data) =>
    ward.page.evaluate(
      async ([name, data]) => {
        window.hear(name, data);
        window.hear("ping", Date.now());
        await new Promise((resolve) => setTimeout(resolve, 300));
        return window.reloads;
      },
      [name, data],
    );

  expect(await reloadsAfter("update", '{"weather":{"sky":"clear"}}')).toBe(0);
  expect(await reloadsAfter("weather", "clear")).toBe(0);
  await ward.expectLive();
  expect(await reloadsAfter("update", '{"muted":["weather"]}')).toBe(1);
  await expect(ward.linkStatus).toHaveText(NOT_LIVE);
});
