// A server as its operator sees it: its own port, its metrics, its log and its exit status.

import path from "node:path";
import { expect } from "@playwright/test";
import { send } from "../support/api.js";
import { Sqlite } from "../support/sqlite.js";

/** With no made-up history, so that it starts quickly. */
export const DEMO = ["demo", "--data", "demo", "--history", "0"];

export const demoDatabase = (hanso) => new Sqlite(path.join(hanso.folder, "demo/hanso.db"));

export async function startService(hanso, args, options) {
  const service = new Service(hanso, args, options);
  await service.start();
  return service;
}

class Service {
  port = 0;
  stderr = "";
  #spawn;
  #running;
  #metrics;

  constructor(hanso, args, options) {
    const listeners = () => ["--listen", `127.0.0.1:${this.port}`, "--metrics-listen", "127.0.0.1:0"];
    this.#spawn = () => hanso.spawn([...args, ...listeners()], options);
  }

  /** After `stop`, starts again on the same port with the same data. */
  async start() {
    const running = (this.#running = this.#spawn());
    running.child.stderr.on("data", (text) => (this.stderr += text));
    const listening = /listening on [\d.]+:(\d+)/;
    await expect.poll(() => running.output, { intervals: [50] }).toMatch(listening);
    this.port = Number(listening.exec(running.stdout)[1]);
    this.#metrics = /^Metrics are at (\S+)/m.exec(running.stdout)[1];
  }

  /** Sends the signal at once, and resolves to the exit status. */
  async stop(signal = "SIGTERM") {
    this.#running.child.kill(signal);
    const [status] = await this.#running.ended;
    return status;
  }

  url(address) {
    return new URL(address, `http://localhost:${this.port}`).href;
  }

  metricsUrl(address) {
    return new URL(address, this.#metrics).href;
  }

  async metrics() {
    const response = await fetch(this.#metrics);
    expect(response.status).toBe(200);
    return response.text();
  }

  /** The sum of the series that have this name and these labels. */
  async metric(name, labels = {}) {
    const wanted = Object.entries(labels).map(([label, value]) => `${label}="${value}"`);
    const lines = (await this.metrics()).split("\n").filter((line) => line.split(/[{ ]/)[0] === name);
    const matching = lines.filter((line) => wanted.every((label) => line.includes(label)));
    return matching.reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0);
  }

  readiness() {
    return send(this, "/readyz");
  }
}
