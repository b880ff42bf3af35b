// Draws the symbols of a QR code that is split by structured append. Each is version 5, level L, mask 0.

import iconv from "iconv-lite";
import { PNG } from "pngjs";

const [SIDE, DATA_BYTES, CORRECTION_BYTES] = [37, 108, 26];
const FORMAT_BITS = 0b111011111000100;
const [MARGIN, PIXELS] = [6, 6];

/** The codewords of each symbol. The bytes are Shift_JIS, cut wherever a third, say, happens to end. */
export function split(text, count) {
  const bytes = iconv.encode(text, "cp932");
  const [parity, size] = [bytes.reduce((all, byte) => all ^ byte), Math.ceil(bytes.length / count)];
  return Array.from({ length: count }, (_, index) => {
    const part = bytes.subarray(index * size, (index + 1) * size);
    return [0x30 | index, ((count - 1) << 4) | (parity >> 4), ((parity & 15) << 4) | 4, part.length, ...part, 0];
  });
}

/** A file with the symbols in a row. */
export function picture(...symbols) {
  const pitch = SIDE + 2 * MARGIN;
  const image = new PNG({ width: symbols.length * pitch * PIXELS, height: pitch * PIXELS });
  const grids = symbols.map(modules);
  for (let at = 0; at < image.width * image.height; at++) {
    const [x, y] = [at % image.width, at / image.width].map((pixel) => Math.floor(pixel / PIXELS));
    const isDark = grids[Math.floor(x / pitch)][y - MARGIN]?.[(x % pitch) - MARGIN];
    image.data.writeUInt32BE(isDark ? 0x202020ff : 0xf0f0f0ff, 4 * at);
  }
  return { name: "qr.png", mimeType: "image/png", buffer: PNG.sync.write(image) };
}

function times(a, b) {
  let product = 0;
  for (let bit = 7; bit >= 0; bit--) product = (product << 1) ^ ((product >> 7) * 0x11d) ^ (((b >> bit) & 1) * a);
  return product;
}

/** Pads the data, and adds its Reed-Solomon remainder. */
function codewords(data) {
  if (data.length > DATA_BYTES) throw new Error("Split the text into more symbols.");
  const padded = Array.from({ length: DATA_BYTES }, (_, at) => data[at] ?? [0xec, 0x11][(at - data.length) % 2]);
  let divisor = [1];
  for (let root = 1; divisor.length <= CORRECTION_BYTES; root = times(root, 2)) {
    divisor = [...divisor, 0].map((term, at, terms) => term ^ times(terms[at - 1] ?? 0, root));
  }
  let rest = Array(CORRECTION_BYTES).fill(0);
  for (const byte of padded) rest = [...rest.slice(1), 0].map((term, at) => term ^ times(divisor[at + 1], byte ^ rest[0]));
  return [...padded, ...rest];
}

function modules(data) {
  const grid = Array.from({ length: SIDE }, () => Array(SIDE).fill(undefined));
  const rings = (x, y, darkness) => {
    grid.forEach((row, down) =>
      row.forEach((was, across) => (row[across] = darkness[Math.max(Math.abs(across - x), Math.abs(down - y))] ?? was)),
    );
  };
  for (let at = 0; at < SIDE; at++) grid[6][at] = grid[at][6] = 1 - (at % 2);
  const finder = [1, 1, 0, 1, 0];
  rings(3, 3, finder);
  rings(SIDE - 4, 3, finder);
  rings(3, SIDE - 4, finder);
  rings(SIDE - 7, SIDE - 7, [1, 0, 1]);
  for (let at = 0; at < 15; at++) {
    const bit = (FORMAT_BITS >> at) & 1;
    grid[at < 6 ? at : at < 8 ? at + 1 : SIDE - 15 + at][8] = bit;
    grid[8][at < 8 ? SIDE - 1 - at : at === 8 ? 7 : 14 - at] = bit;
  }
  grid[SIDE - 8][8] = 1;

  const bytes = codewords(data);
  for (let right = SIDE - 1, next = 0; right > 0; right -= right === 8 ? 3 : 2) {
    for (let step = 0; step < 2 * SIDE; step++) {
      const [x, y] = [right - (step % 2), (right + 1) & 2 ? step >> 1 : SIDE - 1 - (step >> 1)];
      if (grid[y][x] !== undefined) continue;
      grid[y][x] = (((bytes[next >> 3] ?? 0) >> (7 - (next % 8))) & 1) ^ (1 - ((x + y) % 2));
      next++;
    }
  }
  return grid;
}
