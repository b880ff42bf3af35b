// The disk fills up, or the SQLite database is taken away, under a running server.

import { copyFile, rm } from "node:fs/promises";
import path from "node:path";
import { CrewApi, HospitalApi, RING_INSTEAD, accepted, readiness, send, shown } from "../support/api.js";
import { CREW, OPEN_CASES, PATIENT } from "../support/demo.js";
import { smallDisk } from "../support/disk.js";
import { expect, test } from "../support/fixtures.js";
import { allowOutage, registerInVain } from "../support/outage.js";
import { Sqlite } from "../support/sqlite.js";

/** The database as a crash at this moment would leave it. */
async function copyDatabase(server, from, to) {
  process.kill(server.pid, "SIGSTOP");
  for (const name of ["hanso.db", "hanso.db-wal"]) await copyFile(path.join(from, name), path.join(to, name));
  process.kill(server.pid, "SIGCONT");
  return new Sqlite(path.join(to, "hanso.db"));
}

test("on a full disk a crew is told to ring, and its patient arrives once there is room", async ({ hanso, devices, sms }) => {
  const disk = await smallDisk(path.join(hanso.folder, "disk"));
  console.log(`The disk is ${disk.kind}.`);
  const server = await hanso.start(["demo", "--data", "disk", ...sms.flags], { wrapper: disk.wrapper });
  const [crew, ward] = [await devices.phone(server), await devices.tablet(server)];
  allowOutage(crew, ward);
  await ward.open("/demo/hospital/1");
  await crew.open("/demo/crew");
  await crew.fill({ complaint: PATIENT.complaint });
  await crew.review();
  const otherCrew = await CrewApi.ofDemo(server, 2);
  const numbers = [shown((await accepted(otherCrew.register())).board.number), ...OPEN_CASES];

  await disk.fill(server);
  // SQLite goes on for as long as its files have room inside them.
  let reply;
  while (numbers.length < 200 && (reply = await otherCrew.register()).status === 200) {
    numbers.unshift(shown(reply.body.board.number));
  }
  expect(reply).toMatchObject(RING_INSTEAD);
  await registerInVain(crew);
  await expect.soft.poll(() => readiness(server)).toBe("503 database");
  expect.soft((await send(server, "/healthz")).status).toBe(200);
  await expect(ward.listed).toHaveText(numbers);
  await expect(crew.title).toHaveText("未送信");

  await disk.free(server);
  numbers.unshift(await crew.registered());
  await expect(ward.listed).toHaveText(numbers);
  await sms.read(CREW.phone, numbers[0]);
  await expect.soft.poll(() => readiness(server)).toBe("200 ready");

  const stored = await copyDatabase(server, disk.folderOf(server), hanso.folder);
  expect(await stored.query("PRAGMA integrity_check")).toBe("ok");
  expect((await stored.query("SELECT id FROM cases ORDER BY id DESC")).split("\n").map(shown)).toEqual(numbers);
});

for (const [what, lost] of Object.entries({ file: "demo/hanso.db", log: "demo/hanso.db-wal", folder: "demo" })) {
  test(`nothing is acknowledged once the database's ${what} has been deleted`, async ({ hanso, demo }) => {
    const [crew, hospital] = [await CrewApi.ofDemo(demo), await HospitalApi.ofDemo(demo)];
    const { number } = (await accepted(crew.register())).board;

    await rm(path.join(hanso.folder, lost), { recursive: true });
    expect(await crew.register()).toMatchObject(RING_INSTEAD);
    expect(await hospital.confirm(number)).toMatchObject(RING_INSTEAD);
    await expect.poll(() => readiness(demo)).toBe("503 database");
  });
}
