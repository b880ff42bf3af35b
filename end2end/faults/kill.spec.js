// kill -9 at random moments under load. Set KILLS for a longer run, and SEED to choose the moments.

import { createHash } from "node:crypto";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { accepted, newId, shown } from "../support/api.js";
import { CREW } from "../support/demo.js";
import { expect, test } from "../support/fixtures.js";
import { install } from "../support/installation.js";
import { Sqlite } from "../support/sqlite.js";

const KILLS = Number(process.env.KILLS ?? 3);
const SEED = process.env.SEED ?? "1";
const CLIENTS = 6;

/** The writes made for each patient, in order, each with the messages that it queues. */
const WRITES = [
  {
    action: "case.register",
    messages: ["registered", "request", "request"],
    send: ({ crew, secret }) => crew.register({ complaint: "頭痛" }, secret),
  },
  {
    action: "case.answer",
    messages: ["answer"],
    send: ({ hospital, number }, command) => hospital.answer(number, "able", command),
  },
  {
    // Of these, the one that would change the case again if a retry were taken for a new command.
    action: "case.add_vitals",
    messages: [],
    send: ({ crew, secret }, command) => crew.step(secret, { add_vitals: { form: { pulse: "96" } } }, command),
  },
  {
    action: "case.amend",
    messages: [],
    send: ({ crew, secret }, command) => crew.step(secret, { amend: { form: { complaint: "嘔吐" } } }, command),
  },
  {
    action: "case.confirm",
    messages: ["confirmed"],
    send: ({ hospital, number }, command) => hospital.confirm(number, command),
  },
];

/** What a case holds when its first `count` writes are stored whole, and nothing of the rest. */
function caseAfter(count) {
  const writes = WRITES.slice(0, count);
  const actions = writes.map(({ action }) => action).sort();
  return {
    history: actions,
    audit: actions,
    messages: writes.flatMap(({ messages }) => messages).sort(),
    recipients: [count > 1 ? "able" : "unanswered", "unanswered"],
    vitals: count > 2 ? 1 : 0,
    complaint: count > 3 ? "嘔吐" : "頭痛",
    isConfirmed: count > 4,
  };
}

class Patient {
  secret = newId();
  acknowledged = 0;
  /** The id of a write that was sent and got no reply. It may or may not be stored. */
  inDoubt;

  constructor({ crew, hospital }) {
    Object.assign(this, { crew, hospital });
  }

  get isDone() {
    return this.acknowledged === WRITES.length;
  }

  /** Sends the next write, or as a phone does, the one in doubt again. False when no reply came. */
  async advance() {
    this.inDoubt ??= newId();
    const reply = await WRITES[this.acknowledged].send(this, this.inDoubt);
    if (reply.status === 0) return false;
    const body = await accepted(reply);
    this.number ??= body.board.number;
    this.inDoubt = undefined;
    this.acknowledged++;
    return true;
  }
}

/** A whole number below `limit`, always the same for one seed and label. */
function seeded(label, limit) {
  return createHash("sha256").update(`${SEED} ${label}`).digest().readUInt32BE() % limit;
}

/** The moment is counted in writes, so that a slow machine has as much under way as a fast one. */
async function loadAndKill(installation, patients, round) {
  const unfinished = patients.filter(({ isDone }) => !isDone);
  let writesLeft = 20 + seeded(`writes ${round}`, 60);
  let killed;
  const work = async (patient) => {
    for (;;) {
      if (!patient || patient.isDone) patients.push((patient = new Patient(installation)));
      if (!(await patient.advance())) return;
      if (--writesLeft > 0) continue;
      killed ??= sleep(seeded(`delay ${round}`, 40)).then(() => installation.server.stop("SIGKILL"));
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, (_, client) => work(unfinished[client])));
  expect(await killed, "the server ran until it was killed").toBeNull();
}

