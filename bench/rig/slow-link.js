// A phone's weak signal, as a proxy on loopback. Chromium's own throttle is set for a page, and so
// misses what the service worker fetches.

import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { listenOnLoopback } from "./gateway.js";

const ROUND_TRIP_MS = 150;
const DOWN_BITS_PER_S = 1_600_000;
const UP_BITS_PER_S = 750_000;
const PACKET_BYTES = 1460;

/** One direction of the link. Every connection shares it, a packet at a time. */
class Lane {
  /** When the last packet so far will have crossed. */
  freeAt = 0;

  /** @param {number} bitsPerSecond */
  constructor(bitsPerSecond) {
    this.msPerByte = 8000 / bitsPerSecond;
  }

  /**
   * @param {import("node:net").Socket} from
   * @param {import("node:net").Socket} to
   */
  join(from, to) {
    let queue = Promise.resolve();
    from.on("data", (data) => {
      const earliest = performance.now() + ROUND_TRIP_MS / 2;
      queue = queue.then(() => this.#carry(data, earliest, to));
    });
    from.on("error", () => to.destroy()).on("close", () => queue.then(() => to.end()));
  }

  /**
   * @param {Buffer} data
   * @param {number} earliest
   * @param {import("node:net").Socket} to
   */
  async #carry(data, earliest, to) {
    // A packet takes its turn only once it has arrived, or its delay would hold up other connections.
    if (earliest > performance.now()) await sleep(earliest - performance.now());
    for (let at = 0; at < data.length && to.writable; at += PACKET_BYTES) {
      const packet = data.subarray(at, at + PACKET_BYTES);
      this.freeAt = Math.max(this.freeAt, earliest) + packet.length * this.msPerByte;
      await sleep(Math.max(0, this.freeAt - performance.now()));
      to.write(packet);
    }
  }
}

/** @param {number} serverPort */
export async function openSlowLink(serverPort) {
  const [up, down] = [new Lane(UP_BITS_PER_S), new Lane(DOWN_BITS_PER_S)];
  const listener = createServer({ noDelay: true }, (phone) => {
    const server = connect({ host: "127.0.0.1", port: serverPort, noDelay: true });
    up.join(phone, server);
    down.join(server, phone);
  });
  return {
    origin: `http://localhost:${await listenOnLoopback(listener)}`,
    isIdle: () => performance.now() > Math.max(up.freeAt, down.freeAt) + 2 * ROUND_TRIP_MS,
    close: () => listener.close(),
  };
}
