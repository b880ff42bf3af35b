// The network between a server and PostgreSQL, on loopback. It fails as a real one does: in silence,
// with neither end told.

import { once } from "node:events";
import { connect, createServer } from "node:net";

export class Cable {
  #listener = createServer({ allowHalfOpen: true }, (socket) => this.#carry(socket));
  #sockets = [];
  /** The connections that still carry anything. */
  #working = new Set();
  #isCut = false;
  #trap;
  #postgres;

  async start(postgres) {
    this.#postgres = postgres;
    await once(this.#listener.listen(0, "127.0.0.1"), "listening");
    return this;
  }

  async stop() {
    const closed = once(this.#listener.close(), "close");
    for (const socket of this.#sockets) socket.destroy();
    await closed;
  }

  get url() {
    return Object.assign(new URL(this.#postgres.url), { port: this.#listener.address().port }).href;
  }

  /** Goes silent just before the commit of the next registration gets through, and resolves then. */
  cutAtCommit() {
    return new Promise((resolve) => (this.#trap = { pattern: /case\.register.*COMMIT/s, resolve }));
  }

  /** New connections work. The old ones stay silent for good, as after a fail-over. */
  mend() {
    this.#isCut = false;
  }

  #cut() {
    this.#isCut = true;
    this.#working.clear();
    this.#trap.resolve();
    this.#trap = undefined;
  }

  #carry(client) {
    this.#keep(client);
    if (this.#isCut) return;
    const database = this.#keep(connect({ host: "127.0.0.1", port: this.#postgres.port, allowHalfOpen: true }));
    this.#working.add(client);
    let sent = "";
    client.on("data", (bytes) => {
      sent = this.#trap ? sent + bytes.toString("latin1") : "";
      if (this.#trap?.pattern.test(sent)) this.#cut();
    });
    for (const [from, to] of [
      [client, database],
      [database, client],
    ]) {
      from.on("data", (bytes) => this.#working.has(client) && to.write(bytes));
      for (const ending of ["end", "close"]) from.on(ending, () => this.#working.has(client) && to.end());
    }
  }

  #keep(socket) {
    this.#sockets.push(socket);
    // A killed server resets its connections.
    return socket.setNoDelay().on("error", () => {});
  }
}
