// A browser that is not Chromium: WebKit, or Firefox with ENGINE=firefox. WebDriver has no locators
// that wait, so each action here is tried until it works.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect } from "@playwright/test";
import jsQR from "jsqr";
import { PNG } from "pngjs";
import { By } from "selenium-webdriver";
import { startFirefox } from "./firefox.js";
import { startWebKit } from "./webkit.js";

export const ENGINE = process.env.ENGINE ?? "webkit";
const START = { webkit: startWebKit, firefox: startFirefox };
const PATIENCE = { timeout: 30_000, intervals: [200] };

export class Engine {
  #children = [];
  #driver;
  #folder;

  async start() {
    if (!START[ENGINE]) throw new Error("ENGINE must be webkit or firefox.");
    this.#folder = await mkdtemp(path.join(tmpdir(), "hanso-engine-"));
    this.#driver = await START[ENGINE](this.#launch.bind(this), this.#folder);
    await this.#driver.getSession();
  }

  /** In a process group of its own, so that the browser's helpers end with it. */
  async #launch(program, args, env) {
    const options = { detached: true, stdio: ["ignore", "pipe", "ignore"], env: { ...process.env, HOME: this.#folder, ...env } };
    const child = spawn(program, args, options);
    await once(child, "spawn");
    child.stdout.resume();
    this.#children.unshift(child);
    return child;
  }

  async stop() {
    for (const child of this.#children) {
      if (child.exitCode !== null || child.signalCode) continue;
      process.kill(-child.pid, "SIGTERM");
      await once(child, "exit");
    }
    if (this.#folder) await rm(this.#folder, { recursive: true, force: true, maxRetries: 5 });
  }

  async open(url) {
    await this.#driver.get(url);
    await this.expectText("#app:not([data-hydrated])").toBe("");
  }

  evaluate(script, ...args) {
    return this.#driver.executeScript(script, ...args);
  }

  /** Polls the text of everything that matches. */
  expectText(css) {
    const read = (css) => [...document.querySelectorAll(css)].map((element) => element.textContent.trim()).join("\n");
    return expect.poll(() => this.evaluate(read, css), { message: css, ...PATIENCE });
  }

  /** Acts on the first match that is shown, and that has exactly this text if any is given. */
  async #act(css, text, action) {
    const find = (css, text) => {
      const fits = (element) => element.getClientRects().length && !element.disabled && (!text || element.textContent.trim() === text);
      const found = [...document.querySelectorAll(css)].find(fits);
      // Clear of the bars at the top and bottom.
      found?.scrollIntoView({ block: "center" });
      return found ?? null;
    };
    await expect(async () => {
      const element = await this.evaluate(find, css, text);
      if (!element) throw new Error(`Nothing on the page is ${css} ${text}`);
      // WebKit's errors have a name and no message.
      await action(element).catch((cause) => Promise.reject(new Error(`${css} ${text}: ${cause}`, { cause })));
    }).toPass(PATIENCE);
  }

  click(css, text = "") {
    return this.#act(css, text, (element) => element.click());
  }

  press(name, within = "") {
    return this.click(`${within} button`, name);
  }

  type(css, text) {
    return this.#act(css, "", (element) => element.sendKeys(text));
  }

  async chooseFile(label, { name, buffer }) {
    const file = path.join(this.#folder, name);
    await writeFile(file, buffer);
    const [input] = await this.#driver.findElements(By.xpath(`//label[normalize-space()="${label}"]//input`));
    await input.sendKeys(file);
  }

  async screenshot() {
    return Buffer.from(await this.#driver.takeScreenshot(), "base64");
  }

  /** Reads a QR code from its pixels, as a camera would. */
  async scan(label) {
    let code;
    await this.#act(`[role=img][aria-label="${label}"]`, "", async () => {
      const { data, width, height } = PNG.sync.read(await this.screenshot());
      code = jsQR(new Uint8ClampedArray(data), width, height);
      expect(code, `${label} can be read`).not.toBeNull();
    });
    return code.data;
  }
}
