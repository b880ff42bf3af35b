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
