// @ts-check

import { randomInt } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";

/** @type {Set<number>} */
const handedOut = new Set();

/** Below the ports that the kernel hands out, or a reconnecting client could take it during a restart. */
export async function freePort() {
  for (let tries = 0; tries < 50; tries++) {
    const port = randomInt(10_100, 20_000);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    const listener = createServer().listen(port, "127.0.0.1");
    const isFree = await once(listener, "listening").then(
      () => true,
      () => false,
    );
    if (isFree) return once(listener.close(), "close").then(() => port);
  }
  throw new Error("Found no free port.");
}
