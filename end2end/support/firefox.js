// Firefox through Marionette, its built-in form of WebDriver, so that no geckodriver is needed.

import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { connect } from "node:net";
import path from "node:path";
import { expect } from "@playwright/test";
import { Session, WebDriver, WebElement, error } from "selenium-webdriver";
import { freePort } from "./port.js";

/** Marionette's name for each of Selenium's commands that the tests use. */
const COMMANDS = {
  get: "WebDriver:Navigate",
  findElements: "WebDriver:FindElements",
  clickElement: "WebDriver:ElementClick",
  sendKeysToElement: "WebDriver:ElementSendKeys",
  executeScript: "WebDriver:ExecuteScript",
  screenshot: "WebDriver:TakeScreenshot",
  quit: "WebDriver:DeleteSession",
};

/** Each message is its length in bytes, a colon, and JSON. */
async function* messagesOf(socket) {
  let unread = Buffer.alloc(0);
  for await (const chunk of socket) {
    unread = Buffer.concat([unread, chunk]);
    for (let colon; (colon = unread.indexOf(":")) > 0;) {
      const end = colon + 1 + Number(unread.subarray(0, colon).toString());
      if (unread.length < end) break;
      yield JSON.parse(unread.subarray(colon + 1, end).toString());
      unread = unread.subarray(end);
    }
  }
}

/** `launch` starts a program that ends with the test. */
export async function startFirefox(launch, folder) {
  const port = await freePort();
  await writeFile(path.join(folder, "user.js"), `user_pref("marionette.port", ${port});\n`);
  await launch("firefox-esr", ["--headless", "--marionette", "--no-remote", "--profile", folder]);
  let socket;
  await expect(() => once((socket = connect(port, "127.0.0.1")), "connect")).toPass({ timeout: 60_000 });
  const messages = messagesOf(socket);
  // The greeting.
  await messages.next();

  let count = 0;
  const send = async (name, parameters) => {
    const request = JSON.stringify([0, ++count, name, parameters]);
    socket.write(`${Buffer.byteLength(request)}:${request}`);
    const { value: reply, done } = await messages.next();
    if (done) throw new Error("Firefox has gone.");
    const [, , failure, result] = reply;
    if (failure) error.throwDecodedError(failure);
    return Array.isArray(result) ? result : result?.value;
  };
  await send("WebDriver:NewSession", {});
  return new WebDriver(new Session("marionette", {}), {
    execute(command) {
      const { id, ...parameters } = command.getParameters();
      // Selenium's screenshot is of the window, and Marionette's by default of the whole page.
      return send(COMMANDS[command.getName()], { ...parameters, id: id && WebElement.extractId(id), full: false });
    },
  });
}
