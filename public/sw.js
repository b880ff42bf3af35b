// The service worker: opens the crew's form with no network, and shows pushed alerts.
// It knows no release. It keeps the last ambulance's pages with the files that they name, so
// page and code always match. It never stores patient content, and never touches /api.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

const CACHE = "hanso";
/** On a weak signal, the kept form is better than a long wait. */
const PATIENCE_MS = 2500;
/** Fetching ahead waits this long, so that it does not compete with the form that is opening. */
const AHEAD_AFTER_MS = 1500;

/** お薬QR's reader. No page names it: it is kept once it has been used. */
const READER = ["medicine-qr.js", "qr.js", "qr_bg.wasm"];

/** @param {string} path */
const folderOf = (path) => path.replace(/[^/]*$/, "");

/** @param {string} path */
const isReader = (path) => path.startsWith("/assets/") && READER.includes(path.slice(folderOf(path).length));

/** @param {URL} url */
const isCrewForm = (url) => /^\/c\/[\w-]+(\/scene)?$/.test(url.pathname);

/** @param {Response | undefined} page */
const filesOf = async (page) => (await page?.clone().text())?.match(/\/assets\/\w+\/[\w.-]+/g) ?? [];

/** Pages are kept one at a time, so that tidying up after one cannot remove another's files. */
let keeping = Promise.resolve();

/**
 * @param {string} path
 * @param {Response} response
 * @returns {Promise<void>}
 */
function keep(path, response) {
  keeping = keeping.then(() => store(path, response)).catch(() => {});
  return keeping;
}

/**
 * Stores the files first and the page last, so that a page is never kept without them.
 * @param {string} path
 * @param {Response} response
 */
async function store(path, response) {
  const cache = await caches.open(CACHE);
  const kept = (/** @type {string} */ key) => cache.match(key, { ignoreVary: true });
  // The QR code was replaced.
  if (response.status === 403) await cache.delete(path);
  if (!response.ok) return;
  await Promise.all([...new Set(await filesOf(response))].map(async (file) => (await kept(file)) ?? cache.add(file)));
  await cache.put(path, response);

  const form = path.replace(/\/scene$/, "");
  const wanted = new Set([form, `${form}/scene`]);
  for (const page of [...wanted]) for (const file of await filesOf(await kept(page))) wanted.add(file);
  const paths = (await cache.keys()).map((request) => new URL(request.url).pathname);
  for (const old of paths) if (!wanted.has(old) && !isReader(old)) await cache.delete(old, { ignoreVary: true, ignoreSearch: true });

  // A phone that has the reader gets each new release's. The old one stays until then, as the reminder.
  const [file] = await filesOf(await kept(form));
  if (!file || !paths.some(isReader)) return;
  await storeReader(folderOf(file));
  for (const old of paths) if (isReader(old) && folderOf(old) !== folderOf(file)) await cache.delete(old, { ignoreVary: true });
}

/**
 * Stores all of one release's reader, or none of it.
 * @param {string} folder
 */
async function storeReader(folder) {
  const [cache, files] = [await caches.open(CACHE), READER.map((name) => folder + name)];
  const kept = await Promise.all(files.map((file) => cache.match(file, { ignoreVary: true })));
  if (!kept.every(Boolean)) await cache.addAll(files);
}

/**
 * The mass-casualty page is fetched ahead, since a scene may have no signal. That waits for a
 * second visit or an open incident, to keep the first visit small.
 * @param {string} path of a page that was just kept
 */
async function keepScenePage(path) {
  if (path.endsWith("/scene")) return;
  await new Promise((resolve) => setTimeout(resolve, AHEAD_AFTER_MS));
  await keep(`${path}/scene`, await fetch(`${path}/scene`));
}

/**
 * @param {string} path
 * @returns {Promise<boolean>} false if it is worth another try
 */
async function keepOnce(path) {
  const kept = (/** @type {string} */ key) => caches.match(key, { ignoreVary: true });
  if (!(await kept(path))) {
    // The browser has just loaded it, and a second download would be a tenth of the first visit.
    const page = await fetch(path, { cache: "force-cache" });
    await keep(path, page);
    if (page.status === 403) return true;
  }
  const form = await kept(path);
  if (!form) return false;
  const hasIncident = !path.endsWith("/scene") && (await form.text()).includes("data-keep-now");
  if (!hasIncident || (await kept(`${path}/scene`))) return true;
  await keepScenePage(path);
  return Boolean(await kept(`${path}/scene`));
}

/**
 * @param {FetchEvent} event
 * @param {string} path
 * @returns {Promise<Response>}
 */
async function openForm(event, path) {
  const fresh = fetch(event.request);
  const keepBoth = async (/** @type {Response} */ response) => {
    await keep(path, response.clone());
    if (response.ok) await keepScenePage(path);
  };
  event.waitUntil(fresh.then(keepBoth).catch(() => {}));
  const kept = await caches.match(path, { ignoreVary: true }).catch(() => undefined);
  if (!kept) return fresh;
  /** @type {Promise<Response>} */
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept));
  return Promise.race([fresh.then((response) => (response.status >= 500 ? kept : response)).catch(() => kept), late]);
}

worker.addEventListener("install", () => void worker.skipWaiting());
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("fetch", (event) => {
  const url = new URL(event.request.url);
  if (event.request.mode === "navigate" && isCrewForm(url)) {
    event.respondWith(openForm(event, url.pathname));
  } else if (url.pathname.startsWith("/assets/")) {
    const kept = caches.match(url.pathname, { ignoreVary: true }).catch(() => undefined);
    event.respondWith(kept.then((response) => response ?? fetch(event.request)));
  }
});

// The first visit loaded before this worker existed, so the page asks to be kept. So does the reader.
worker.addEventListener("message", (event) => {
  const url = new URL(String(event.data), worker.origin);
  if (isReader(url.pathname)) event.waitUntil((keeping = keeping.then(() => storeReader(folderOf(url.pathname))).catch(() => {})));
  const settled = isCrewForm(url) ? keepOnce(url.pathname).catch(() => false) : Promise.resolve(true);
  // An earlier release's page sends no port.
  event.waitUntil(settled.then((isSettled) => event.ports[0]?.postMessage(isSettled)));
});

// iOS ends a subscription whose pushes show nothing, so every push shows a notification.
worker.addEventListener("push", (event) => {
  /** @type {{ title: string, body: string, address: string }} */
  const { title, body, address } = event.data?.json() ?? { title: "Hanso", body: "", address: "/home" };
  const options = { body, tag: address, data: address, lang: "ja", renotify: true, requireInteraction: true };
  event.waitUntil(worker.registration.showNotification(title, options));
});

worker.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(worker.clients.openWindow(event.notification.data));
});
