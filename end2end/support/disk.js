// A disk for one server, which a test can fill and free without being root.

import { execFile } from "node:child_process";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { promisify } from "node:util";
import { expect } from "@playwright/test";

const execute = promisify(execFile);
const BYTES = 16 * 1024 * 1024;

/** A real file system where the machine allows one, and otherwise a limit that fails writes in much the same way. */
export async function smallDisk(folder) {
  await mkdir(folder);
  const mounted = new PrivateMount(folder);
  const [command, ...args] = mounted.wrapper;
  return execute(command, [...args, "true"]).then(
    () => mounted,
    () => new FileSizeLimit(folder),
  );
}

class PrivateMount {
  kind = "a small tmpfs";

  constructor(folder) {
    this.folder = folder;
    const script = `mount -t tmpfs -o size=${BYTES} tmpfs "$0" && exec "$@"`;
    this.wrapper = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, folder];
  }

  /** The mount exists only for the server's process. */
  folderOf(server) {
    return `/proc/${server.pid}/root${this.folder}`;
  }

  async fill(server) {
    await expect(writeFile(`${this.folderOf(server)}/filler`, Buffer.alloc(BYTES))).rejects.toThrow("ENOSPC");
  }

  async free(server) {
    await rm(`${this.folderOf(server)}/filler`);
  }
}

class FileSizeLimit {
  kind = "a file-size limit";
  /** The signal would kill the server, which a full disk does not. */
  wrapper = ["sh", "-c", `trap '' XFSZ && exec "$@"`, "sh"];

  constructor(folder) {
    this.folder = folder;
  }

  folderOf() {
    return this.folder;
  }

  async fill(server) {
    await execute("prlimit", [`--pid=${server.pid}`, "--fsize=0:"]);
  }

  async free(server) {
    await execute("prlimit", [`--pid=${server.pid}`, "--fsize=unlimited:"]);
  }
}
