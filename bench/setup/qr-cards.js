// A crew's token leaves the product only as a QR code, so the printed cards are scanned.

import { setImmediate as letOthersRun } from "node:timers/promises";
import { scan } from "../../end2end/support/qr-svg.js";
import { extract } from "../rig/http.js";

/**
 * Each crew's token, by the crew's name.
 * @param {string} page of cards
 */
export async function scanCards(page) {
  /** @type {Map<string, string>} */
  const tokens = new Map();
  for (const card of page.split('class="qr-card"').slice(1)) {
    tokens.set(extract(/<h2>([^<]+)/, card), extract(/\/c\/([\w-]+)$/, scan(card)));
    await letOthersRun();
  }
  return tokens;
}
