// A server as its operator sees it: its own port, its metrics, its log and its exit status.

import path from "node:path";
import { send } from "../support/api.js";
import { Server } from "../support/hanso.js";
import { Sqlite } from "../support/sqlite.js";

/** With no made-up history, so that it starts quickly. */
export const DEMO = ["demo", "--data", "demo", "--history", "0"];

export const demoDatabase = (hanso) => new Sqlite(path.join(hanso.folder, "demo/hanso.db"));

export async function startService(hanso, args, options) {
  const service = new Service(hanso, [...args, "--metrics-listen", "127.0.0.1:0"], options);
  await service.start();
  return service;
}

class Service extends Server {
  /** At its own port, even when its public address is a proxy's. */
  url(address) {
    return new URL(address, `http://localhost:${this.port}`).href;
  }

  readiness() {
    return send(this, "/readyz");
  }
}
