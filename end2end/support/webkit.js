// WebKitGTK through its own WebDriver, since Playwright can drive only its own builds of WebKit.

import { once } from "node:events";
import { Capabilities, WebDriver } from "selenium-webdriver";
import { Executor, HttpClient } from "selenium-webdriver/http/index.js";
import { waitForServer } from "selenium-webdriver/http/util.js";
import { freePort } from "./port.js";

/** `launch` starts a program that ends with the test. The driver finds its own MiniBrowser, and runs it with --automation. */
export async function startWebKit(launch) {
  // MiniBrowser has no headless mode.
  const screen = await launch("Xvfb", ["-displayfd", "1", "-screen", "0", "1280x1024x24", "-nolisten", "tcp"]);
  const [display] = await once(screen.stdout, "data", { signal: AbortSignal.timeout(30_000) });
  const port = await freePort();
  await launch("WebKitWebDriver", [`--port=${port}`, "--host=127.0.0.1"], {
    DISPLAY: `:${String(display).trim()}`,
    GDK_BACKEND: "x11",
    NO_AT_BRIDGE: "1",
    // There is no graphics card, and imitating one is slow.
    WEBKIT_DISABLE_COMPOSITING_MODE: "1",
  });
  const address = `http://127.0.0.1:${port}`;
  await waitForServer(address, 30_000);
  return WebDriver.createSession(new Executor(new HttpClient(address)), new Capabilities());
}
