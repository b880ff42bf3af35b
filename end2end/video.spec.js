import { expect, test } from "./support/fixtures.js";

/** A moving canvas stands in for the camera. `window.camera` says what was asked for, and whether it is on. */
async function phoneWithCamera(devices, server) {
  const crew = await devices.phone(server);
  await crew.context.addInitScript(() => {
    navigator.mediaDevices.getUserMedia = async (asked) => {
      if (window.refusesCamera) throw new DOMException("refused", "NotAllowedError");
      const canvas = Object.assign(document.createElement("canvas"), { width: 320, height: 240 });
      const pen = canvas.getContext("2d");
      setInterval(() => {
        pen.fillStyle = `hsl(${Date.now() % 360} 80% 50%)`;
        pen.fillRect(0, 0, 320, 240);
      }, 50);
      const stream = canvas.captureStream(20);
      window.camera = () => ({ audio: asked.audio, state: stream.getTracks()[0].readyState });
      return stream;
    };
  });
  await crew.open("/demo/crew");
  await crew.page.locator("a[href='#step-1-photos']").first().click();
  return crew;
}

async function startRecording(crew) {
  await crew.press("動画を撮る");
  await expect(crew.page.locator(".recording")).toContainText(/残り1[0-4]秒/);
}

async function expectPlays(video) {
  await expect.poll(() => video.evaluate((player) => player.videoWidth)).toBe(320);
  await video.evaluate((player) => Object.assign(player, { muted: true }).play());
  await expect.poll(() => video.evaluate((player) => player.currentTime)).toBeGreaterThan(0);
}

test("a video recorded with no signal survives a reload, plays on the ward, and can be taken back", async ({ demo, devices, hospital }) => {
  const [crew, ward] = [await phoneWithCamera(devices, demo), await hospital(1)];
  await crew.expectInstalled();
  const regainSignal = await crew.loseSignal();
  await startRecording(crew);
  await crew.press("撮影を終える");
  await expectPlays(crew.page.getByLabel("撮った動画").filter({ visible: true }));
  expect(await crew.page.evaluate(() => window.camera())).toEqual({ audio: false, state: "ended" });
  await crew.review();
  await crew.pressRegister();
  await expect(crew.title).toHaveText("未送信");
  await expect.poll(async () => (await crew.stored()).photos).toBe(1);
  await crew.reload();
  await regainSignal();
  const number = await crew.registered();

  await ward.openCase(number);
  await expectPlays(ward.page.locator(".videos video"));
  await expect(ward.thumbnails).toHaveCount(0);
  await expect.poll(async () => (await crew.stored()).photos).toBe(0);

  await crew.press("撮影");
  await crew.press("動画を見る");
  await expectPlays(crew.page.locator(".sent-photos video"));
  await crew.press("取り消す");
  await crew.press("動画を取り消す");
  await expect(ward.page.locator(".videos video")).toHaveCount(0);
});

test("a refused camera is explained, やめる keeps nothing, and a recording ends by itself at 15 seconds", async ({ demo, devices }) => {
  const crew = await phoneWithCamera(devices, demo);
  await crew.page.evaluate(() => (window.refusesCamera = true));
  await crew.press("動画を撮る");
  await expect(crew.page.getByRole("alert").filter({ hasText: "カメラを許可してください" })).toBeVisible();
  await crew.page.evaluate(() => (window.refusesCamera = false));

  await startRecording(crew);
  await crew.press("やめる");
  await expect.poll(() => crew.page.evaluate(() => window.camera().state)).toBe("ended");
  await expect(crew.photos).toHaveCount(0);

  await startRecording(crew);
  await expect(crew.page.locator(".recording")).toBeHidden({ timeout: 20_000 });
  await crew.expectUploaded(1);
});
