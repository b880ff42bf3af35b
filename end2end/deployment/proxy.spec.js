import { CrewApi, newId } from "../support/api.js";
import { CREW, HOSPITALS, PATIENT } from "../support/demo.js";
import { test as base, expect } from "../support/fixtures.js";
import { coloursOf, plainPhoto } from "../support/photos.js";
import { Authority } from "./certificates.js";
import { Nginx } from "./nginx.js";
import { DEMO, startService } from "./service.js";

const MIB = 1024 * 1024;

const test = base.extend({
  // A service worker ignores a context's own leave to trust a throwaway certificate.
  launchOptions: [
    ({ launchOptions }, use) => use({ ...launchOptions, args: [...launchOptions.args, "--ignore-certificate-errors"] }),
    { scope: "worker" },
  ],

  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  nginx: async ({}, use) => {
    const nginx = await Nginx.inNewFolder();
    await use(nginx);
    await nginx.dispose();
  },

  /** The demo, set up to stand behind nginx. */
  server: async ({ hanso, nginx }, use) => {
    await use(await startService(hanso, [...DEMO, ...nginx.flags, "--log-requests"]));
  },
});

/** Signs in to the demo, and returns the headers that carry the session. */
async function signIn(nginx, address, options) {
  const { status, headers } = await nginx.request(address, options);
  expect(status, address).toBe(303);
  return { cookie: headers["set-cookie"][0].split(";")[0] };
}

function register(nginx, token, options) {
  return nginx.call("crew/register", { token, registration: { secret: newId(), form: { areas: "1" } } }, options);
}

test("a patient with a photo reaches seven tabs over HTTP/2", async ({ nginx, server, devices }) => {
  await nginx.start([server]);
  const [crew, ward] = [await devices.phone(nginx), await devices.tablet(nginx)];
  await ward.enrol("/demo/invitation/1");
  await ward.expectLive();

  await test.step("the session's cookie is secure, and the connection is HTTP/2", async () => {
    expect(await ward.context.cookies()).toMatchObject([{ name: "__Host-hanso", secure: true, httpOnly: true }]);
    expect(await ward.page.evaluate(() => performance.getEntriesByType("navigation")[0].nextHopProtocol)).toBe("h2");
  });

  // Over HTTP/1.1 the seventh would wait for one of a browser's six connections.
  const tabs = [ward.page];
  while (tabs.length < 7) {
    tabs.push(await ward.context.newPage());
    await tabs.at(-1).goto(nginx.url("/hospital"));
  }
  await expect.poll(() => server.metric("hanso_streams")).toBe(7);

  await crew.open("/demo/crew");
  await crew.uploadPhotos(plainPhoto("red"));
  const number = await crew.register(PATIENT);
  for (const tab of tabs) {
    await expect(tab.locator(`[data-case="${number}"]`)).toContainText(PATIENT.complaint);
    await expect(tab.locator("[data-link]")).toHaveText("自動更新中");
  }

  await ward.page.bringToFront();
  await ward.openCase(number);
  expect(await coloursOf(ward.thumbnails)).toEqual(["red"]);
  await ward.confirm();
  await expect(crew.standing).toHaveText(`搬送先確定：${HOSPITALS[1]}`);
});

test("plain HTTP is redirected, and another host name is turned away", async ({ nginx, server }) => {
  await nginx.start([server]);
  const plain = await fetch(`http://127.0.0.1:${nginx.plainPort}/login?next=a`, { redirect: "manual" });
  expect([plain.status, plain.headers.get("location")]).toEqual([301, "https://localhost/login?next=a"]);
  expect((await nginx.request("/login")).headers["strict-transport-security"]).toMatch(/^max-age=/);
  await expect(nginx.request("/login", { servername: "other.example.test" })).rejects.toThrow(/unrecognized name/);
  expect((await nginx.request("/metrics")).status).toBe(404);
});

