// A SQLite file as its own command-line program sees it.

import { execFile } from "node:child_process";
import { promisify } from "node:util";

export class Sqlite {
  constructor(file) {
    this.file = file;
  }

  /** Returns a line for each row, with "|" between columns, as `Postgres` does. */
  async query(sql) {
    const args = ["-init", "/dev/null", "-batch", "-cmd", ".timeout 20000", this.file, sql];
    return (await promisify(execFile)("sqlite3", args, { maxBuffer: Infinity })).stdout.trim();
  }
}
