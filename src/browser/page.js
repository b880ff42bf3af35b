/** @returns {string} */
export function randomId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/**
 * Calls `wake` when the page is shown again or the network returns.
 * @param {() => void} wake
 * @param {AbortSignal} signal stops listening
 */
export function onWake(wake, signal) {
  addEventListener("online", wake, { signal });
  addEventListener("pageshow", (event) => event.persisted && wake(), { signal });
  document.addEventListener("visibilitychange", () => document.hidden || wake(), { signal });
}

/**
 * @param {number} ms
 * @returns {Promise<void>}
 */
export async function pause(ms) {
  const listening = new AbortController();
  await new Promise((resolve) => {
    setTimeout(resolve, ms);
    onWake(() => resolve(undefined), listening.signal);
    addEventListener("hanso:end-pauses", resolve, { signal: listening.signal });
  });
  listening.abort();
}

/** @param {string} id */
export function focus(id) {
  requestAnimationFrame(() => {
    const element = document.getElementById(id);
    const fold = element?.closest("details");
    if (fold) fold.open = true;
    const target = element instanceof HTMLFieldSetElement ? element.querySelector("input") : element;
    target?.focus({ preventScroll: true });
    element?.scrollIntoView({ block: "center" });
  });
}

/** @returns {Promise<string | undefined>} JSON with latitude and longitude */
export function currentPosition() {
  return new Promise((resolve) => {
    if (!navigator.geolocation) return resolve(undefined);
    navigator.geolocation.getCurrentPosition(
      ({ coords: { latitude, longitude } }) => resolve(JSON.stringify({ latitude, longitude })),
      () => resolve(undefined),
      { enableHighAccuracy: true, maximumAge: 60_000, timeout: 20_000 },
    );
  });
}

export function endPauses() {
  dispatchEvent(new Event("hanso:end-pauses"));
}

/**
 * @param {string} text
 * @returns {Promise<boolean>}
 */
export async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
