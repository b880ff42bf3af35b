// The binary under test: its commands, and `hanso serve` on one port across restarts.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { Client, extract } from "./http.js";
import { progress, until } from "./timing.js";

const START_OR_STOP_MS = 60_000;
const LOG_LINES_SHOWN = 5;
const IDLE_FOR_MS = 200;
/** Linux reports CPU time in hundredths of a second. */
const MS_PER_TICK = 10;

export class Server {
  /** @type {import("node:child_process").ChildProcess | undefined} */
  #child;
  #binary;
  /** @type {NodeJS.ProcessEnv} */
  #environment;

  /** @param {{ binary: string, folder: string, port: number, postgres: string | undefined }} settings */
  constructor({ binary, folder, port, postgres }) {
    this.#binary = binary;
    this.folder = folder;
    this.port = port;
    this.origin = `http://localhost:${port}`;
    this.client = new Client(port);
    // A developer's own settings must not reach it.
    const inherited = Object.entries(process.env).filter(([name]) => !/^(HANSO_|DATABASE_URL$)/.test(name));
    this.#environment = {
      ...Object.fromEntries(inherited),
      DATABASE_URL: postgres,
      HANSO_DATA: folder,
      HANSO_LISTEN: `127.0.0.1:${port}`,
      HANSO_PUBLIC_URL: this.origin,
      HANSO_TRUSTED_PROXIES: "127.0.0.1",
    };
    process.on("exit", () => this.#child?.kill("SIGKILL"));
  }

  /**
   * From the next start on.
   * @param {string} url
   */
  sendSmsTo(url) {
    this.#environment.HANSO_SMS_URL = url;
  }

  /**
   * Runs a command to its end, and gives what it printed.
   * @param {string[]} args
   */
  async run(...args) {
    const options = { env: this.#environment, timeout: START_OR_STOP_MS };
    return (await promisify(execFile)(this.#binary, args, options)).stdout;
  }

  async start() {
    const child = spawn(this.#binary, ["serve"], { env: this.#environment });
    this.#child = child;
    let log = "";
    child.stderr.on("data", (text) => (log += text));
    await new Promise((resolve, reject) => {
      const fail = () => reject(new Error(`The server did not start:\n${log}`));
      child.stdout.on("data", (text) => String(text).includes("running at") && resolve(undefined));
      child.on("error", reject).on("close", fail);
      setTimeout(fail, START_OR_STOP_MS).unref();
    });
    // The warnings at start are about settings that do not matter here. Anything later does.
    let lines = 0;
    createInterface(child.stderr.removeAllListeners("data")).on("line", (line) => {
      if (++lines <= LOG_LINES_SHOWN) progress(`Server: ${line.slice(0, 300)}`);
    });
    child.on("close", () => lines > LOG_LINES_SHOWN && progress(`The server logged ${lines} lines in all`));
    progress(`The server's pid is ${child.pid}`);
  }

  /** Also waits out the work that it does after starting, which must not fall into a measurement. */
  async startAndSettle() {
    await this.start();
    await until("the server to be idle", START_OR_STOP_MS, async () => {
      const before = this.cpuMs();
      await sleep(IDLE_FOR_MS);
      return this.cpuMs() - before <= MS_PER_TICK;
    });
  }

  async stop() {
    const child = this.#child;
    if (!child || child.exitCode !== null || child.signalCode !== null) return;
    child.kill("SIGTERM");
    await once(child, "exit", { signal: AbortSignal.timeout(START_OR_STOP_MS) });
  }

  /** @param {"VmRSS" | "VmHWM"} field the resident size now, or at its peak */
  megabytes(field) {
    const status = readFileSync(`/proc/${this.#child?.pid}/status`, "utf8");
    return (Number(extract(new RegExp(`${field}:\\s+(\\d+)`), status)) * 1024) / 1e6;
  }

  cpuMs() {
    const stat = readFileSync(`/proc/${this.#child?.pid}/stat`, "utf8");
    const [user, system] = stat
      .slice(stat.lastIndexOf(")") + 2)
      .split(" ")
      .slice(11, 13);
    return (Number(user) + Number(system)) * MS_PER_TICK;
  }
}
