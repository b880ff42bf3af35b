// One open page, following its stream as src/browser/live.rs and stream.rs do. It uses a bare socket
// and parses next to nothing, because ten thousand of these share the server's cores.

import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

const FIRST_EVENT_MS = 8000;
const SILENCE_MS = 25_000;
const POLL_PATIENCE_MS = 10_000;
const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 8000;

/** Every socket reads into this, and is done with it before the next one does. */
const SHARED_BUFFER = Buffer.allocUnsafe(64 * 1024);

/**
 * @typedef {object} Feed
 * @property {string} stream its path under /api/v1
 * @property {string} credential a header
 * @property {string} poll the server function that gives a snapshot
 * @property {object} pollInput
 * @property {(events: string) => void} [onEvents] given whole events only, as Latin-1
 */

export class Screen {
  /** When it had its snapshot and first ping. Undefined while it is not live. @type {number | undefined} */
  liveSince;
  /** How often a live stream has ended, other than by `close`. */
  drops = 0;
  /** @type {import("node:net").Socket | undefined} */
  #socket;
  #isClosed = false;
  #port;
  #feed;

  /**
   * @param {number} port
   * @param {Feed} feed
   */
  constructor(port, feed) {
    this.#port = port;
    this.#feed = feed;
  }

  /**
   * Follows the stream until closed.
   * @returns {Promise<number>} when it went live. Fails if the first attempt does.
   */
  open() {
    return new Promise((resolve, reject) => void this.#keepConnected(resolve, reject));
  }

  close() {
    this.#isClosed = true;
    // A reset leaves no port waiting to be free again.
    if (this.#socket?.readyState === "open") this.#socket.resetAndDestroy();
    else this.#socket?.destroy();
  }

  /**
   * @param {(at: number) => void} onLive
   * @param {(error: Error) => void} onFailure
   */
  async #keepConnected(onLive, onFailure) {
    let wait = FIRST_RETRY_MS;
    while (!this.#isClosed) {
      const unread = await this.#readStream(onLive);
      const wasLive = this.liveSince !== undefined;
      this.liveSince = undefined;
      if (!wasLive) onFailure(new Error(`${this.#feed.stream} did not go live: ${unread.slice(0, 40)}`));
      if (this.#isClosed) return;
      if (wasLive) this.drops++;
      else await this.#poll();
      wait = wasLive ? FIRST_RETRY_MS : Math.min(LONGEST_RETRY_MS, wait * 2);
      await sleep(wait * (0.25 + 0.75 * Math.random()));
    }
  }

  /**
   * Chunk sizes are left in the text: the server never ends a chunk inside an event.
   * @param {(at: number) => void} onLive
   */
  async #readStream(onLive) {
    const { stream, onEvents } = this.#feed;
    let unfinished = "";
    let hasSnapshot = false;
    const hangUp = () => this.#socket?.destroy();
    let silence = setTimeout(hangUp, FIRST_EVENT_MS);

    await this.#exchange(`GET /api/v1/${stream}`, "accept: text/event-stream", "", (length) => {
      silence.refresh();
      if (this.liveSince !== undefined && !onEvents) return;
      const text = unfinished + SHARED_BUFFER.toString("latin1", 0, length);
      const end = text.lastIndexOf("\n\n");
      unfinished = end < 0 ? text : text.slice(end + 2);
      if (end < 0) return;
      const events = text.slice(0, end);
      onEvents?.(events);
      if (this.liveSince !== undefined) return;
      hasSnapshot ||= events.includes('{"snapshot":');
      if (hasSnapshot && /event: ?ping/.test(events)) {
        clearTimeout(silence);
        silence = setTimeout(hangUp, SILENCE_MS);
        onLive((this.liveSince = performance.now()));
      }
    });
    clearTimeout(silence);
    return unfinished;
  }

  async #poll() {
    const { poll, pollInput } = this.#feed;
    const patience = setTimeout(() => this.#socket?.destroy(), POLL_PATIENCE_MS);
    const body = JSON.stringify(pollInput);
    const headers = `content-type: application/json\r\ncontent-length: ${body.length}`;
    await this.#exchange(`POST /api/v1/${poll}`, headers, body, () => {});
    clearTimeout(patience);
  }

  /**
   * One request on a connection of its own, until that closes for any reason.
   * @param {string} request its method and path
   * @param {string} headers
   * @param {string} body
   * @param {(length: number) => void} onRead of that many bytes of the shared buffer
   */
  #exchange(request, headers, body, onRead) {
    const callback = (/** @type {number} */ length) => {
      onRead(length);
      return true;
    };
    const socket = connect({ host: "127.0.0.1", port: this.#port, onread: { buffer: SHARED_BUFFER, callback } });
    this.#socket = socket;
    const head = [`${request} HTTP/1.1`, "host: localhost", "connection: close", this.#feed.credential, headers];
    socket.on("connect", () => socket.write(`${head.join("\r\n")}\r\n\r\n${body}`));
    return new Promise((resolve) => socket.on("error", () => {}).on("close", resolve));
  }
}
