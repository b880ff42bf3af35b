import { readFile } from "node:fs/promises";
import path from "node:path";
import { CrewApi, HospitalApi, accepted, send } from "../support/api.js";
import { CREW, IDENTITY, PASSWORD, PATIENT } from "../support/demo.js";
import { SCENE, expect, test } from "../support/fixtures.js";
import { plainPhoto } from "../support/photos.js";
import { linkIn } from "../support/providers.js";
import { DEMO, startService } from "./service.js";

const READY = { status: 200, body: { status: "ready" } };
const ALIVE = { status: 200, body: { status: "ok" } };

const lastPart = (address) => address.split("/").at(-1);

test("a server that loses its database is alive but not ready, until it is back", async ({ hanso, postgres }) => {
  const server = await startService(hanso, DEMO, { env: { DATABASE_URL: postgres.url } });
  await expect.poll(() => server.readiness()).toEqual(READY);
  expect(await server.metric("hanso_ready")).toBe(1);

  await postgres.stop();
  await expect.poll(() => server.readiness()).toEqual({ status: 503, body: { status: "database" } });
  expect(await send(server, "/healthz")).toEqual(ALIVE);
  expect(await server.metrics()).toMatch(/^hanso_ready 0$/m);

  await postgres.start();
  await expect.poll(() => server.readiness()).toEqual(READY);
});

test("metrics count what happens, on a port of their own", async ({ hanso, sms }) => {
  const server = await startService(hanso, [...DEMO, ...sms.flags]);
  expect((await send(server, "/metrics")).status).toBe(404);
  for (const address of ["/", "/demo/admin"]) expect((await fetch(server.metricsUrl(address))).status).toBe(404);
  const [crew, ward] = [await CrewApi.ofDemo(server), await HospitalApi.ofDemo(server)];

  await test.step("requests, by route and status", async () => {
    for (const token of [crew.token, crew.token, "unknown"]) await send(server, `/c/${token}`);
    const route = "/c/{token}";
    expect(await server.metric("hanso_http_requests_total", { method: "GET", route, status: 200 })).toBe(2);
    expect(await server.metric("hanso_http_requests_total", { method: "GET", route, status: 403 })).toBe(1);
    expect(await server.metric("hanso_http_request_seconds_count", { route })).toBe(3);
  });

  await test.step("streams, and deliveries to them", async () => {
    const stream = await ward.stream();
    expect(await server.metric("hanso_streams")).toBe(1);
    const delivered = await server.metric("hanso_delivery_seconds_count");
    await accepted(crew.register());
    await expect.poll(() => server.metric("hanso_delivery_seconds_count")).toBeGreaterThan(delivered);
    stream.close();
    await expect.poll(() => server.metric("hanso_streams")).toBe(0);
  });

  await test.step("messages wait while the gateway is down, and are counted once sent", async () => {
    sms.isDown = true;
    await accepted(crew.register());
    await expect.poll(() => server.metric("hanso_messages_waiting")).toBeGreaterThan(0);
    sms.isDown = false;
    await expect.poll(() => server.metric("hanso_messages_waiting")).toBe(0);
    expect(sms.received.length).toBeGreaterThan(0);
    const sent = () => server.metric("hanso_messages_total", { channel: "sms", state: "sent" });
    await expect.poll(sent).toBe(sms.received.length);
  });

  await test.step("the manual names only series that exist", async () => {
    const manual = await readFile(new URL("../../docs/operations.md", import.meta.url), "utf8");
    const metrics = await server.metrics();
    for (const name of new Set(manual.match(/hanso_\w+/g))) expect(metrics).toMatch(new RegExp(`^${name}`, "m"));
  });
});

test("JSON logs and metrics hold nothing of a patient, and no secret", async ({ hanso, devices, sms }) => {
  const gatewayKey = "gateway-key-not-for-logs";
  const env = { HANSO_LOG_FORMAT: "json", HANSO_LOG_REQUESTS: "true", HANSO_SMS_HEADERS: `X-Key: ${gatewayKey}` };
  const server = await startService(hanso, [...DEMO, ...sms.flags], { env });
  const [crew, ward] = [await devices.phone(server), await devices.tablet(server)];
  const key = (await readFile(path.join(hanso.folder, "demo/hanso.key"), "utf8")).trim().slice(2);
  const secrets = new Set([gatewayKey, key, PASSWORD, CREW.phone]);
  crew.context.on("request", (request) => {
    const bearer = request.headers().authorization;
    if (bearer) secrets.add(bearer.replace("Bearer ", ""));
  });

  await ward.open("/demo/invitation/1");
  secrets.add(lastPart(ward.page.url()));
  const { recoveryCodes } = await ward.setPassword(ward.page.url(), PASSWORD);
  await ward.follow("保管したので、先へ進む");
  await crew.open("/demo/crew");
  const token = lastPart(crew.page.url());
  await crew.uploadPhotos(plainPhoto("red"));
  const number = await crew.register(PATIENT);
  await ward.openCase(number);
  await ward.confirm();
  const board = linkIn(await sms.read(CREW.phone, "/b/"));
  expect((await send(server, board)).status).toBe(200);
  const sessions = (await ward.context.cookies()).map(({ value }) => value);
  for (const secret of [token, lastPart(board), ...recoveryCodes, ...sessions]) secrets.add(secret);

  await test.step("requests that are refused, with secrets in the wrong places", async () => {
    const headers = { "content-type": "application/json" };
    const body = JSON.stringify({ token, registration: PATIENT.name });
    expect((await send(server, "/api/v1/crew/register", { method: "POST", headers, body })).status).toBe(400);
    expect((await send(server, `/nothing/${token}?name=${PATIENT.name}`)).status).toBe(404);
    expect((await send(server, `/c/${token}`, { method: token })).status).toBe(405);
  });

  const metrics = await server.metrics();
  await Promise.all([crew.page.close(), ward.page.close()]);
  await server.stop();
  const lines = server.stderr
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  for (const { timestamp, level, message } of lines) {
    expect(Date.parse(timestamp)).not.toBeNaN();
    expect(level).toMatch(/^(info|warn)$/i);
    expect(message).toBeTruthy();
  }
  for (const [method, route] of [
    ["GET", "/c/{token}"],
    ["GET", "/b/{token}"],
    ["POST", "/api/v1/crew/register"],
  ]) {
    const request = { message: "request", method, route, status: 200, ms: expect.any(Number) };
    expect(lines).toContainEqual(expect.objectContaining(request));
  }

  const content = [number, PATIENT.complaint, PATIENT.history, SCENE.latitude, encodeURI(PATIENT.name)].map(String);
  // A time or a duration can have the latitude's digits by chance.
  const logged = hanso.output.replace(/"timestamp":"[^"]+"|"ms":[\d.]+/g, "");
  for (const text of [logged, metrics.replace(/ [\d.e-]+$/gm, "")]) {
    expect(text).not.toMatch(IDENTITY);
    expect([...secrets, ...content].filter((secret) => text.includes(secret))).toEqual([]);
  }
});
