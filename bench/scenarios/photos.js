// Delivery while photos are uploaded without pause.

import { deliveryDuring } from "../load/background.js";
import { turnOf } from "../load/registrations.js";
import { withBrowser } from "../rig/browser.js";
import { newId } from "../rig/http.js";
import { NATIONAL } from "../setup/plan.js";

const UPLOADERS = 4;

/** Runs in the browser. A grainy page of print, shrunk as the crew's form would: 3.2 megapixels in 400 KB. */
function drawPhoto() {
  const [width, height, mostBytes] = [2064, 1548, 400_000];
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));
  context.fillStyle = "#e4dfd0";
  context.fillRect(0, 0, width, height);
  context.fillStyle = "#222";
  context.font = "36px sans-serif";
  for (let y = 80; y < height; y += 70) context.fillText(`${y}) Amlodipine 2.5 mg, twice a day, 28 days`, 100, y);
  const pixels = context.getImageData(0, 0, width, height);
  for (let at = 0, seed = 1; at < pixels.data.length; at += 4) {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    for (let channel = 0; channel < 3; channel++) pixels.data[at + channel] += (seed >>> 28) - 8;
  }
  context.putImageData(pixels, 0, 0);
  for (let quality = 0.8; quality > 0; quality -= 0.02) {
    const base64 = canvas.toDataURL("image/jpeg", quality).split(",")[1];
    if (base64.length * 0.75 <= mostBytes) return base64;
  }
  throw new Error("The photo could not be made small enough.");
}

/** @param {import("../rig/rig.js").Rig} rig */
export async function photos(rig) {
  const drawn = await withBrowser(async (browser) => (await browser.newPage()).evaluate(drawPhoto));
  const photo = Buffer.from(drawn, "base64");
  await rig.fleet.resize(NATIONAL.streams);
  const { p50, p99, served } = await deliveryDuring(rig, UPLOADERS, (nth) => {
    const headers = { authorization: `Bearer ${turnOf(rig.fleet.areas, nth).crew.token}` };
    return rig.server.client.send(`/api/v1/crew/drafts/${newId()}/photos/${newId()}`, photo, { headers });
  });
  return {
    delivery_p50_ms_photos: p50,
    delivery_p99_ms_photos: p99,
    photos_served: served,
    photo_kb: photo.length / 1000,
  };
}
