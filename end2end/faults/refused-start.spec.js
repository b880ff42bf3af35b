// With a key or database that it cannot trust, the server must not start, and must not touch the data.

import { createHash } from "node:crypto";
import { readFile, readdir, stat, truncate, writeFile } from "node:fs/promises";
import path from "node:path";
import { expect, test } from "../support/fixtures.js";
import { Sqlite } from "../support/sqlite.js";

const NEWER_MIGRATION = `
  INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
  SELECT 9999, 'from the future', success, checksum, 0 FROM _sqlx_migrations WHERE version = 1`;

async function expectNoStart(hanso, advice, options) {
  const serving = hanso.spawn(["serve"], options);
  serving.child.stdout.on("data", () => serving.stdout.includes("running at") && serving.child.kill());
  const [status] = await serving.ended;
  expect(serving.output).not.toMatch(/running at|panicked/);
  expect(serving.output).toMatch(advice);
  expect(status).toBeGreaterThan(0);
}

/** Each file's hash, leaving out the index and the empty log that merely opening a database makes. */
async function fingerprint(folder) {
  const hashes = {};
  for (const name of await readdir(folder)) {
    const bytes = await readFile(path.join(folder, name));
    if (name.endsWith("-shm") || (name.endsWith("-wal") && !bytes.length)) continue;
    hashes[name] = createHash("sha256").update(bytes).digest("hex");
  }
  return hashes;
}

const editKey =
  (edit) =>
  async ({ key }) =>
    writeFile(key, edit(await readFile(key, "utf8")));
const cutDatabase =
  (keep) =>
  async ({ database }) =>
    truncate(database, keep((await stat(database)).size));

const DAMAGED_KEY = /hanso\.key is damaged\. Restore it/;
const DAMAGED_DATABASE = /hanso\.db.* is damaged.*restore/is;

const FAULTS = {
  "a key with one character wrong": [
    editKey((text) => text.replace(/1:(.)/, (_, first) => (first === "A" ? "1:B" : "1:A"))),
    /is not this database's key/,
  ],
  "a key that is cut short": [editKey((text) => text.slice(0, 20)), DAMAGED_KEY],
  "an empty key file": [editKey(() => ""), DAMAGED_KEY],
  "a database cut in half": [cutDatabase((size) => size / 2), DAMAGED_DATABASE],
  "a database without its last bytes": [cutDatabase((size) => size - 100), DAMAGED_DATABASE],
  "a database cut inside its header": [cutDatabase(() => 50), DAMAGED_DATABASE],
  "an empty database file": [cutDatabase(() => 0), /hanso\.db is empty.*restore/],
  "a newer release's database": [({ database }) => new Sqlite(database).query(NEWER_MIGRATION), /newer release/],
};

for (const [fault, [cause, advice]] of Object.entries(FAULTS)) {
  test(`${fault} stops the start, and no file changes`, async ({ hanso }) => {
    const folder = path.join(hanso.folder, "hanso-data");
    expect((await hanso.run(["init"])).status).toBe(0);
    const files = { key: path.join(folder, "hanso.key"), database: path.join(folder, "hanso.db") };
    // Otherwise the log could stand in for what is cut from the file.
    await new Sqlite(files.database).query("PRAGMA wal_checkpoint(TRUNCATE)");
    await cause(files);

    const before = await fingerprint(folder);
    await expectNoStart(hanso, advice);
    expect(await fingerprint(folder)).toEqual(before);
  });
}

test("on PostgreSQL, a wrong key or a newer release stops the start, and no row changes", async ({ postgres, hanso }) => {
  const env = { DATABASE_URL: postgres.url };
  const everyRow = () => postgres.query("SELECT schema_to_xml('public', true, false, '')");
  expect((await hanso.run(["init"], { env })).status).toBe(0);
  expect((await hanso.run(["init", "--data", "other"])).status).toBe(0);

  let before = await everyRow();
  await expectNoStart(hanso, /is not this database's key/, { env: { ...env, HANSO_KEY_FILE: "other/hanso.key" } });
  expect(await everyRow()).toBe(before);

  await postgres.query(NEWER_MIGRATION);
  before = await everyRow();
  await expectNoStart(hanso, /newer release/, { env });
  expect(await everyRow()).toBe(before);
});
