import { expect, test as base } from "./support/fixtures.js";
import { expectSoundScreen } from "./support/inspect.js";

export { expect };

export const test = base.extend({
  /** `await dispatcher()` is a desk at the dispatch centre, showing the console. */
  dispatcher: async ({ demo, devices }, use) => {
    await use(async () => {
      const desk = await devices.tablet(demo);
      await desk.page.setViewportSize({ width: 1366, height: 768 });
      await desk.open("/demo/dispatch");
      await desk.expectLive();
      return desk;
    });
  },
});

/** Checks a screen, and leaves a picture of it among the test's results. */
export async function inspect(device, name) {
  await device.page.screenshot({ path: test.info().outputPath(`${name}.png`), fullPage: true });
  await expectSoundScreen(device, name);
}

export async function describeDrill(desk, kind) {
  await desk.open("/dispatch");
  await desk.link("多数傷病者事案").click();
  await desk.fillIn({ 発生場所: "みどり駅前", 災害種別: kind });
  await desk.main.getByLabel("訓練", { exact: true }).check();
}

export async function openDrill(desk, kind) {
  await describeDrill(desk, kind);
  await desk.press("配信先を確認");
  await desk.press("配信する");
  await expect(desk.main.locator(".totals")).toContainText("未回答 8施設");
}
