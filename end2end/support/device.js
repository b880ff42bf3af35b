// What every browser in a test can do, whoever holds it.

import { setTimeout as after } from "node:timers/promises";
import { expect } from "@playwright/test";
import jsQR from "jsqr";
import { PNG } from "pngjs";

export const SCREENS = {
  phone: { width: 390, height: 844 },
  tablet: { width: 1080, height: 810 },
  desktop: { width: 1920, height: 1080 },
};

export const NOT_LIVE = /自動更新が止まっています。\d\d:\d\d 時点の表示です/;

export class Device {
  #errors = [];
  #expected = [];

  constructor(page, server) {
    this.page = page;
    this.context = page.context();
    this.server = server;
    this.context.on("weberror", (error) => this.#errors.push(`page error: ${error.error().message}`));
    this.context.on("console", (message) => {
      if (message.type() === "error") this.#errors.push(`${message.text()} at ${message.location().url}`);
    });
  }

  /** Chromium logs every refused or failed request as an error. */
  allowError(pattern) {
    this.#expected.push(pattern);
  }

  allowStatus(status) {
    this.allowError(new RegExp(`Failed to load resource: .* status of ${status}`));
    this.allowError(new RegExp(`^A bad HTTP response code \\(${status}\\) was received when fetching the script`));
  }

  allowNetworkErrors() {
    this.allowError(/Failed to load resource: net::ERR_/);
    // Its words when the request was for the service worker, which a page installs just after it opens.
    this.allowError(/^An unknown error occurred when fetching the script/);
  }

  unexpectedErrors() {
    return this.#errors.filter((error) => !this.#expected.some((pattern) => pattern.test(error)));
  }

  async open(address) {
    const response = await this.page.goto(this.server.url(address));
    await this.ready();
    return response;
  }

  async reload() {
    await this.page.reload();
    await this.ready();
  }

  /** Pages with plain forms have no #app, and are ready once loaded. */
  async ready() {
    await this.page.waitForLoadState();
    await expect(this.page.locator("#app:not([data-hydrated])")).toHaveCount(0);
    // Leaving the demo's front page while its frames load would abort their downloads.
    for (const frame of await this.page.locator("iframe:visible").all()) {
      await expect(frame.contentFrame().locator("#app[data-hydrated], body > main").first()).toBeAttached();
    }
  }

  get main() {
    return this.page.getByRole("main");
  }

  get title() {
    return this.page.getByRole("heading", { level: 1 });
  }

  get problem() {
    return this.main.getByRole("alert");
  }

  get dialog() {
    return this.page.getByRole("dialog");
  }

  get drillBanner() {
    return this.page.getByRole("complementary", { name: "訓練" });
  }

  get linkStatus() {
    return this.page.locator("[data-link]");
  }

  button(name, within = this.page) {
    return within.getByRole("button", { name, exact: true });
  }

  link(name) {
    return this.page.getByRole("link", { name });
  }

  async press(name, within) {
    await this.button(name, within).click();
  }

  /** Presses a button that loads a page, even at the same address. */
  async send(name, within) {
    await this.#loadBy(this.button(name, within));
  }

  async follow(name, within = this.page) {
    await this.#loadBy(within.getByRole("link", { name }));
  }

  async #loadBy(control) {
    await Promise.all([this.page.waitForEvent("load"), control.click()]);
    await this.ready();
  }

  /** Fills a plain form. Each key is a label without its hint; a choice is the start of its option. */
  async fillIn(fields) {
    for (const [label, value] of Object.entries(fields)) {
      const control = this.main.getByLabel(new RegExp(`^${label}`));
      if (await control.evaluate((element) => element instanceof HTMLSelectElement)) {
        await control.selectOption(await control.locator("option", { hasText: new RegExp(`^${value}`) }).getAttribute("value"));
      } else await control.fill(value);
    }
  }

  /** What a plain form says it has done. */
  get news() {
    return this.main.getByRole("status");
  }

  tableRows(name) {
    return this.main.getByRole("group", { name, exact: true }).locator("tbody tr");
  }

