// PostgreSQL stops, crashes or goes silent under running servers.

import { CrewApi, RING_INSTEAD, accepted, newId, readiness, send, shown } from "../support/api.js";
import { CREW, HOSPITALS, OPEN_CASES, PATIENT } from "../support/demo.js";
import { NOT_LIVE } from "../support/device.js";
import { expect, test } from "../support/fixtures.js";
import { allowOutage, expectToldToRing, recordTexts } from "../support/outage.js";

/** Silence shows only as time-outs, and recovery can wait for several in a row. */
const patiently = expect.configure({ timeout: 60_000 });

/** A phone with a patient ready to send, and a hospital watching its list. */
async function openScreens(devices, crewServer, wardServer) {
  const [crew, ward] = [await devices.phone(crewServer), await devices.tablet(wardServer)];
  allowOutage(crew, ward);
  await ward.open("/demo/hospital/1");
  await ward.expectLive();
  await crew.open("/demo/crew");
  await crew.fill({ complaint: PATIENT.complaint });
  await crew.review();
  return { crew, ward };
}

for (const mode of ["fast", "immediate"]) {
  test(`PostgreSQL's ${mode} stop loses nothing, and screens recover`, async ({ node, postgres, devices, sms }) => {
    const servers = [await node("first"), await node("second")];
    const { crew, ward } = await openScreens(devices, ...servers);
    const statuses = await recordTexts(ward.linkStatus);
    const otherCrew = await CrewApi.ofDemo(servers[0], 2);
    const before = shown((await accepted(otherCrew.register())).board.number);

    await postgres.stop(mode);
    await expect(ward.linkStatus).toHaveText(NOT_LIVE);
    await crew.press("登録");
    expect(await otherCrew.register()).toMatchObject(RING_INSTEAD);
    await expectToldToRing(crew);
    for (const server of servers) {
      await expect.soft.poll(() => readiness(server)).toMatch(/^503 (database|relay)$/);
      expect.soft((await send(server, "/healthz")).status).toBe(200);
    }
    expect((await statuses()).lastIndexOf("自動更新中"), "it never looked live again").toBe(0);

    await postgres.start();
    await patiently(crew.title).toHaveText("登録しました");
    const during = await crew.registered();
    await patiently(ward.linkStatus).toHaveText("自動更新中");
    await expect(ward.listed).toHaveText([during, before, ...OPEN_CASES]);
    await ward.answer("受入可", ward.row(during));
    await expect(crew.answerOf(HOSPITALS[1])).toHaveText("受入可");
    await sms.read(CREW.phone, during);
    for (const server of servers) await expect.poll(() => readiness(server)).toBe("200 ready");
  });
}

test("a silent PostgreSQL leaves no request hanging and no screen live", async ({ node, cable, devices, sms }) => {
  const server = await node("only", { database: cable });
  const { crew, ward } = await openScreens(devices, server, server);
  const [otherCrew, secret] = [await CrewApi.ofDemo(server, 2), newId()];

  const cut = cable.cutAtCommit();
  const caught = otherCrew.register({}, secret);
  await cut;
  await crew.press("登録");
  expect.soft(await otherCrew.register(), "a request made in the silence").toMatchObject(RING_INSTEAD);
  expect.soft(await caught, "a request caught by it").toMatchObject(RING_INSTEAD);
  await patiently(ward.linkStatus).toHaveText(NOT_LIVE);
  await expectToldToRing(crew);
  await expect.soft.poll(() => readiness(server)).toMatch(/^503 (database|relay)$/);

  cable.mend();
  await patiently(crew.title).toHaveText("登録しました");
  const queued = await crew.registered();
  const retried = shown((await accepted(otherCrew.register({}, secret))).board.number);
  await patiently(ward.linkStatus).toHaveText("自動更新中");
  await expect(ward.listed).toHaveText([retried, queued, ...OPEN_CASES]);
  await sms.read(CREW.phone, queued);
  await patiently.poll(() => readiness(server)).toBe("200 ready");
});

test("a server that vanishes in the middle of a write does not block the other", async ({ node, cable, postgres }) => {
  const [doomed, survivor] = [await node("doomed", { database: cable }), await node("survivor")];
  const [before, after, secret] = [await CrewApi.ofDemo(doomed), await CrewApi.ofDemo(survivor), newId()];

  // PostgreSQL is not told, as when a machine loses power, so the transaction keeps its locks.
  const cut = cable.cutAtCommit();
  const caught = before.register({}, secret);
  await cut;
  await doomed.stop("SIGKILL");
  expect((await caught).status).toBe(0);

  await patiently.poll(async () => (await after.register({}, secret)).status, "the phone's retry").toBe(200);
  expect(Number(await postgres.query("SELECT COUNT(*) FROM cases"))).toBe(OPEN_CASES.length + 1);
});
