// A crew's token leaves the product only as a QR code, so the printed cards are scanned.

import { setImmediate as letOthersRun } from "node:timers/promises";
import jsQR from "jsqr";
import { extract } from "../rig/http.js";

/** The side of one square in the card's SVG, and in the picture made of it. */
const SVG_UNITS = 8;
const PIXELS = 2;
const [WHITE, BLACK] = [0xffffffff, 0xff000000];

/** @param {string} card */
function scan(card) {
  const scale = (/** @type {string} */ units) => (Number(units) / SVG_UNITS) * PIXELS;
  const side = scale(extract(/<svg[^>]* width="(\d+)"/, card));
  const picture = new Uint32Array(side * side).fill(WHITE);
  for (const [, left, top] of card.matchAll(/M(\d+) (\d+)h/g)) {
    for (let row = 0; row < PIXELS; row++) {
      const start = (scale(top) + row) * side + scale(left);
      picture.fill(BLACK, start, start + PIXELS);
    }
  }
  const code = jsQR(new Uint8ClampedArray(picture.buffer), side, side, { inversionAttempts: "dontInvert" });
  return extract(/\/c\/([\w-]+)$/, code?.data);
}

/**
 * Each crew's token, by the crew's name.
 * @param {string} page of cards
 */
export async function scanCards(page) {
  /** @type {Map<string, string>} */
  const tokens = new Map();
  for (const card of page.split('class="qr-card"').slice(1)) {
    tokens.set(extract(/<h2>([^<]+)/, card), scan(card));
    await letOthersRun();
  }
  return tokens;
}
