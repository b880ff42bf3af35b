// @ts-check
// Reads a QR code from a page's HTML, where it is an SVG of dark squares.

import assert from "node:assert/strict";
import jsQR from "jsqr";

/** The side of one square in the SVG, and in the picture made of it. */
const SVG_UNITS = 8;
const PIXELS = 2;
const [WHITE, BLACK] = [0xffffffff, 0xff000000];

/** @param {string} html */
export function scan(html) {
  const scale = (/** @type {string | undefined} */ units) => (Number(units) / SVG_UNITS) * PIXELS;
  const side = scale(/<svg[^>]* width="(\d+)"/.exec(html)?.[1]);
  const picture = new Uint32Array(side * side).fill(WHITE);
  for (const [, left, top] of html.matchAll(/M(\d+) (\d+)h/g)) {
    for (let row = 0; row < PIXELS; row++) {
      const start = (scale(top) + row) * side + scale(left);
      picture.fill(BLACK, start, start + PIXELS);
    }
  }
  const code = jsQR(new Uint8ClampedArray(picture.buffer), side, side, { inversionAttempts: "dontInvert" });
  return code?.data ?? assert.fail("The QR code could not be read.");
}
