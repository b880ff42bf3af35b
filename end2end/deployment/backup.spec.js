import { copyFile, mkdir, readFile, readdir, rm, stat, symlink, utimes, writeFile } from "node:fs/promises";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { CrewApi, HospitalApi, accepted, newId } from "../support/api.js";
import { PATIENT } from "../support/demo.js";
import { expect, test } from "../support/fixtures.js";
import { binary } from "../support/hanso.js";
import { plainPhoto } from "../support/photos.js";
import { Sqlite } from "../support/sqlite.js";
import { DEMO, startService } from "./service.js";

const NIGHTLY = fileURLToPath(new URL("../../deploy/hanso-backup", import.meta.url));
const KEY = ["--key-file", "demo/hanso.key"];
const DAY = 24 * 60 * 60 * 1000;

async function succeed(hanso, args, options) {
  const { status, output } = await hanso.run(args, options);
  expect(status, output).toBe(0);
  return output;
}

async function expectRefusal(running, reason) {
  const { status, output } = await running;
  expect(output).toContain(reason);
  expect(output).not.toContain("panicked");
  expect(status).toBe(1);
}

async function download(ward, photo) {
  const response = await fetch(ward.server.url(`/api/v1/photos/${photo}/full`), { headers: ward.headers });
  expect(response.status).toBe(200);
  return Buffer.from(await response.arrayBuffer());
}

/** The lines of the audit trail's export that are about patients. */
async function auditedCases(server) {
  const { headers } = await fetch(server.url("/demo/admin"), { redirect: "manual" });
  const cookie = headers.get("set-cookie").split(";")[0];
  const csv = await (await fetch(server.url("/admin/audit.csv"), { headers: { cookie } })).text();
  return csv.split("\n").filter((line) => line.includes("PA-"));
}

/** Has a patient with a photo confirmed. Returns a function that checks for all of it on another server. */
async function admitPatient(server) {
  const [crew, ward, secret] = [await CrewApi.ofDemo(server), await HospitalApi.ofDemo(server), newId()];
  const { number } = (await accepted(crew.register({ name: PATIENT.name }, secret))).board;
  await accepted(crew.uploadPhoto(secret, plainPhoto("red").buffer));
  await accepted(ward.confirm(number));
  const { identity, detail } = (await accepted(ward.open(number))).holder;
  expect(identity.name).toBe(PATIENT.name);
  const photo = await download(ward, detail.photos[0]);
  const trail = await auditedCases(server);
  expect(trail.join()).toContain("受入確定");

  return async (restored) => {
    expect((await auditedCases(restored)).slice(0, trail.length)).toEqual(trail);
    // The session, QR code and case's secret from before.
    ward.server = crew.server = restored;
    expect((await accepted(ward.open(number))).holder).toMatchObject({ identity, detail: { photos: detail.photos } });
    expect((await download(ward, detail.photos[0])).equals(photo), "the same photo").toBe(true);
    expect((await accepted(crew.cases([secret]))).snapshot).toMatchObject([{ board: { number } }]);
  };
}

async function nextNumber(server) {
  return (await accepted((await CrewApi.ofDemo(server)).register())).board.number;
}

