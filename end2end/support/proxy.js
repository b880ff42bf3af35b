// The network between a device and the server, on loopback. Unlike Playwright's routing, it also
// carries the service worker's requests, and can spoil a response that has already begun.

import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { text } from "node:stream/consumers";

const RELEASE = /\/assets\/(\w+)\//g;
const NEXT = "next0";

export class Proxy {
  /** Each request that reached the server, with the size of the body that came back. */
  carried = [];
  #listener = createServer((request, response) => this.#carry(request, response));
  #sockets = [];
  #streams = [];
  #isCut = false;
  #isSilent = false;
  #isNextRelease = false;
  #drops = () => false;
  #server;

  async start(server) {
    this.#server = server;
    this.#listener.on("connection", (socket) => this.#sockets.push(socket));
    await once(this.#listener.listen(0, "127.0.0.1"), "listening");
    return this;
  }

  async stop() {
    const closed = once(this.#listener.close(), "close");
    this.#listener.closeAllConnections();
    await closed;
  }

  url(address) {
    return new URL(address, `http://localhost:${this.#listener.address().port}`).href;
  }

  /** All that devices have been sent, headers included. */
  get bytesDown() {
    return this.#sockets.reduce((sum, socket) => sum + socket.bytesWritten, 0);
  }

  /** Drops every connection, now and until `mend`. */
  cut() {
    this.#isCut = true;
    this.#listener.closeAllConnections();
  }

  /** Drops the requests that pass `test`, until `mend`. Resolves when it has dropped the first. */
  drop(test) {
    return new Promise((resolve) => {
      this.#drops = (request) => {
        if (test(request)) resolve();
        return test(request);
      };
    });
  }

  /** Event streams stay open and carry nothing more. Only those opened after `mend` work again. */
  silenceStreams() {
    this.#isSilent = true;
    for (const stream of this.#streams) stream.unpipe();
  }

  mend() {
    this.#isCut = this.#isSilent = false;
    this.#drops = () => false;
  }

  /** The same files move to another release's address, and the old address is gone. Returns the new one. */
  changeRelease() {
    this.#isNextRelease = true;
    return `/assets/${NEXT}`;
  }

  #carry(request, response) {
    if (this.#isCut || this.#drops(request)) return request.socket.destroy();
    const { method, headers } = request;
    let path = request.url;
    const isAsset = path.startsWith("/assets/");
    if (this.#isNextRelease) {
      if (isAsset && !path.includes(NEXT)) return response.writeHead(404).end();
      if (isAsset) path = path.replace(NEXT, "");
      else headers["accept-encoding"] = "identity";
    }
    const record = { path, bytes: 0 };
    this.carried.push(record);
    const onward = forward({ host: "127.0.0.1", port: this.#server.port, method, path, headers, agent: false }, (reply) => {
      const type = reply.headers["content-type"] ?? "";
      const replyHeaders = { ...reply.headers };
      delete replyHeaders.connection;
      reply.on("error", () => response.destroy());
      if (this.#isNextRelease && /html|manifest/.test(type)) {
        delete replyHeaders["content-length"];
        const send = (body) => response.writeHead(reply.statusCode, replyHeaders).end(body.replace(RELEASE, `/assets/${NEXT}$1/`));
        return text(reply).then(send, () => response.destroy());
      }
      response.writeHead(reply.statusCode, replyHeaders);
      if (type.includes("event-stream")) {
        if (this.#isSilent) return response.flushHeaders();
        this.#streams.push(reply);
      }
      reply.on("data", (chunk) => (record.bytes += chunk.length)).pipe(response);
    });
    onward.on("error", () => response.destroy());
    response.on("close", () => onward.destroy());
    request.pipe(onward);
  }
}