/** Each case's rows, by its number. */
async function readRows(database) {
  const actions = WRITES.map(({ action }) => `'${action}'`).join();
  const lines = await database.query(`
    SELECT id, 'case', '' FROM cases
    UNION ALL SELECT case_id, 'history', action FROM case_history WHERE action IN (${actions})
    UNION ALL SELECT CAST(SUBSTR(subject, 4) AS BIGINT), 'audit', action FROM audit_entries WHERE action IN (${actions})
    UNION ALL SELECT case_id, 'messages', purpose FROM messages WHERE channel = 'sms'
    UNION ALL SELECT case_id, 'recipients', COALESCE(answer, 'unanswered') FROM recipients`);
  const cases = {};
  for (const [number, table, value] of lines
    .split("\n")
    .sort()
    .map((line) => line.split("|"))) {
    cases[number] ??= { history: [], audit: [], messages: [], recipients: [] };
    cases[number][table]?.push(value);
  }
  return cases;
}

/** Checks that the database holds these patients alone. Returns how many writes are stored but unacknowledged. */
async function expectStored(database, patients, { reopen }) {
  const rows = await readRows(database);
  let unacknowledged = 0;
  for (const patient of patients) {
    if (reopen.includes(patient)) [patient.view] = (await accepted(patient.crew.cases([patient.secret]))).snapshot;
    if (!patient.view) {
      expect(patient.acknowledged, "acknowledged writes of a case that is gone").toBe(0);
      continue;
    }
    const { board, patient: record } = patient.view;
    const stored = {
      ...rows[board.number],
      vitals: record.vitals.length,
      complaint: record.findings.complaint,
      isConfirmed: board.status === "confirmed",
    };
    const extra = patient.inDoubt && stored.history?.length > patient.acknowledged ? 1 : 0;
    expect(stored, shown(board.number)).toEqual(caseAfter(patient.acknowledged + extra));
    expect(board.number).toBe(patient.number ?? board.number);
    unacknowledged += extra;
    delete rows[board.number];
  }
  expect(rows, "rows that belong to no patient").toEqual({});
  return unacknowledged;
}

async function survivesKills({ hanso, devices, sms, database, env }) {
  test.setTimeout(180_000 + KILLS * 20_000);
  console.log(`SEED=${SEED} KILLS=${KILLS}`);
  // A message that was being sent at a kill waits out this limit before its next try.
  const installation = await install(hanso, devices, { flags: [...sms.flags, "--send-timeout-seconds", "3"], env });
  const patients = [];
  let unacknowledged = 0;
  for (let round = 1; round <= KILLS; round++) {
    const finished = new Set(patients.filter(({ isDone }) => isDone));
    await loadAndKill(installation, patients, round);
    await installation.server.start();
    // Before any retry, which could put back what was lost.
    const reopen = patients.filter((patient) => !finished.has(patient));
    unacknowledged += await test.step(`after kill ${round}`, () => expectStored(database, patients, { reopen }));
  }
  const acknowledged = patients.reduce((sum, patient) => sum + patient.acknowledged, 0);

  for (const patient of patients) while (!patient.isDone) expect(await patient.advance()).toBe(true);
  await expectStored(database, patients, { reopen: patients });
  const waiting = () => database.query("SELECT COUNT(*) FROM messages WHERE due_at IS NOT NULL");
  await expect.poll(waiting, { message: "messages waiting", timeout: 60_000 }).toBe("0");
  for (const { number } of patients) await sms.read(CREW.phone, `${shown(number)}\nさくら市立病院が受入確定`);
  await installation.server.stop();
  const verified = await hanso.run(["audit", "verify"], { env });
  expect(verified).toMatchObject({ status: 0, stdout: expect.stringContaining("intact") });
  console.log(`${acknowledged} acknowledged writes survived. ${unacknowledged} more were stored with the reply lost.`);
}

test("on SQLite, kill -9 loses and repeats no write, and leaves none half done", async ({ hanso, devices, sms }) => {
  const database = new Sqlite(path.join(hanso.folder, "hanso-data/hanso.db"));
  await survivesKills({ hanso, devices, sms, database });
  expect(await database.query("PRAGMA integrity_check; PRAGMA foreign_key_check")).toBe("ok");
});

test("on PostgreSQL, kill -9 loses and repeats no write, and leaves none half done", async ({ postgres, hanso, devices, sms }) => {
  await survivesKills({ hanso, devices, sms, database: postgres, env: { DATABASE_URL: postgres.url } });
});
