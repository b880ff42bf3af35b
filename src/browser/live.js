import { onWake } from "./page.js";

const FIRST_EVENT_MS = 8_000;
/** The server pings every ten seconds. */
const SILENCE_MS = 25_000;

/**
 * One connection to a server-sent event stream. It uses fetch because EventSource hides the HTTP
 * status, cannot send a secret in a header, and can say OPEN when it is dead.
 */
export class Stream {
  #abort = new AbortController();
  #silence = 0;
  #ended;

  /**
   * @param {string} address
   * @param {string} bearer
   * @param {(name: string, data: string) => void} onEvent
   */
  constructor(address, bearer, onEvent) {
    const { signal } = this.#abort;
    onWake(() => this.close(), signal);
    addEventListener("offline", () => this.close(), { signal });
    this.#ended = this.#read(address, bearer, onEvent)
      .catch(() => 0)
      .finally(() => this.close());
  }

  /** @returns {Promise<number>} the HTTP status, or 0 */
  ended() {
    return this.#ended;
  }

  close() {
    clearTimeout(this.#silence);
    this.#abort.abort();
  }

  /** @param {number} ms */
  #closeAfter(ms) {
    clearTimeout(this.#silence);
    this.#silence = setTimeout(() => this.close(), ms);
  }

  /**
   * @param {string} address
   * @param {string} bearer
   * @param {(name: string, data: string) => void} onEvent
   * @returns {Promise<number>}
   */
  async #read(address, bearer, onEvent) {
    this.#closeAfter(FIRST_EVENT_MS);
    const { signal } = this.#abort;
    const headers = { accept: "text/event-stream", ...(bearer && { authorization: `Bearer ${bearer}` }) };
    const response = await fetch(address, { headers, signal, cache: "no-store" });
    if (!response.ok || !response.body) return response.status;

    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    for (;;) {
      const { done, value } = await reader.read();
      if (done || signal.aborted) return response.status;
      this.#closeAfter(SILENCE_MS);
      const events = (unfinished + value).split("\n\n");
      unfinished = events.pop() ?? "";
      for (const event of events) {
        const [, name, data] = /^event: ?(\w+)\ndata: ?(.*)$/s.exec(event) ?? [];
        if (name && data) onEvent(name, data);
      }
    }
  }
}
