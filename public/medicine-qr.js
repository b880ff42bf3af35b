// お薬QR's reader, fetched when it is first wanted. It turns pictures into pixels for the program in crates/qr,
// and keeps nothing about a patient.

/** Enough for a row of dense symbols, and well within what iOS lets a canvas have. */
const MOST_PIXELS = 6_000_000;

/**
 * @typedef {object} Program
 * @property {(grey: Uint8Array, width: number) => string} scan
 * @property {(request: string, shiftJis: (bytes: Uint8Array) => string) => string | undefined} offer
 */

/** @type {Promise<Program> | undefined} */
let loading;
let failures = 0;

/** @returns {Promise<Program>} */
async function load() {
  // A browser remembers an import that failed, so each new try needs a new address.
  const address = new URL(failures ? `qr.js?${failures}` : "qr.js", import.meta.url);
  try {
    const program = await import(address.href);
    await program.default();
    return program;
  } catch (error) {
    failures++;
    loading = undefined;
    throw error;
  }
}

/** Fetches the program, and asks the service worker to keep it. */
export async function prepare() {
  const program = await (loading ??= load());
  void navigator.serviceWorker?.ready.then(({ active }) => active?.postMessage(import.meta.url));
  return program;
}

/**
 * @param {File} file
 * @returns {Promise<[Uint8Array, number]>} a byte for each pixel, and the width
 */
async function greyOf(file) {
  const [image, canvas] = [new Image(), document.createElement("canvas")];
  image.src = URL.createObjectURL(file);
  try {
    await image.decode();
    const scale = Math.min(1, Math.sqrt(MOST_PIXELS / (image.naturalWidth * image.naturalHeight)));
    const [width, height] = [Math.ceil(image.naturalWidth * scale), Math.ceil(image.naturalHeight * scale)];
    const context = Object.assign(canvas, { width, height }).getContext("2d", { willReadFrequently: true });
    if (!context) throw new Error("no canvas");
    // Transparency would read as black.
    context.fillStyle = "white";
    context.fillRect(0, 0, width, height);
    context.imageSmoothingQuality = "high";
    context.drawImage(image, 0, 0, width, height);
    const { data } = context.getImageData(0, 0, width, height);
    const grey = new Uint8Array(width * height);
    for (let at = 0; at < grey.length; at++) grey[at] = (data[4 * at] + 2 * data[4 * at + 1] + data[4 * at + 2]) >> 2;
    return [grey, width];
  } finally {
    URL.revokeObjectURL(image.src);
    // Frees its memory now. Phones have little for canvases.
    canvas.width = 0;
  }
}

/**
 * Adds the pictures' symbols to the earlier ones. All but `files` and `now` are JSON, as are `symbols` and `offer`.
 * @param {{ files: File[], earlier: string, form: string, now: number }} request
 * @returns {Promise<{ symbols: string, offer: string | undefined, problem: string }>}
 */
export async function read({ files, earlier, form, now }) {
  const program = await prepare();
  /** @type {unknown[]} */
  const symbols = JSON.parse(earlier || "[]");
  const problems = new Set();
  for (const file of files) {
    try {
      const found = JSON.parse(program.scan(...(await greyOf(file))));
      if (!found.length) problems.add("QRコードが見つからない写真があります。近づいて、影や反射を避けて撮り直してください。");
      symbols.push(...found);
    } catch {
      problems.add("読み込めない写真があります。撮り直してください。");
    }
  }
  const choices = document.querySelectorAll("select[name=usual_hospital] option, input[name=usual_hospital]");
  const hospitals = [...choices].map((choice) => choice.getAttribute("value") ?? "");
  const request = JSON.stringify({ symbols, form: JSON.parse(form), hospitals, now });
  const offer = program.offer(request, (bytes) => new TextDecoder("shift_jis").decode(bytes));
  return { symbols: JSON.stringify(symbols), offer, problem: [...problems].join("") };
}
