// A mail server and an SMS gateway on loopback, which keep what they are sent.

import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { expect } from "@playwright/test";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";

class Inbox {
  received = [];

  /** Waits for a message to `to` that contains `saying`, and returns its text. */
  async read(to, saying) {
    const texts = () => this.received.filter((message) => message.to === to).map(({ text }) => text);
    await expect.poll(texts, `messages to ${to}`).toContainEqual(expect.stringContaining(saying));
    return texts().findLast((text) => text.includes(saying));
  }
}

export function linkIn(text) {
  expect(text).toMatch(/http:\S+/);
  return /http:\S+/.exec(text)[0];
}

export class MailServer extends Inbox {
  #server = new SMTPServer({
    disabledCommands: ["AUTH", "STARTTLS"],
    disableReverseLookup: true,
    closeTimeout: 1,
    onData: (stream, { envelope }, done) => {
      simpleParser(stream).then(({ text }) => {
        this.received.push(...envelope.rcptTo.map(({ address }) => ({ to: address, text })));
        done();
      }, done);
    },
  });

  async start() {
    // A killed client resets its connection.
    this.#server.on("error", () => {});
    const listener = this.#server.listen(0, "127.0.0.1");
    await once(listener, "listening");
    this.flags = ["--smtp-url", `smtp://127.0.0.1:${listener.address().port}`, "--mail-from", "hanso@example.test"];
    return this;
  }

  stop() {
    return new Promise((resolve) => this.#server.close(resolve));
  }
}

export class SmsGateway extends Inbox {
  /** While true, every request gets 503 and nothing is kept. */
  isDown = false;
  /** Given a message, says whether to leave its request hanging, with nothing kept. */
  ignores = () => false;

  #server = createServer((request, response) => {
    if (this.isDown) return response.writeHead(503).end();
    json(request).then(
      (message) => {
        if (this.ignores(message)) return;
        this.received.push(message);
        response.end();
      },
      () => response.writeHead(400).end(),
    );
  });

  async start() {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.flags = ["--sms-url", `http://127.0.0.1:${this.#server.address().port}/send`];
    return this;
  }

  /** In place of `flags`: each message also has its `id`, and this `sender`. */
  flagsFor(sender) {
    return [...this.flags, "--sms-body", JSON.stringify({ to: "{to}", text: "{text}", id: "{id}", sender })];
  }

  async stop() {
    const closed = once(this.#server.close(), "close");
    this.#server.closeAllConnections();
    await closed;
  }
}