  /** Prints on the paper that the page asks for, and gives each sheet's size in millimetres. */
  async printedSheets() {
    const pdf = (await this.page.pdf({ preferCSSPageSize: true })).toString("latin1");
    const boxes = [...pdf.matchAll(/\/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]/g)];
    return boxes.map(([, ...points]) => points.map((side) => Math.round((side / 72) * 25.4)));
  }

  /** The value beside a label, such as 主訴 or 脈拍. */
  fact(label) {
    return this.main.locator(`dt:text-is("${label}") + dd`);
  }

  /** The card whose heading starts with `heading`. */
  section(heading) {
    return this.main.locator("section").filter({ has: this.page.getByRole("heading", { name: new RegExp(`^${heading}`) }) });
  }

  /** A box for a question, a reply or a note. */
  lineBox(label) {
    return this.page.getByRole("textbox", { name: label, exact: true });
  }

  /** Where this crew or hospital stands with the case that is open. */
  get standing() {
    return this.main.locator(".response-standing");
  }

  /** The hospitals notified, each with its answer. */
  get recipients() {
    return this.main.getByRole("listitem").filter({ has: this.page.locator(".standing") });
  }

  recipient(hospital) {
    return this.recipients.filter({ hasText: hospital });
  }

  answerOf(hospital) {
    return this.recipient(hospital).locator(".standing .tag");
  }

  /** A hospital's card on the availability board. */
  loadOf(hospital) {
    return this.main.locator(".loads > li").filter({ hasText: hospital });
  }

  async expectLive() {
    await expect(this.linkStatus).toHaveText("自動更新中");
  }

  /** What floats over the page until someone deals with it. */
  get banner() {
    return this.page.locator(".banners").getByRole("alert");
  }

  async acknowledge() {
    await this.press("確認", this.banner);
  }

  /** Before a page is opened: counts the tones that it plays, and takes charge of its clock. */
  async listen() {
    await this.context.clock.install();
    await this.context.addInitScript(() => {
      window.tones = 0;
      const { start } = OscillatorNode.prototype;
      OscillatorNode.prototype.start = function (...when) {
        window.tones++;
        return start.apply(this, when);
      };
    });
  }

  tones() {
    return this.page.evaluate(() => window.tones);
  }

  /** Runs the page's clock through one round of ringing. */
  async #isRinging() {
    const before = await this.tones();
    await this.context.clock.runFor(3500);
    return (await this.tones()) > before;
  }

  async expectRinging() {
    await expect.poll(() => this.#isRinging(), "ringing").toBe(true);
    expect(await this.#isRinging(), "still ringing").toBe(true);
  }

  async expectQuiet() {
    expect(await this.#isRinging(), "ringing").toBe(false);
  }

  /** Skips the page's clock over its waits between retries, until `check` passes. */
  async hurryUntil(check) {
    await expect(async () => {
      await this.context.clock.fastForward(9000);
      await check(expect.configure({ timeout: 1000 }));
    }).toPass({ timeout: 30_000, intervals: [0] });
  }

  /** Types into the focused field through an IME, one reading after another, and leaves it unconverted. */
  async compose(...readings) {
    const session = await this.context.newCDPSession(this.page);
    for (const text of readings) {
      await session.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length });
    }
    return {
      /** The Enter that ends a conversion. */
      commit: async (text) => {
        const enter = { key: "Enter", code: "Enter" };
        await session.send("Input.dispatchKeyEvent", { type: "rawKeyDown", ...enter, windowsVirtualKeyCode: 229 });
        await session.send("Input.insertText", { text });
        await session.send("Input.dispatchKeyEvent", { type: "keyUp", ...enter, windowsVirtualKeyCode: 13 });
      },
    };
  }

  /** The manifest as Chromium reads it, and what would stop it from installing the page. */
  async installability() {
    const session = await this.context.newCDPSession(this.page);
    const { data, errors } = await session.send("Page.getAppManifest");
    const { installabilityErrors } = await session.send("Page.getInstallabilityErrors");
    // Every context that Playwright makes is a private window.
    const obstacles = installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito");
    return { manifest: JSON.parse(data), problems: [...errors, ...obstacles] };
  }

  /** Returns a function that tells whether the page has stayed loaded since. */
  async watchForReload() {
    await this.page.evaluate(() => (window.stillLoaded = true));
    return () => this.page.evaluate(() => window.stillLoaded === true);
  }

  /** Reads a QR code from its pixels, as a camera would. */
  async scan(label) {
    const { data, width, height } = PNG.sync.read(await this.page.getByRole("img", { name: label }).screenshot());
    const code = jsQR(new Uint8ClampedArray(data), width, height);
    expect(code, `${label} can be read`).not.toBeNull();
    return code.data;
  }

  /** Keeps matching requests waiting. Returns the function that lets them go. */
  async holdRequests(pattern) {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    await this.context.route(pattern, (route) => released.then(() => route.fallback()));
    return release;
  }

  /** Fails matching requests. Returns the function that mends the connection. */
  async failRequests(pattern) {
    this.allowNetworkErrors();
    const fail = (route) => route.abort();
    await this.context.route(pattern, fail);
    return () => this.context.unroute(pattern, fail);
  }

  /** Lets the next matching request reach the server, and loses the reply. */
  async loseNextReply(pattern) {
    this.allowNetworkErrors();
    const lost = {};
    const lose = async (route) => {
      lost.status = (await route.fetch()).status();
      await route.abort();
    };
    await this.context.route(pattern, lose, { times: 1 });
    return lost;
  }

  /** Requests an address with this device's cookies. */
  fetch(address) {
    return this.context.request.get(this.server.url(address));
  }

  /** Returns a function that gives all the HTML, JSON and stream text received from now on. */
  async recordTraffic() {
    const bodies = [];
    this.context.on("response", (response) => {
      // A redirect has no body, nor has a request that was cut short.
      if (/html|json/.test(response.headers()["content-type"])) bodies.push(response.text().catch(() => ""));
    });
    // A stream never finishes, so Playwright has no body for it.
    const streamed = [];
    const keep = (base64) => streamed.push(Buffer.from(base64 ?? "", "base64"));
    const session = await this.context.newCDPSession(this.page);
    session.on("Network.dataReceived", ({ data }) => keep(data));
    session.on("Network.responseReceived", ({ requestId, response }) => {
      if (response.mimeType !== "text/event-stream") return;
      session.send("Network.streamResourceContent", { requestId }).then(
        ({ bufferedData }) => keep(bufferedData),
        () => {},
      );
    });
    await session.send("Network.enable");
    return async () => {
      // Playwright waits for ever for a body that a reload overtook.
      const overtaken = after(10_000, "", { ref: false });
      const replies = await Promise.all(bodies.map((body) => Promise.race([body, overtaken])));
      return { replies: replies.join("\n"), stream: Buffer.concat(streamed).toString() };
    };
  }
}
