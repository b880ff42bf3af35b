// What screens must show while the server cannot do its work.

import { expect } from "@playwright/test";
import { REQUESTS } from "./crew.js";

/** Chromium logs each request that an outage fails. */
export function allowOutage(...devices) {
  for (const device of devices) {
    device.allowNetworkErrors();
    device.allowStatus("50[23]");
  }
}

/** Returns a function that gives each text that `locator` has shown since, however briefly. It fails after a reload. */
export async function recordTexts(locator) {
  const texts = await locator.evaluateHandle((element) => {
    const texts = [element.textContent];
    const note = () => texts.at(-1) === element.textContent || texts.push(element.textContent);
    new MutationObserver(note).observe(element, { subtree: true, childList: true, characterData: true });
    return texts;
  });
  return () => texts.jsonValue();
}

/** Presses 登録. Once the server has refused, the phone must claim nothing and offer the hospitals' numbers. */
export async function registerInVain(crew) {
  const [reply] = await Promise.all([crew.page.waitForResponse(REQUESTS.register), crew.press("登録")]);
  expect(reply.status()).toBe(503);
  await expectToldToRing(crew);
}

export async function expectToldToRing(crew) {
  await expect(crew.title).toHaveText("未送信");
  await expect(crew.problem).toHaveText(/病院に届いたことを確認できていません。.*電話/);
  await expect(crew.link("に電話").first()).toHaveAttribute("href", /^tel:\d+$/);
}