test("the audit trail has each client's own address, whatever it claims", async ({ nginx, server }) => {
  await nginx.start([server]);
  // The second is also the proxy's own address, whose claims Hanso believes.
  for (const [hospital, localAddress] of [
    [1, "127.0.0.77"],
    [2, "127.0.0.1"],
  ]) {
    await signIn(nginx, `/demo/hospital/${hospital}`, { localAddress, headers: { "x-forwarded-for": "203.0.113.9" } });
  }
  const headers = await signIn(nginx, "/demo/admin", { localAddress: "127.0.0.78" });
  const { body } = await nginx.request("/admin/audit.csv?action=account.sign_in", { headers });
  expect(body.match(/\d+(\.\d+){3}/g)).toEqual(["127.0.0.77", "127.0.0.1", "127.0.0.78"]);
});

test("each body that Hanso allows gets through, and a larger is refused in Japanese", async ({ nginx, server }) => {
  await nginx.start([server]);
  const limits = [
    ["/api/v1/crew/register", MIB / 4],
    [`/api/v1/crew/case/photos/${newId()}`, 8 * MIB],
    [`/api/v1/crew/drafts/${newId()}/photos/${newId()}`, 8 * MIB],
    ["/admin/import", 15 * MIB],
    ["/admin/rules", 15 * MIB],
    ["/admin/rules/1/grid", 8 * MIB],
  ];
  for (const [address, most] of limits) {
    // With no credential, so that the answer is Hanso's own refusal.
    const fitting = await nginx.request(address, { body: Buffer.alloc(most) });
    expect(fitting.status, address).not.toBe(413);
    expect(fitting.headers, `${address} is answered by Hanso`).toHaveProperty("x-robots-tag");
  }

  const body = Buffer.alloc(MIB);
  // A phone would retry for ever after a reply that it could not read.
  expect(await nginx.request("/api/v1/crew/register", { body })).toMatchObject({
    status: 413,
    body: { code: "too_large" },
  });
  expect(await nginx.request("/login/password", { body })).toMatchObject({
    status: 413,
    body: expect.stringContaining("大きすぎます"),
  });
});

test("with Hanso down, everyone is told to ring, and a crew's case goes later", async ({ nginx, server, devices }) => {
  await nginx.start([server]);
  const [crew, ward] = [await devices.phone(nginx), await devices.tablet(nginx)];
  await crew.open("/demo/crew");
  await crew.expectInstalled();
  await server.stop();

  for (const device of [crew, ward]) device.allowStatus(503);
  expect((await ward.open("/hospital")).status()).toBe(503);
  await expect(ward.title).toHaveText("電話で連絡してください");
  await ward.page.screenshot({ path: test.info().outputPath("unavailable.png") });
  expect(await nginx.request("/login/password", { body: "login=a" })).toMatchObject({
    status: 503,
    headers: { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" },
  });
  expect(await nginx.call("hospital/desk", {})).toMatchObject({
    status: 503,
    body: { code: "unavailable", message: expect.stringContaining("電話で連絡") },
  });

  await crew.reload();
  await expect(crew.masthead).toContainText(CREW.name);
  await crew.queue({ complaint: PATIENT.complaint });
  await server.start();
  await crew.registered();
});

test("no log has a token from a path, query or Referer, even when requests fail", async ({ nginx, server }) => {
  await nginx.start([server]);
  const { token } = await CrewApi.ofDemo(server);
  const headers = { referer: nginx.url(`/c/${token}`) };
  const statusOf = async (address, body) => (await nginx.request(address, { headers, body })).status;

  expect(await statusOf(`/c/${token}`)).toBe(200);
  expect(await statusOf(`/login?next=/c/${token}`)).toBe(200);
  expect(await statusOf(`/c/${token}/nothing`)).toBe(404);
  expect(await statusOf(`/invite/${token}/password`, Buffer.alloc(MIB))).toBe(413);
  await fetch(`http://127.0.0.1:${nginx.plainPort}/c/${token}`, { headers, redirect: "manual" });
  await server.stop();
  expect(await statusOf(`/c/${token}`)).toBe(503);
  await nginx.stop();

  const { access, errors } = await nginx.logs();
  const statuses = access
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).status);
  expect(statuses.sort()).toEqual(["200", "200", "301", "404", "413", "503"]);
  expect(server.stderr).toContain("/c/{token}");
  for (const log of [access, errors, server.stderr]) expect(log).not.toContain(token);
});

