import { copyFile } from "node:fs/promises";
import path from "node:path";
import { OPEN_CASES } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { binary, freePort } from "./support/hanso.js";

function expectRefusal({ status, output }, advice) {
  expect(output).toMatch(advice);
  expect(output).not.toContain("panicked");
  expect(status).toBeGreaterThan(0);
}

test("init prints an invitation, and serve enrols the administrator from it", async ({ hanso, devices }) => {
  const port = await freePort();
  const { status, output } = await hanso.run(["init", "--listen", `127.0.0.1:${port}`]);
  expect(status).toBe(0);
  const [invitation] = /http:\S+\/invite\/\S+/.exec(output);

  const admin = await devices.tablet(await hanso.start(["serve"], { port }));
  await admin.enrol(invitation);
  await admin.signOut();
  await admin.signIn();
  await expect(admin.main).toContainText("システム管理者");
  await expect(admin.drillBanner).toBeHidden();
});

test("serve has none of the demo's ways in", async ({ hanso, devices }) => {
  await hanso.run(["init"]);
  const visitor = await devices.tablet(await hanso.start(["serve"]));
  for (const address of ["/demo/crew", "/demo/hospital/1", "/demo/invitation/1"]) {
    expect((await visitor.fetch(address)).status(), address).toBe(404);
  }
  await visitor.open("/");
  await expect(visitor.title).toHaveText("Hanso にログイン");
});

test("the demo refuses real data, and serve refuses demo data", async ({ hanso, demo }) => {
  await demo.stop();
  await hanso.run(["init", "--data", "real"]);
  expectRefusal(await hanso.run(["demo", "--data", "real"]), /holds real data.*`hanso serve`/);
  expectRefusal(await hanso.run(["serve", "--data", "demo"]), /holds demo data.*`hanso init`/);
});

test("serve before init, and init twice, each name the command to run", async ({ hanso }) => {
  expectRefusal(await hanso.run(["serve"]), /Run `hanso init`/);
  await hanso.run(["init"]);
  expectRefusal(await hanso.run(["init"]), /already set up.*`hanso invite admin`/);
});

test("a wrong or missing key names --key-file", async ({ hanso }) => {
  await hanso.run(["init"]);
  await hanso.run(["init", "--data", "other"]);
  expectRefusal(await hanso.run(["serve", "--key-file", "other/hanso.key"]), /not this database's key.*--key-file/);
  expectRefusal(await hanso.run(["serve", "--key-file", "missing.key"]), /cannot read the key file.*--key-file/);
});

test("a bad --listen, --public-url or DATABASE_URL names the fix", async ({ hanso, demo }) => {
  expectRefusal(await hanso.run(["demo", "--listen", "3000"]), /--listen.*such as 127\.0\.0\.1:3000/);
  expectRefusal(await hanso.run(["demo", "--listen", `127.0.0.1:${demo.port}`]), /another address with --listen/);
  expectRefusal(await hanso.run(["demo", "--public-url", "hanso.example"]), /--public-url.*such as https:/);

  const withDatabase = (url) => hanso.run(["init"], { env: { DATABASE_URL: url } });
  expectRefusal(await withDatabase("hanso.db"), /DATABASE_URL must look like postgres:/);
  // The test's own folder has no PostgreSQL socket in it.
  const unreachable = await withDatabase(`postgres:///hanso?host=${hanso.folder}&user=hanso&password=not-for-logs`);
  expectRefusal(unreachable, /cannot connect to PostgreSQL\. Check DATABASE_URL/);
  expect(unreachable.output).not.toContain("not-for-logs");
});

test("a copy of the binary, alone in a folder, is the whole product", async ({ hanso, devices }) => {
  const program = path.join(hanso.folder, "hanso");
  await copyFile(binary(), program);
  const ward = await devices.tablet(await hanso.start(["demo"], { program }));
  await ward.open("/demo/hospital/1");
  await ward.expectLive();
  await expect(ward.listed).toHaveText(OPEN_CASES);
});
