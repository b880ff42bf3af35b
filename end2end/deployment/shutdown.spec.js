import { once } from "node:events";
import { createServer, request } from "node:http";
import { json } from "node:stream/consumers";
import { CrewApi, HospitalApi, accepted, newId, send, shown } from "../support/api.js";
import { expect, test as base } from "../support/fixtures.js";
import { DEMO, demoDatabase, startService } from "./service.js";

const test = base.extend({
  /** An SMS gateway that, after `hold()`, takes messages but answers only once `release()` is called. */
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  slowSms: async ({}, use) => {
    const gateway = { received: [], hold: () => (gateway.held = new Promise((done) => (gateway.release = done))) };
    const listener = createServer(async (request, response) => {
      gateway.received.push(await json(request));
      await gateway.held;
      response.end();
    });
    await once(listener.listen(0, "127.0.0.1"), "listening");
    gateway.flags = ["--sms-url", `http://127.0.0.1:${listener.address().port}/send`];
    await use(gateway);
    listener.close().closeAllConnections();
  },
});

/** A status of 0 is no answer at all. */
async function expectNotListening(server) {
  await expect.poll(async () => (await send(server, "/healthz")).status, { intervals: [50] }).toBe(0);
}

test("while it drains, a server says that it is stopping and goes on serving", async ({ hanso }) => {
  const server = await startService(hanso, [...DEMO, "--drain-seconds", "10"]);
  const [crew, ward] = [await CrewApi.ofDemo(server), await HospitalApi.ofDemo(server)];
  const stream = await ward.stream();

  const stopped = server.stop();
  await expect.poll(() => server.readiness()).toEqual({ status: 503, body: { status: "stopping" } });
  const { number } = (await accepted(crew.register())).board;
  await stream.read((update) => update.case?.number === number);

  expect(await stopped).toBe(0);
  await expect.poll(() => stream.isOpen).toBe(false);
});

test("a registration under way at the stop is finished and kept", async ({ hanso }) => {
  const server = await startService(hanso, DEMO);
  const [crew, secret] = [await CrewApi.ofDemo(server), newId()];
  const headers = { "content-type": "application/json", expect: "100-continue" };
  const sending = request(server.url("/api/v1/crew/register"), { method: "POST", headers });
  // The server has the request, and is waiting for its body.
  await once(sending, "continue");

  const stopped = server.stop();
  await expectNotListening(server);
  sending.end(JSON.stringify({ token: crew.token, registration: { secret, form: { areas: "1" } } }));
  const [response] = await once(sending, "response");
  expect(response.statusCode).toBe(200);
  const { number } = (await json(response)).board;
  expect(await stopped).toBe(0);

  await server.start();
  expect((await accepted(crew.cases([secret]))).snapshot).toMatchObject([{ board: { number } }]);
});

test("an SMS being sent at the stop is not sent again after the restart", async ({ hanso, slowSms }) => {
  const server = await startService(hanso, [...DEMO, ...slowSms.flags]);
  const unsettled = () => demoDatabase(hanso).query("SELECT COUNT(*) FROM messages WHERE due_at IS NOT NULL");
  await expect.poll(unsettled).toBe("0");

  slowSms.hold();
  const { number } = (await accepted((await CrewApi.ofDemo(server)).register())).board;
  const recipients = () => slowSms.received.filter(({ text }) => text.includes(shown(number))).map(({ to }) => to);
  await expect.poll(recipients).not.toEqual([]);
  const stopped = server.stop();
  await expectNotListening(server);
  slowSms.release();
  expect(await stopped).toBe(0);

  // One that is left as being sent would go again when its claim lapsed.
  expect(await demoDatabase(hanso).query("SELECT COUNT(*) FROM messages WHERE state = 'sending'")).toBe("0");
  await server.start();
  await expect.poll(unsettled).toBe("0");
  expect(recipients()).toEqual([...new Set(recipients())]);
});