test("client certificates keep out staff and systems without one, but no crew", async ({ nginx, server, devices }) => {
  const authority = await Authority.create(nginx.folder, "client-ca");
  const [ward, lost] = [await authority.issue("ward"), await authority.issue("lost")];
  await authority.revoke("lost");
  const stranger = await (await Authority.create(nginx.folder, "other-ca")).issue("stranger");
  await nginx.start([server], { uncomment: ["include", "ssl_crl"] });
  const headers = await signIn(nginx, "/demo/hospital/1", ward);

  await test.step("a good certificate is accepted, and does not stand in for signing in", async () => {
    expect((await nginx.call("hospital/desk", {}, { ...ward, headers })).status).toBe(200);
    expect((await nginx.call("hospital/desk", {}, ward)).status).toBe(401);
  });

  await test.step("none, a revoked one and another authority's are refused", async () => {
    const refusal = expect.stringContaining("クライアント証明書");
    for (const [name, certificate] of Object.entries({ none: {}, lost, stranger })) {
      for (const address of ["/login", "/hospital", "/admin", "/dispatch", "/reports", "/c/../admin"]) {
        const reply = await nginx.request(address, { ...certificate, headers });
        expect(reply, `${name}: ${address}`).toMatchObject({ status: 403, body: refusal });
      }
      for (const address of ["/api/v1/hospital/stream", "/api/v1/crews", "/api/v1/confirmed"]) {
        const reply = await nginx.request(address, { ...certificate, headers });
        expect(reply, `${name}: ${address}`).toMatchObject({ status: 403, body: { message: refusal } });
      }
    }
  });

  await test.step("a session alone does not work on a path that nginx takes for a crew's", async () => {
    const address = "/hospital/outcomes/..%2F..%2Fc%2Fa";
    expect((await nginx.request(address, { headers })).headers.location).toMatch(/^\/login/);
    expect((await nginx.request(address, { ...ward, headers })).headers.location).toBeUndefined();
  });

  await test.step("SMS links, commanders, Twilio and monitors reach Hanso with none", async () => {
    const reached = [
      ...["/b/a", "/commander/a", "/check/1", "/privacy", "/readyz"].map((address) => nginx.request(address)),
      ...["commander/incident", "scene/incidents", "twilio/status/1"].map((endpoint) => nginx.call(endpoint, {})),
    ];
    for (const reply of await Promise.all(reached)) expect(reply.headers).toHaveProperty("x-robots-tag");
  });

  await test.step("a browser that fetches the manifest without its certificate can still install", async () => {
    expect((await nginx.request("/manifest.webmanifest")).status).toBe(200);
  });

  await test.step("a crew registers with none", async () => {
    const crew = await devices.phone(nginx);
    await crew.open(`/c/${(await CrewApi.ofDemo(server)).token}`);
    await crew.uploadPhotos(plainPhoto("red"));
    await crew.register({ complaint: PATIENT.complaint });
    await crew.expectLive();
    await crew.expectInstalled();
  });
});

test("two servers can be killed or restarted in turn, and no request fails", async ({ hanso, nginx, postgres }) => {
  const start = () => startService(hanso, [...DEMO, ...nginx.flags], { env: { DATABASE_URL: postgres.url } });
  const servers = [await start(), await start()];
  await nginx.start(servers, { uncomment: ["server"] });
  const { token } = await CrewApi.ofDemo(servers[0]);
  const headers = await signIn(nginx, "/demo/hospital/1");
  const expectService = async () => {
    for (let count = 0; count < 4; count++) {
      const { status, body } = await register(nginx, token);
      expect(status).toBe(200);
      expect((await nginx.call("hospital/case", { number: body.board.number }, { headers })).status).toBe(200);
    }
  };

  await expectService();
  await servers[0].stop("SIGKILL");
  await expectService();
  // At once, while nginx still counts the first as failed.
  await servers[0].start();
  await servers[1].stop();
  await expectService();

  await servers[0].stop();
  expect((await register(nginx, token)).status).toBe(503);
  await servers[1].start();
  await expectService();
});
