import { chromium } from "@playwright/test";

/**
 * Runs some work in the Chromium that the browser tests use, and closes it so that it takes no CPU later.
 * @template T
 * @param {(browser: import("@playwright/test").Browser) => Promise<T>} work
 */
export async function withBrowser(work) {
  // Imported late, because it fails without Chromium and most scenarios need none.
  const { default: config } = await import("../../end2end/playwright.config.js");
  const browser = await chromium.launch(config.use?.launchOptions);
  try {
    return await work(browser);
  } finally {
    await browser.close();
  }
}
