// The real binary, run in a temporary folder that belongs to one test.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { freePort } from "./port.js";

export function binary() {
  if (!process.env.HANSO_BINARY) throw new Error("Set HANSO_BINARY to the path that scripts/build prints.");
  return path.resolve(process.env.HANSO_BINARY);
}

/** A developer's own settings must not reach the binary. */
function cleanEnvironment() {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(HANSO_|DATABASE_URL$)/.test(name)));
}

export class Hanso {
  #processes = [];

  static async inNewFolder() {
    return Object.assign(new Hanso(), { folder: await mkdtemp(path.join(tmpdir(), "hanso-end2end-")) });
  }

  /** `wrapper` is a command that prepares the process and then becomes the program. */
  spawn(args, { env = {}, program = binary(), wrapper = [] } = {}) {
    const [command, ...rest] = [...wrapper, program, ...args];
    const child = spawn(command, rest, {
      cwd: this.folder,
      env: { ...cleanEnvironment(), HANSO_LISTEN: "127.0.0.1:0", TMPDIR: this.folder, ...env },
    });
    const running = { child, output: "", stdout: "", ended: once(child, "close") };
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => (running.output += text));
    }
    child.stdout.on("data", (text) => (running.stdout += text));
    this.#processes.push(running);
    return running;
  }

  /** Runs a command to its end. */
  async run(args, options) {
    const running = this.spawn(args, options);
    const [status] = await running.ended;
    return { status, output: running.output, stdout: running.stdout };
  }

  /** Runs `demo` or `serve` until it prints its address. */
  async start(args, options) {
    const server = new Server(this, args, options);
    await server.start();
    return server;
  }

  get output() {
    return this.#processes.map(({ output }) => output).join("\n");
  }

  async dispose() {
    for (const { child } of this.#processes) child.kill("SIGKILL");
    await Promise.allSettled(this.#processes.map(({ ended }) => ended));
    await rm(this.folder, { recursive: true, force: true });
  }
}

export class Server {
  stderr = "";
  #spawn;
  #running;

  constructor(hanso, args, { port = 0, ...options } = {}) {
    this.port = port;
    this.#spawn = () => hanso.spawn([...args, "--listen", `127.0.0.1:${this.port}`], options);
  }

  /** After `stop`, starts again on the same port with the same data. */
  async start() {
    this.port ||= await freePort();
    const running = (this.#running = this.#spawn());
    running.child.stderr.on("data", (text) => (this.stderr += text));
    const [, origin] = await new Promise((resolve, reject) => {
      running.child.stdout.on("data", () => {
        const printed = /running at (\S+) \(listening on [\d.]+:\d+\)/.exec(running.output);
        if (printed) resolve(printed);
      });
      running.ended.then(() => reject(new Error(`hanso did not start:\n${running.output}`)), reject);
    });
    this.origin = origin;
  }

  /** Returns the exit status, which is null if the signal killed it. */
  async stop(signal = "SIGTERM") {
    this.#running.child.kill(signal);
    const [status] = await this.#running.ended;
    return status;
  }

  get pid() {
    return this.#running.child.pid;
  }

  /** This and the next two need --metrics-listen. */
  metricsUrl(address) {
    return new URL(address, /^Metrics are at (\S+)/m.exec(this.#running.stdout)[1]).href;
  }

  async metrics() {
    const response = await fetch(this.metricsUrl("/metrics"));
    if (!response.ok) throw new Error(`/metrics gave ${response.status}`);
    return response.text();
  }

  /** The sum of the series that have this name and these labels. */
  async metric(name, labels = {}) {
    const wanted = Object.entries(labels).map(([label, value]) => `${label}="${value}"`);
    const lines = (await this.metrics()).split("\n").filter((line) => line.split(/[{ ]/)[0] === name);
    const matching = lines.filter((line) => wanted.every((label) => line.includes(label)));
    return matching.reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0);
  }

  url(address) {
    return new URL(address, this.origin).href;
  }
}