test("a backup made while patients are registered is restored elsewhere, with the key", async ({ hanso }) => {
  const inFolder = (name) => path.join(hanso.folder, name);
  const original = await startService(hanso, DEMO);
  const expectPatient = await admitPatient(original);
  const crew = await CrewApi.ofDemo(original);

  const before = await nextNumber(original);
  let output;
  const backingUp = succeed(hanso, ["backup", "copy", "--data", "demo", "--key-file", "absent"]);
  backingUp.then(
    (printed) => (output = printed),
    () => (output = "failed"),
  );
  for (let count = 0; !output && count < 500; count++) await accepted(crew.register());
  expect(await backingUp).toMatch(/^Backed up \d+ rows to copy/);
  expect(await original.stop()).toBe(0);

  const key = await readFile(inFolder("demo/hanso.key"), "utf8");
  await test.step("the file is private, and holds neither the key nor a name", async () => {
    expect((await stat(inFolder("copy"))).mode & 0o777).toBe(0o600);
    const bytes = await readFile(inFolder("copy"));
    for (const secret of [key.trim().slice(2), PATIENT.name]) expect(bytes.includes(secret)).toBe(false);
  });

  const [cases, last, audited] = await Promise.all(
    ["SELECT COUNT(*) FROM cases", "SELECT MAX(id) FROM cases", "SELECT COUNT(*) FROM audit_entries WHERE action = 'case.register'"].map(
      async (sql) => Number(await new Sqlite(inFolder("copy")).query(sql)),
    ),
  );
  expect(last).toBeGreaterThanOrEqual(before);
  expect([cases, audited], "one moment of the database").toEqual([last, last]);

  await rm(inFolder("demo"), { recursive: true });
  await writeFile(inFolder("brought.key"), key);
  const elsewhere = ["--data", "new", "--key-file", "brought.key"];
  expect(await succeed(hanso, ["restore", "copy", ...elsewhere])).toMatch(/^Restored \d+ rows/);
  const restored = await startService(hanso, ["demo", "--history", "0", ...elsewhere]);
  await expectPatient(restored);
  expect(await nextNumber(restored), "past those issued after the backup").toBe(last + 100_001);
});

test("the data moves from SQLite to PostgreSQL, and back", async ({ hanso, postgres }) => {
  const onPostgres = { env: { DATABASE_URL: postgres.url } };
  const original = await startService(hanso, DEMO);
  const expectFirst = await admitPatient(original);
  const last = await nextNumber(original);
  await original.stop();

  await succeed(hanso, ["backup", "from-sqlite", "--data", "demo"]);
  await succeed(hanso, ["restore", "from-sqlite", "--skip-numbers", "0", ...KEY], onPostgres);
  await expectRefusal(hanso.run(["restore", "from-sqlite", ...KEY], onPostgres), "already holds");
  const moved = await startService(hanso, ["demo", "--history", "0", "--data", "unused", ...KEY], onPostgres);
  await expectFirst(moved);
  expect(await nextNumber(moved)).toBe(last + 1);
  expect(await postgres.query("SELECT MAX(id) FROM cases")).toBe(String(last + 1));
  const expectSecond = await admitPatient(moved);

  await succeed(hanso, ["backup", "from-postgres"], onPostgres);
  await succeed(hanso, ["restore", "from-postgres", "--skip-numbers", "0", "--data", "back", ...KEY]);
  const back = await startService(hanso, ["demo", "--history", "0", "--data", "back", ...KEY]);
  await expectFirst(back);
  await expectSecond(back);
  expect(await nextNumber(back)).toBe(last + 3);
});

test("restore refuses what it cannot trust, and changes nothing", async ({ hanso, postgres }) => {
  const inFolder = (name) => path.join(hanso.folder, name);
  for (const folder of ["real", "other"]) await succeed(hanso, ["init", "--data", folder]);
  await succeed(hanso, ["backup", "good", "--data", "real"]);
  const good = await readFile(inFolder("good"));

  await writeFile(inFolder("truncated"), good.subarray(0, good.length / 2));
  await writeFile(inFolder("empty"), "");
  await writeFile(inFolder("text"), "name,phone\n");
  await new Sqlite(inFolder("foreign")).query("CREATE TABLE notes (text)");
  await writeFile(inFolder("newer"), good);
  await new Sqlite(inFolder("newer")).query("INSERT INTO _sqlx_migrations VALUES (9999, 'later', 0, 1, x'00', 0)");
  await copyFile(inFolder("other/hanso.key"), inFolder("stale.key"));
  await succeed(hanso, ["key", "rotate", "--data", "other"]);
  await succeed(hanso, ["backup", "rotated", "--data", "other"]);

  const refusals = [
    ["good", "absent.key", "cannot read the key file"],
    ["good", "other/hanso.key", "is not this database's key"],
    ...["truncated", "empty", "text", "foreign"].map((file) => [file, "real/hanso.key", "is not a whole Hanso backup"]),
    ["absent", "real/hanso.key", "cannot read absent"],
    ["newer", "real/hanso.key", "newer release"],
    ["rotated", "stale.key", "is not this database's key"],
  ];
  await mkdir(inFolder("new"));
  const restore = (file, key, env) => hanso.run(["restore", file, "--data", "new", "--key-file", key], { env });
  for (const [file, key, reason] of refusals) {
    await test.step(`${file}, with ${key}`, async () => {
      await expectRefusal(restore(file, key), reason);
      await expectRefusal(restore(file, key, { DATABASE_URL: postgres.url }), reason);
      expect(await readdir(inFolder("new"))).toEqual([]);
      expect(await postgres.query("SELECT COUNT(*) FROM pg_tables WHERE schemaname = 'public'")).toBe("0");
    });
  }

  await test.step("a folder that holds data", async () => {
    const verify = () => succeed(hanso, ["audit", "verify", "--data", "other"]);
    const trail = await verify();
    const restoring = hanso.run(["restore", "good", "--data", "other", "--key-file", "real/hanso.key"]);
    await expectRefusal(restoring, "already holds");
    expect(await verify()).toBe(trail);
  });

  await test.step("the good file is then restored, and is itself left as it was", async () => {
    await copyFile(inFolder("real/hanso.key"), inFolder("new/hanso.key"));
    await succeed(hanso, ["restore", "good", "--data", "new"]);
    const verify = (folder) => succeed(hanso, ["audit", "verify", "--data", folder]);
    expect(await verify("new")).toMatch(/^The audit trail is intact/);
    expect((await readFile(inFolder("good"))).equals(good)).toBe(true);
  });
});

