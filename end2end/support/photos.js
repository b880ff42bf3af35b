// Photos made on the spot, so that the repository holds no image of anyone.

import { PNG } from "pngjs";

const COLOURS = { red: [220, 30, 30], green: [30, 180, 30], blue: [30, 30, 220] };

/** Stands for whatever private detail a camera writes into EXIF. */
export const CAMERA_MAKE = "Hanso Test Camera";

export function plainPhoto(colour) {
  const image = new PNG({ width: 640, height: 480 });
  image.data.fill(Buffer.from([...COLOURS[colour], 255]));
  return { name: `${colour}.png`, mimeType: "image/png", buffer: PNG.sync.write(image) };
}

/** The colour that an image shows at a point given in fractions of its size, or "other". */
export async function colourOf(image, [x, y] = [0.5, 0.5]) {
  const pixel = await image.evaluate(
    async (image, [x, y]) => {
      await image.decode();
      const context = new OffscreenCanvas(1, 1).getContext("2d");
      context.drawImage(image, x * image.naturalWidth, y * image.naturalHeight, 1, 1, 0, 0, 1, 1);
      return [...context.getImageData(0, 0, 1, 1).data];
    },
    [x, y],
  );
  const isNear = (colour) => COLOURS[colour].every((value, channel) => Math.abs(value - pixel[channel]) < 40);
  return Object.keys(COLOURS).find(isNear) ?? "other";
}

export async function coloursOf(images) {
  return Promise.all((await images.all()).map((image) => colourOf(image)));
}

/**
 * A medicine notebook as a phone held upright saves it: 4032x3024 pixels lying on their side, with
 * EXIF that says to turn them. Upright, its top left corner is red.
 */
export async function notebookPhoto(browser) {
  const page = await browser.newPage();
  const jpeg = Buffer.from(await page.evaluate(drawNotebook, COLOURS.red), "base64");
  await page.close();
  const buffer = Buffer.concat([jpeg.subarray(0, 2), exifSegment(), jpeg.subarray(2)]);
  return { name: "notebook.jpg", mimeType: "image/jpeg", buffer };
}

function drawNotebook(red) {
  const [width, height] = [4032, 3024];
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d", { willReadFrequently: true });
  context.translate(0, height);
  context.rotate(-Math.PI / 2);

  const light = context.createLinearGradient(0, 0, height, width);
  light.addColorStop(0, "#f2eee2");
  light.addColorStop(1, "#c9c4b4");
  context.fillStyle = light;
  context.fillRect(0, 0, height, width);
  context.fillStyle = `rgb(${red})`;
  context.fillRect(0, 0, 300, 300);
  context.fillStyle = "#222";
  context.font = "140px sans-serif";
  context.fillText("お薬手帳（訓練用）", 400, 220);
  context.font = "52px sans-serif";
  const medicines = ["アムロジピン錠 2.5mg", "ワルファリンK錠 0.5mg", "メトホルミン塩酸塩錠 250mg", "酸化マグネシウム錠 330mg"];
  for (let line = 0; line < 36; line++) {
    const y = 440 + line * 98;
    context.fillText(`${line + 1}) ${medicines[line % 4]}  1回${(line % 3) + 1}錠  1日2回 朝夕食後  28日分  みどり調剤薬局`, 160, y);
    context.fillRect(140, y + 24, 2740, 2);
  }

  // Sensor noise is what makes a real photo hard to compress. Seeded, so every run has the same.
  const pixels = context.getImageData(0, 0, width, height);
  const { data } = pixels;
  for (let at = 0, seed = 1; at < data.length; at += 4) {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    const grain = (seed >>> 27) - 16;
    data[at] += grain + ((seed >>> 20) & 7) - 4;
    data[at + 1] += grain;
    data[at + 2] += grain + ((seed >>> 16) & 7) - 4;
  }
  context.putImageData(pixels, 0, 0);
  return canvas.toDataURL("image/jpeg", 0.92).split(",")[1];
}

function exifSegment() {
  const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
  const make = Buffer.from(`${CAMERA_MAKE}\0`);
  const body = Buffer.concat([
    Buffer.from("Exif\0\0"),
    hex("4d4d 002a 00000008 0002"), // Big-endian TIFF with two entries.
    hex(`010f 0002 ${make.length.toString(16).padStart(8, "0")} 00000026`), // Make, stored at byte 38.
    hex("0112 0003 00000001 00060000"), // Orientation 6: turn a quarter clockwise.
    hex("00000000"),
    make,
  ]);
  return Buffer.concat([hex(`ffe1 ${(body.length + 2).toString(16).padStart(4, "0")}`), body]);
}
