// Every open page asks for the announcement twice a minute. Behind a proxy, those requests share a
// few kept connections, so here they share one.

import { connect } from "node:net";

const ASK_EVERY_MS = 30_000;
const TICK_MS = 10;
const REQUEST = "GET /api/v1/announcement HTTP/1.1\r\nhost: localhost\r\n\r\n";

/**
 * Goes on for as long as the process does, through the server's restarts.
 * @param {number} port
 * @param {() => number} countPages
 */
export function keepAskingForAnnouncement(port, countPages) {
  /** @type {import("node:net").Socket | undefined} */
  let socket;
  let owed = 0;
  const tick = () => {
    owed += (countPages() * TICK_MS) / ASK_EVERY_MS;
    if (owed < 1) return;
    if (!socket || socket.destroyed) socket = connect({ host: "127.0.0.1", port, noDelay: true }).on("error", () => {});
    socket.resume().write(REQUEST.repeat(Math.floor(owed)));
    owed %= 1;
  };
  setInterval(tick, TICK_MS).unref();
}
