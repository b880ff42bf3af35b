import { photoStore } from "./photo-store.js";

const TARGET_BYTES = 400_000;
/** An area, not an edge, so that a long ECG strip keeps its detail. */
const MOST_PIXELS = 3_200_000;
const LONGEST_EDGE = 4096;
/** An upload that has not moved for this long has lost its signal. */
const STALL_MS = 20_000;

/** Photos are shrunk one at a time, because phones run out of canvas memory. */
let shrinking = Promise.resolve();

/** @type {Map<string, string>} */
const addresses = new Map();
/** @type {Map<string, XMLHttpRequest>} */
const uploads = new Map();

/**
 * @param {HTMLImageElement} image
 * @param {number} scale
 * @param {number} quality
 * @returns {Promise<Blob>}
 */
async function encode(image, scale, quality) {
  const canvas = document.createElement("canvas");
  canvas.width = Math.max(1, Math.round(image.naturalWidth * scale));
  canvas.height = Math.max(1, Math.round(image.naturalHeight * scale));
  const context = canvas.getContext("2d");
  if (!context) throw new Error("no canvas");
  // JPEG would turn transparency black.
  context.fillStyle = "white";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.imageSmoothingQuality = "high";
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  /** @type {Blob | null} */
  const blob = await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", quality));
  canvas.width = 0;
  if (!blob) throw new Error("could not encode");
  return blob;
}

/**
 * Gives up quality before size, since small print needs pixels. The browser applies EXIF rotation.
 * @param {File} file
 * @returns {Promise<ArrayBuffer>}
 */
async function shrink(file) {
  const image = new Image();
  image.src = URL.createObjectURL(file);
  try {
    await image.decode();
    const { naturalWidth: width, naturalHeight: height } = image;
    let scale = Math.min(1, Math.sqrt(MOST_PIXELS / (width * height)), LONGEST_EDGE / Math.max(width, height));
    for (let quality = 80; ; ) {
      const blob = await encode(image, scale, quality / 100);
      if (blob.size <= TARGET_BYTES) return await blob.arrayBuffer();
      if (quality > 50) quality -= 15;
      else scale *= 0.85;
    }
  } finally {
    URL.revokeObjectURL(image.src);
  }
}

/**
 * @param {string} id
 * @param {File} file
 * @returns {Promise<void>}
 */
export function keepPhoto(id, file) {
  const kept = shrinking.then(async () => photoStore.put(id, await shrink(file)));
  shrinking = kept.catch(() => {});
  return kept;
}

/**
 * @param {string} id
 * @returns {Promise<string | undefined>}
 */
export async function photoAddress(id) {
  const bytes = await photoStore.get(id);
  if (bytes && !addresses.has(id)) addresses.set(id, URL.createObjectURL(new Blob([bytes], { type: "image/jpeg" })));
  return addresses.get(id);
}

/**
 * @param {string} id
 * @param {string} address
 * @param {string} bearer
 * @param {(percent: number) => void} onProgress
 * @returns {Promise<string | undefined>} the reply, "" if none came, or nothing if the photo is gone
 */
export async function uploadPhoto(id, address, bearer, onProgress) {
  const bytes = await photoStore.get(id);
  if (!bytes) return undefined;
  // fetch cannot report an upload's progress.
  const request = new XMLHttpRequest();
  // After 登録 a photo goes to the case, and its copy for the draft would only share a weak signal.
  uploads.get(id)?.abort();
  uploads.set(id, request);
  const abortIfStalled = () => setTimeout(() => request.abort(), STALL_MS);
  let stall = abortIfStalled();
  request.upload.onprogress = ({ loaded }) => {
    clearTimeout(stall);
    stall = abortIfStalled();
    onProgress(Math.floor((100 * loaded) / bytes.byteLength));
  };
  await new Promise((resolve) => {
    request.onloadend = resolve;
    request.open("POST", address);
    request.setRequestHeader("authorization", `Bearer ${bearer}`);
    request.setRequestHeader("content-type", "image/jpeg");
    request.send(bytes);
  });
  clearTimeout(stall);
  request.upload.onprogress = null;
  if (uploads.get(id) === request) uploads.delete(id);
  return request.responseText;
}

/** @param {string} id */
export function forgetPhoto(id) {
  photoStore.remove(id);
  URL.revokeObjectURL(addresses.get(id) ?? "");
  addresses.delete(id);
}

/** @param {string[]} ids */
export function forgetPhotosExcept(ids) {
  void photoStore.leftovers().then((stored) => stored.filter((id) => !ids.includes(id)).forEach(forgetPhoto));
}
