// An SMS gateway on loopback that accepts everything, so that the server's queue is really worked.

import { once } from "node:events";
import { createServer } from "node:http";
import { until } from "./timing.js";

const QUIET_MS = 300;
const LONGEST_BACKLOG_MS = 120_000;

/** @param {import("node:net").Server} listener */
export async function listenOnLoopback(listener) {
  await once(listener.listen(0, "127.0.0.1"), "listening");
  return /** @type {import("node:net").AddressInfo} */ (listener.address()).port;
}

export class Gateway {
  received = 0;
  #lastAt = -Infinity;

  /** Gives its address. */
  async start() {
    const listener = createServer({ keepAliveTimeout: 0 }, (request, response) => {
      this.received++;
      this.#lastAt = performance.now();
      request.resume().on("end", () => response.end("ok"));
    });
    return `http://127.0.0.1:${await listenOnLoopback(listener)}/sms`;
  }

  /** So that one phase's messages are not sent during the next. */
  drained() {
    return until("the SMS queue to empty", LONGEST_BACKLOG_MS, () => performance.now() - this.#lastAt > QUIET_MS);
  }
}
