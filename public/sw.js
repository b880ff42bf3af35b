// The service worker: opens the crew's form with no network, and shows pushed alerts.
// It knows no release. It keeps the last form that loaded together with the files that it names, so
// page and code always match. It never stores patient content, and never touches /api.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

const CACHE = "hanso";
/** On a weak signal, the kept form is better than a long wait. */
const PATIENCE_MS = 2500;

/** @param {URL} url */
const isCrewForm = (url) => /^\/c\/[\w-]+$/.test(url.pathname);

/**
 * Stores the files first and the page last, so that a page is never kept without them.
 * @param {string} path
 * @param {Response} response
 */
async function keep(path, response) {
  const cache = await caches.open(CACHE);
  // The QR code was replaced.
  if (response.status === 403) await cache.delete(path);
  if (!response.ok) return;
  const files = new Set((await response.clone().text()).match(/\/assets\/\w+\/[\w.-]+/g));
  await Promise.all([...files].map(async (file) => (await cache.match(file, { ignoreVary: true })) ?? cache.add(file)));
  await cache.put(path, response);
  for (const request of await cache.keys()) {
    const { pathname } = new URL(request.url);
    if (pathname !== path && !files.has(pathname)) await cache.delete(request);
  }
}

/**
 * @param {FetchEvent} event
 * @param {string} path
 * @returns {Promise<Response>}
 */
async function openForm(event, path) {
  const fresh = fetch(event.request);
  event.waitUntil(fresh.then((response) => keep(path, response.clone())).catch(() => {}));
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

// The first visit loaded before this worker existed, so the page asks to be kept.
worker.addEventListener("message", (event) => {
  const url = new URL(String(event.data), worker.origin);
  const keepOnce = async () =>
    (await caches.match(url.pathname, { ignoreVary: true })) ?? keep(url.pathname, await fetch(url.pathname));
  if (isCrewForm(url)) event.waitUntil(keepOnce().catch(() => {}));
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
