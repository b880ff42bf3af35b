import path from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "@playwright/test";
import { SCREENS } from "./device.js";

/** Checks what every screen owes its user, and reports all that is wrong with it. Set SCREENSHOTS to a folder to keep a picture. */
export async function expectSoundScreen(device, name) {
  const { page } = device;
  await test.step(name, async () => {
    await expect.soft(device.drillBanner, `${name}: 訓練 banner`).toBeVisible();

    for (const colorScheme of ["dark", "light"]) {
      await page.emulateMedia({ colorScheme });
      // Legacy mode runs in the page itself, which is quicker. A framed screen is checked at its own address.
      const axe = new AxeBuilder({ page }).setLegacyMode().options({ iframes: false, resultTypes: ["violations"] });
      const { violations } = await axe.analyze();
      const found = violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
      expect.soft(found, `${name}: axe, ${colorScheme}`).toEqual([]);
    }

    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name.replace(/[^\p{L}\d]+/gu, "-")}.png`) });

    const original = page.viewportSize();
    for (const [screen, size] of Object.entries(SCREENS)) {
      await page.setViewportSize(size);
      const width = await page.evaluate(() => document.documentElement.scrollWidth);
      expect.soft(width, `${name}: width on a ${screen}`).toBeLessThanOrEqual(size.width);
    }
    await page.setViewportSize(original);
  });
}
