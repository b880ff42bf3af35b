// A fail-over load balancer on loopback. It never repeats a request, so it hides no failure.

import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { readiness } from "./api.js";

export class Balancer {
  /** The first gets every request. One that fails goes to the back. */
  servers = [];
  #listener = createServer((request, response) => this.#carry(request, response));
  #following;

  async start() {
    // A client could otherwise send on an idle connection just as it is closed.
    this.#listener.keepAliveTimeout = 0;
    await once(this.#listener.listen(0, "127.0.0.1"), "listening");
    return this;
  }

  async stop() {
    const closed = once(this.#listener.close(), "close");
    this.#listener.closeAllConnections();
    await Promise.all([closed, this.#following]);
  }

  url(address) {
    return new URL(address, `http://localhost:${this.#listener.address().port}`).href;
  }

  get active() {
    return this.servers[0];
  }

  /** From now on, also leaves a server whose /readyz fails. */
  followReadiness() {
    this.#following = (async () => {
      while (this.#listener.listening) {
        const server = this.active;
        if ((await readiness(server)) !== "200 ready") this.#leave(server);
        await sleep(100);
      }
    })();
  }

  #leave(server) {
    this.servers = [...this.servers.filter((other) => other !== server), server];
  }

  #carry(request, response) {
    const { method, url: path, headers } = request;
    const server = this.active;
    const onward = forward({ host: "127.0.0.1", port: server.port, method, path, headers, agent: false }, (reply) => {
      reply.on("error", () => response.destroy());
      reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    });
    onward.on("error", () => {
      if (response.destroyed) return;
      this.#leave(server);
      if (response.headersSent) response.destroy();
      else response.writeHead(502, { "content-type": "text/html" }).end("<h1>502 Bad Gateway</h1>");
    });
    response.on("close", () => onward.destroy());
    request.pipe(onward);
  }
}
