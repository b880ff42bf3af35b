// The real nginx on loopback, with the shipped configuration. Only names, addresses and paths are changed.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { chmod, cp, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { connect } from "node:http2";
import { tmpdir } from "node:os";
import path from "node:path";
import { text } from "node:stream/consumers";
import { expect } from "@playwright/test";
import { freePort } from "../support/port.js";
import { Authority } from "./certificates.js";

const SHIPPED = new URL("../../deploy/nginx", import.meta.url);

/** Debian keeps it outside an ordinary user's PATH. */
function findNginx() {
  const folders = [...process.env.PATH.split(path.delimiter), "/usr/sbin"];
  const found = folders.map((folder) => path.resolve(folder, "nginx")).find(existsSync);
  if (!found) throw new Error("nginx was not found. Install it, or add it to PATH.");
  return found;
}

export class Nginx {
  #running;
  #authority;
  #output = "";

  static async inNewFolder() {
    const nginx = new Nginx();
    nginx.folder = await mkdtemp(path.join(tmpdir(), "hanso-nginx-"));
    // Started by root, the workers run as another user.
    await chmod(nginx.folder, 0o755);
    await cp(SHIPPED, nginx.folder, { recursive: true });
    nginx.port = await freePort();
    nginx.plainPort = await freePort();
    nginx.origin = `https://localhost:${nginx.port}`;

    nginx.#authority = await Authority.create(nginx.folder, "server-ca");
    const { cert, key } = await nginx.#authority.issue("localhost");
    await writeFile(path.join(nginx.folder, "fullchain.pem"), cert);
    await writeFile(path.join(nginx.folder, "privkey.pem"), key);
    return nginx;
  }

  /** What a server behind this proxy is started with. */
  get flags() {
    return ["--public-url", this.origin, "--trusted-proxies", "127.0.0.1"];
  }

  url(address) {
    return new URL(address, this.origin).href;
  }

  /** `uncomment` names the directives to turn on, as an operator would. */
  async start([first, second], { uncomment = [] } = {}) {
    const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((use) => `${use}_temp_path ${use};`);
    const substitutions = [
      ...uncomment.map((directive) => [`#${directive} `, `${directive} `]),
      ["hanso.example.jp", "localhost"],
      ["127.0.0.1:3000", `127.0.0.1:${first.port}`],
      ["192.0.2.12:3000", `127.0.0.1:${second?.port}`],
      ["listen 443", `listen 127.0.0.1:${this.port}`],
      ["listen 80", `listen 127.0.0.1:${this.plainPort}`],
      // Not every machine has IPv6.
      ["listen [::]:443", `listen 127.0.0.2:${this.port}`],
      ["listen [::]:80", `listen 127.0.0.2:${this.plainPort}`],
      [/\/etc\/nginx\/hanso|\/var\/log\/nginx|\/var\/www\/html|\/run(?=\/)/g, this.folder],
      ["\nhttp {", `\nhttp { ${temporary.join(" ")}`],
    ];
    for (const name of ["nginx.conf", "client-certificates.conf"]) {
      const shipped = await readFile(path.join(this.folder, name), "utf8");
      const local = substitutions.reduce((config, [from, to]) => config.replaceAll(from, to), shipped);
      await writeFile(path.join(this.folder, name), local);
    }

    const child = spawn(findNginx(), ["-p", this.folder, "-c", "nginx.conf", "-e", "stderr", "-g", "daemon off;"]);
    child.stderr.setEncoding("utf8").on("data", (words) => (this.#output += words));
    this.#running = { child, ended: once(child, "close") };
    // It writes this file once it is listening.
    const state = () => (existsSync(path.join(this.folder, "nginx.pid")) ? "listening" : this.#output);
    await expect.poll(state).toBe("listening");
  }

  async stop() {
    this.#running?.child.kill("SIGTERM");
    await this.#running?.ended;
  }

  async dispose() {
    await this.stop();
    await rm(this.folder, { recursive: true, force: true });
  }

  /** Stop it first, so that they are complete. */
  async logs() {
    const read = (name) => readFile(path.join(this.folder, name), "utf8");
    return { access: await read("access.log"), errors: this.#output + (await read("error.log")) };
  }

  /** One request over HTTP/2. The other options are the connection's, such as `cert` or `localAddress`. */
  async request(address, { body, headers, ...connection } = {}) {
    const trust = { ca: this.#authority.certificate, servername: "localhost" };
    const session = connect(`https://127.0.0.1:${this.port}`, { ...trust, ...connection });
    // The stream reports the same error.
    session.on("error", () => {});
    try {
      const target = { ":method": body ? "POST" : "GET", ":authority": `localhost:${this.port}`, ":path": address };
      const length = body && { "content-length": Buffer.byteLength(body) };
      const stream = session.request({ ...target, ...length, ...headers }).end(body);
      const [replied] = await once(stream, "response");
      const words = await text(stream.iterator({ destroyOnReturn: false }));
      const isJson = replied["content-type"]?.includes("json");
      return { status: replied[":status"], headers: replied, body: isJson ? JSON.parse(words) : words };
    } finally {
      session.destroy();
    }
  }

  /** Calls a server function. */
  call(endpoint, input, { headers, ...connection } = {}) {
    const json = { body: JSON.stringify(input), headers: { "content-type": "application/json", ...headers } };
    return this.request(`/api/v1/${endpoint}`, { ...json, ...connection });
  }
}