test("a backup whose audit trail was changed is restored, with a warning", async ({ hanso }) => {
  await succeed(hanso, ["init"]);
  await succeed(hanso, ["backup", "copy"]);
  await new Sqlite(path.join(hanso.folder, "copy")).query("UPDATE audit_entries SET actor = 'user:9'");
  const elsewhere = ["--data", "new", "--key-file", "hanso-data/hanso.key"];
  expect(await succeed(hanso, ["restore", "copy", ...elsewhere])).toContain("audit trail failed its check");
  await expectRefusal(hanso.run(["audit", "verify", ...elsewhere]), "entry 1 was changed");
});

test("backup refuses to overwrite, or to copy nothing, and leaves no file", async ({ hanso, postgres }) => {
  await succeed(hanso, ["init"]);
  await writeFile(path.join(hanso.folder, "taken"), "kept");
  await expectRefusal(hanso.run(["backup", "taken"]), "already exists");
  await expectRefusal(hanso.run(["backup", "absent/copy"]), "cannot write");
  await expectRefusal(hanso.run(["backup", "copy", "--data", "absent"]), "holds no database");
  await expectRefusal(hanso.run(["backup", "copy"], { env: { DATABASE_URL: postgres.url } }), "not set up");
  expect((await readdir(hanso.folder)).sort()).toEqual(["hanso-data", "taken"]);
  expect(await readFile(path.join(hanso.folder, "taken"), "utf8")).toBe("kept");
});

test("the nightly script expires old backups, but only after it has made a new one", async ({ hanso }) => {
  const [programs, backups] = [path.join(hanso.folder, "bin"), path.join(hanso.folder, "backups")];
  for (const folder of [programs, backups]) await mkdir(folder);
  await symlink(binary(), path.join(programs, "hanso"));
  const ages = { ".hanso-backup-killed": 15, "hanso-old.backup": 15, "hanso-recent.backup": 13, "notes.txt": 15 };
  for (const [name, days] of Object.entries(ages)) {
    const made = new Date(Date.now() - days * DAY);
    await writeFile(path.join(backups, name), "");
    await utimes(path.join(backups, name), made, made);
  }
  const script = { program: NIGHTLY, env: { PATH: `${programs}${path.delimiter}${process.env.PATH}` } };

  await expectRefusal(hanso.run([backups, "14"], script), "holds no database");
  await succeed(hanso, ["init"]);
  expect((await hanso.run([backups, "0"], script)).status).toBe(2);
  expect((await readdir(backups)).sort()).toEqual(Object.keys(ages));

  await succeed(hanso, [backups, "14"], script);
  const made = expect.stringMatching(/^hanso-\d{8}T\d{6}Z\.backup$/);
  expect((await readdir(backups)).sort()).toEqual([made, "hanso-recent.backup", "notes.txt"]);
});
