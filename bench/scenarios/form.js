// The crew's form on a slow phone with a weak signal, on a first visit and a second.

import { withBrowser } from "../rig/browser.js";
import { openSlowLink } from "../rig/slow-link.js";
import { percentile, progress, until } from "../rig/timing.js";
import { areasOf } from "../setup/plan.js";

const CPU_SLOWDOWN = 4;
const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true, locale: "ja-JP" };
const PATIENCE_MS = 30_000;
const TYPED = "5";

/** Runs in the page before anything else. It tells us of each moment through `report`. */
function watchPage() {
  const mark = (/** @type {string} */ name) => Reflect.get(window, "report")(`${name} ${performance.now()}`);
  const isTextField = (/** @type {HTMLInputElement} */ input) => input.type === "text" && input.checkVisibility();
  const focusOncePainted = () => {
    const hasPainted = performance.getEntriesByName("first-contentful-paint").length > 0;
    const field = hasPainted && [...document.querySelectorAll("input")].find(isTextField);
    if (!field) return void requestAnimationFrame(focusOncePainted);
    field.addEventListener("input", () => mark("typed"), { once: true });
    field.focus();
    mark("painted");
  };
  focusOncePainted();
  const hydration = { subtree: true, attributeFilter: ["data-hydrated"] };
  new MutationObserver(() => mark("hydrated")).observe(document, hydration);
}

/**
 * Opens the form in a new tab, and types as soon as it can. Times are from the start of navigation.
 * @param {import("@playwright/test").BrowserContext} context
 * @param {string} url
 */
async function visit(context, url) {
  const page = await context.newPage();
  const devtools = await context.newCDPSession(page);
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: CPU_SLOWDOWN });
  // Playwright's own scripts would run at the slowed speed too, so none goes into the page until it is timed.
  /** @type {Record<string, number>} */
  const moments = {};
  devtools.on("Runtime.bindingCalled", ({ name, payload }) => {
    if (name !== "report") return;
    const [moment, ms] = payload.split(" ");
    moments[moment] = Number(ms);
    if (moment === "painted") void devtools.send("Input.insertText", { text: TYPED });
  });
  await devtools.send("Runtime.enable");
  await devtools.send("Runtime.addBinding", { name: "report" });
  await page.addInitScript(watchPage);
  await page.goto(url, { waitUntil: "commit" });
  await until("the form to be typed in and hydrated", PATIENCE_MS, () => moments.typed && moments.hydrated);

  const { painted: shown, typed: typable, hydrated } = moments;
  const field = page.locator("input:focus");
  if ((await field.inputValue()) !== TYPED) throw new Error("The form did not keep what was typed.");
  // Or the next visit would begin with a draft.
  await field.clear();
  return { page, shown, typable, hydrated };
}

/** @param {import("../rig/rig.js").Rig} rig */
export async function form({ server, country, fleet, gateway, lengths }) {
  await fleet.closeAll();
  await gateway.drained();
  const link = await openSlowLink(server.port);
  const url = `${link.origin}/c/${areasOf(country)[0].crews[0].token}`;

  const phones = await withBrowser(async (browser) => {
    const phones = [];
    for (let nth = 0; nth < lengths.repeats; nth++) {
      const context = await browser.newContext(PHONE);
      const cold = await visit(context, url);
      const isKept = () => cold.page.evaluate(async (url) => !!(await caches.match(url, { ignoreVary: true })), url);
      await until("the service worker to keep the form", PATIENCE_MS, isKept);
      await until("the link to be idle", PATIENCE_MS, link.isIdle);
      await cold.page.close();
      const warm = await visit(context, url);
      await context.close();
      phones.push({ cold, warm });
      const [typable, first, second] = [cold.typable, cold.hydrated, warm.hydrated].map(Math.round);
      progress(`Typed at ${typable} ms; hydrated at ${first} ms cold, ${second} ms warm`);
    }
    return phones;
  }).finally(link.close);

  return {
    form_painted_ms: percentile(
      phones.map(({ cold }) => cold.shown),
      50,
    ),
    form_typable_ms: percentile(
      phones.map(({ cold }) => cold.typable),
      50,
    ),
    form_hydrated_cold_ms: percentile(
      phones.map(({ cold }) => cold.hydrated),
      50,
    ),
    form_hydrated_warm_ms: percentile(
      phones.map(({ warm }) => warm.hydrated),
      50,
    ),
  };
}
