// @ts-check
// Reads the database with SQLite's own shell. Only the release writes to it.

import { execFileSync } from "node:child_process";

/**
 * @param {string} file
 * @param {string} sql
 */
function query(file, sql) {
  return execFileSync("sqlite3", [file, sql], { encoding: "utf8" }).trim().split("\n");
}

/**
 * Makes one file, with no log beside it and no free pages.
 * @param {string} file
 * @param {string} copy
 */
export function compact(file, copy) {
  query(file, `VACUUM INTO '${copy.replaceAll("'", "''")}'`);
}

/** @param {string} file */
export function emptyTables(file) {
  const tables = query(file, "SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name");
  return tables.filter((table) => query(file, `SELECT COUNT(*) FROM ${table}`)[0] === "0");
}
