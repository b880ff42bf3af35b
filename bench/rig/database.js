// SQL through the database's own program, for history that would take years to make through the product.

import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";

const PATIENCE_MS = 300_000;

/**
 * A table named `series` of the numbers from 1, as both databases understand it.
 * @param {number} count
 */
export const series = (count) => `RECURSIVE series (n) AS
  (SELECT CAST(1 AS BIGINT) UNION ALL SELECT n + 1 FROM series WHERE n < ${count})`;

export class Database {
  #folder;
  #postgres;

  /**
   * @param {string} folder the server's
   * @param {string | undefined} postgres its address, or none for SQLite
   */
  constructor(folder, postgres) {
    this.#folder = folder;
    this.#postgres = postgres;
  }

  /** Its name and version. Refuses a PostgreSQL whose commits are not durable. */
  async describe() {
    if (!this.#postgres) return "SQLite";
    if ((await this.#run("SHOW fsync")) !== "on") throw new Error("PostgreSQL must run with fsync on.");
    return `PostgreSQL ${(await this.#run("SHOW server_version")).split(" ")[0]}`;
  }

  /**
   * Inserts in bulk while the server is stopped, and leaves no writing to spill into a measurement.
   * @param {string} sql
   */
  async load(sql) {
    if (this.#postgres) {
      // A replica skips the foreign-key checks. VACUUM does now what autovacuum would do during a phase.
      await this.#run(`SET session_replication_role = replica;\n${sql}\nVACUUM ANALYZE;\nCHECKPOINT;`);
    } else {
      await this.#run(`PRAGMA cache_size = -500000;\nBEGIN;\n${sql}\nCOMMIT;`);
    }
  }

  /** @param {string} sql */
  async #run(sql) {
    const [program, ...args] = this.#postgres
      ? ["psql", "--no-psqlrc", "--quiet", "--tuples-only", "--set=ON_ERROR_STOP=1", this.#postgres]
      : ["sqlite3", "-bail", path.join(this.#folder, "hanso.db")];
    const running = promisify(execFile)(program, args, { timeout: PATIENCE_MS });
    const kill = () => running.child.kill("SIGKILL");
    process.on("exit", kill);
    running.child.stdin?.end(sql);
    return (await running.finally(() => process.off("exit", kill))).stdout.trim();
  }
}
