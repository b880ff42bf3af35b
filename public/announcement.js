// Keeps the operator's announcement current. It asks rather than listens, because many pages have
// neither a stream nor WebAssembly.

const ASK_EVERY_MS = 30_000;

const banner = /** @type {HTMLElement} */ (document.getElementById("announcement"));

/** @param {{ text: string, ends_at: number } | null} announcement */
function show(announcement) {
  const line = /** @type {Element} */ (banner.lastElementChild);
  const text = announcement?.text ?? "";
  // Setting the same text again would have a screen reader repeat it.
  if (line.textContent !== text) line.textContent = text;
  banner.dataset.endsAt = String(announcement?.ends_at ?? 0);
  banner.hidden = !announcement;
}

/** @returns {Promise<boolean>} whether the server answered */
async function ask() {
  if (!navigator.onLine) return false;
  const response = await fetch("/api/v1/announcement", { signal: AbortSignal.timeout(ASK_EVERY_MS / 2) });
  if (response.ok) show(await response.json());
  return response.ok;
}

/** While the server is down the announcement stays, since it may say why. */
async function refresh() {
  if (document.hidden) return;
  const hasAnswer = await ask().catch(() => false);
  if (!hasAnswer && Number(banner.dataset.endsAt) < Date.now()) show(null);
}

setInterval(refresh, ASK_EVERY_MS);
addEventListener("online", refresh);
addEventListener("pageshow", (event) => event.persisted && refresh());
document.addEventListener("visibilitychange", refresh);
// The service worker may have kept this page since before the announcement ended.
if (!banner.hidden) void refresh();
