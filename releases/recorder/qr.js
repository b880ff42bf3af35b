// @ts-check

import assert from "node:assert/strict";
import jsQR from "jsqr";
import { find } from "./http.js";

/**
 * Reads the QR code on a page, where it is an SVG of dark squares.
 * @param {string} html
 */
export function scan(html) {
  const size = Number(find(/<svg[^>]* width="(\d+)"/, html));
  const pixels = new Uint8ClampedArray(size * size * 4).fill(255);
  for (const square of html.matchAll(/M(\d+) (\d+)h(\d+)v\3/g)) {
    const [left, top, side] = square.slice(1).map(Number);
    const isBackground = side === size;
    if (isBackground) continue;
    for (let row = top; row < top + side; row++) {
      const start = row * size + left;
      pixels.fill(0, start * 4, (start + side) * 4);
    }
  }
  return jsQR(pixels, size, size)?.data ?? assert.fail("The QR code could not be read.");
}
