// @ts-check
// Sends requests in the form in which exchanges.json keeps them.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { setTimeout } from "node:timers/promises";

/**
 * @typedef {object} Request
 * @property {string} method
 * @property {string} path
 * @property {Record<string, string>} headers
 * @property {string} [body]
 * @property {string} [body_base64]
 *
 * @typedef {{ status: number, bytes: Buffer, cookie: string }} Reply
 */

const PATIENCE_MS = 20_000;

/** @param {Response} response */
async function firstUpdate(response) {
  let received = Buffer.alloc(0);
  for await (const chunk of response.body ?? []) {
    received = Buffer.concat([received, chunk]);
    const event = /^event: ?update\ndata: ?(.*)\n/m.exec(received.toString());
    if (event) return Buffer.from(event[1]);
  }
  throw new Error(`${response.url} ended with no update`);
}

export class Client {
  #port;

  /** @param {number} port */
  constructor(port) {
    this.#port = port;
  }

  /**
   * @param {Request} request
   * @returns {Promise<Reply>}
   */
  async send({ method, path, headers, body, body_base64 }) {
    const response = await globalThis.fetch(`http://127.0.0.1:${this.#port}${path}`, {
      method,
      headers,
      body: body_base64 ? Buffer.from(body_base64, "base64") : body,
      redirect: "manual",
      signal: globalThis.AbortSignal.timeout(PATIENCE_MS),
    });
    const isStream = response.ok && path.endsWith("/stream");
    return {
      status: response.status,
      bytes: isStream ? await firstUpdate(response) : Buffer.from(await response.arrayBuffer()),
      cookie: response.headers.get("set-cookie")?.split(";")[0] ?? "",
    };
  }

  /** @param {Request} request */
  async succeed(request) {
    const reply = await this.send(request);
    assert(reply.status < 400, `${request.path} ${request.body} gave ${reply.status}: ${reply.bytes}`);
    return reply;
  }

  /** @param {Request[]} requests */
  async inTurn(requests) {
    for (const request of requests) await this.succeed(request);
  }

  /** @param {Request} request */
  async text(request) {
    return (await this.succeed(request)).bytes.toString();
  }

  /** @param {Request} request */
  async json(request) {
    return JSON.parse(await this.text(request));
  }

  /**
   * Waits for work that the server does in the background.
   * @param {Request} request
   * @param {(text: string) => boolean} isDone
   */
  async until(request, isDone) {
    const deadline = Date.now() + PATIENCE_MS;
    while (!isDone(await this.text(request))) {
      assert(Date.now() < deadline, `${request.path} never changed as expected`);
      await setTimeout(250);
    }
  }
}

/**
 * The pattern's first group.
 * @param {RegExp} pattern
 * @param {string} text
 */
export function find(pattern, text) {
  return pattern.exec(text)?.[1] ?? assert.fail(`No ${pattern} in ${text}`);
}
