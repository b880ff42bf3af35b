// A throwaway PostgreSQL cluster on loopback, which belongs to one test.

import { execFile } from "node:child_process";
import { randomInt } from "node:crypto";
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { chown, mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";

const execute = promisify(execFile);

/** Debian keeps the server's programs outside PATH. */
function findPrograms() {
  const debian = "/usr/lib/postgresql";
  const versions = existsSync(debian) ? readdirSync(debian).sort((a, b) => b - a) : [];
  const folders = [...process.env.PATH.split(path.delimiter), ...versions.map((name) => `${debian}/${name}/bin`)];
  const initdb = folders.map((folder) => path.resolve(folder, "initdb")).find(existsSync);
  if (!initdb) throw new Error("PostgreSQL's initdb was not found. Install the server, or add it to PATH.");
  return path.dirname(realpathSync(initdb));
}

/** PostgreSQL refuses to run as root. */
async function findOwner() {
  if (process.getuid() !== 0) return {};
  const id = async (flag) => Number((await execute("id", [flag, "postgres"])).stdout);
  return { uid: await id("-u"), gid: await id("-g") };
}

export class Postgres {
  #programs = findPrograms();
  #owner;
  #folder;

  /** After `stop`, starts again on the same port with the same data. */
  async start() {
    if (this.port) {
      await this.#listenOn(this.port);
      return this;
    }
    await this.#initialise();
    for (let triesLeft = 4; !this.port; triesLeft--) {
      // Below the range that the kernel hands out, and tried again if taken.
      await this.#listenOn(randomInt(20_000, 30_000)).catch((error) => {
        if (!triesLeft) throw error;
      });
    }
    return this;
  }

  /** "fast" ends sessions in good order. "immediate" is a crash, which the next start recovers from. */
  async stop(mode = "fast") {
    await this.#run("pg_ctl", "stop", "-D", "data", "--wait", "--mode", mode);
  }

  async restart(mode) {
    await this.stop(mode);
    await this.start();
  }

  async dispose() {
    if (!this.#folder) return;
    if (existsSync(path.join(this.#folder, "data/postmaster.pid"))) await this.stop("immediate");
    await rm(this.#folder, { recursive: true, force: true });
  }

  /** Of the database that the cluster starts with, which is empty. */
  get url() {
    return `postgres://hanso@127.0.0.1:${this.port}/postgres`;
  }

  /** Returns what psql prints: a line for each row, with "|" between columns. */
  async query(sql) {
    const plainly = ["--no-psqlrc", "--quiet", "--tuples-only", "--no-align"];
    return (await this.#run("psql", ...plainly, "--command", sql, this.url)).trim();
  }

  async #initialise() {
    this.#owner = await findOwner();
    this.#folder = await mkdtemp(path.join(tmpdir(), "hanso-postgres-"));
    if (this.#owner.uid) await chown(this.#folder, this.#owner.uid, this.#owner.gid);
    const flags = "--username hanso --auth trust --encoding UTF8 --locale C --no-sync";
    await this.#run("initdb", "-D", "data", ...flags.split(" "));
  }

  async #listenOn(port) {
    // Tests stop processes and never the machine, so nothing needs to reach the disk.
    const settings = `-p ${port} -h 127.0.0.1 -k '' -c fsync=off`;
    try {
      await this.#run("pg_ctl", "start", "-D", "data", "--wait", "--log", "log", "-o", settings);
    } catch (cause) {
      throw new Error(`PostgreSQL did not start:\n${await readFile(path.join(this.#folder, "log"))}`, { cause });
    }
    this.port = port;
  }

  async #run(program, ...args) {
    // A developer's own PG* settings must not reach the cluster.
    const env = { PATH: process.env.PATH, PGCLIENTENCODING: "UTF8" };
    const options = { ...this.#owner, cwd: this.#folder, env, maxBuffer: Infinity };
    return (await execute(path.join(this.#programs, program), args, options)).stdout;
  }
}
