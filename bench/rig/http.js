// Requests to the server under test, over connections that are kept alive.

import { randomBytes } from "node:crypto";
import { Agent, request } from "node:http";

const PATIENCE_MS = 120_000;
const keptAlive = new Agent({ keepAlive: true, maxSockets: 1024 });

/**
 * @typedef {{ status: number, headers: import("node:http").IncomingHttpHeaders, body: Buffer }} Reply
 * @typedef {object} Options
 * @property {Record<string, string>} [headers]
 * @property {number} [expect] the status that counts as success; 200 by default
 * @property {boolean} [newConnection]
 */

/** A secret or a command's id, as a phone would make it. */
export const newId = () => randomBytes(18).toString("base64url");

/**
 * The first group of a pattern that must match.
 * @param {RegExp} pattern
 * @param {string | undefined} text
 */
export function extract(pattern, text = "") {
  const found = pattern.exec(text);
  if (!found) throw new Error(`Expected ${pattern} in: ${text.slice(0, 300)}`);
  return found[1];
}

export class Client {
  /** @param {number} port */
  constructor(port) {
    this.port = port;
  }

  /**
   * A POST if there is a body, otherwise a GET. Any status but the expected one is an error.
   * @param {string} path
   * @param {string | Buffer | undefined} body
   * @param {Options} options
   * @returns {Promise<Reply>}
   */
  send(path, body, { headers, expect = 200, newConnection = false }) {
    const method = body === undefined ? "GET" : "POST";
    const agent = newConnection ? false : keptAlive;
    return new Promise((resolve, reject) => {
      const sent = request({ host: "127.0.0.1", port: this.port, method, path, headers, agent, timeout: PATIENCE_MS });
      sent.on("response", (response) => {
        /** @type {Buffer[]} */
        const chunks = [];
        response.on("data", (chunk) => chunks.push(chunk)).on("error", reject);
        response.on("end", () => {
          const reply = { status: response.statusCode ?? 0, headers: response.headers, body: Buffer.concat(chunks) };
          if (reply.status === expect) resolve(reply);
          else reject(new Error(`${method} ${path} gave ${reply.status}: ${reply.body.toString().slice(0, 300)}`));
        });
      });
      sent.on("timeout", () => sent.destroy(new Error(`${method} ${path} got no reply`)));
      sent.on("error", reject).end(body);
    });
  }

  /**
   * @param {string} path
   * @param {string} cookie
   */
  async page(path, cookie) {
    return (await this.send(path, undefined, { headers: { cookie } })).body.toString();
  }

  /**
   * @param {string} path
   * @param {Record<string, string>} fields
   * @param {Options} options
   */
  submit(path, fields, options) {
    const headers = { "content-type": "application/x-www-form-urlencoded", ...options.headers };
    return this.send(path, new URLSearchParams(fields).toString(), { ...options, headers });
  }

  /**
   * Calls a server function.
   * @param {string} name
   * @param {object} input
   * @param {Options} options
   */
  call(name, input, options = {}) {
    const headers = { "content-type": "application/json", ...options.headers };
    return this.send(`/api/v1/${name}`, JSON.stringify(input), { ...options, headers });
  }
}

/** @param {Reply} reply */
export const jsonOf = (reply) => JSON.parse(reply.body.toString());
