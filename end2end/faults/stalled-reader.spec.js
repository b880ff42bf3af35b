// Screens that hold their streams open and read nothing.

import { readFile } from "node:fs/promises";
import { CrewApi, HospitalApi, accepted } from "../support/api.js";
import { expect, test } from "../support/fixtures.js";

const STALLED = 10;
/** Each has to fill the kernel's buffers, a few megabytes, before the server can tell. */
const MOST_UPDATES = 3000;
/** The server has the kernel end a connection that takes nothing for this long. On a slow machine that comes first. */
const TCP_PATIENCE_MS = 30_000;

/** Without the program's own code, which is paged in as it is first used. */
async function heapBytes(server) {
  return 1024 * /^RssAnon:\s*(\d+) kB/m.exec(await readFile(`/proc/${server.pid}/status`, "utf8"))[1];
}

test.use({ demoFlags: "--metrics-listen 127.0.0.1:0" });

test("stalled readers are dropped, and cost neither memory nor another screen's updates", async ({ demo }) => {
  const [crew, hospital] = [await CrewApi.ofDemo(demo), await HospitalApi.ofDemo(demo)];
  const longest = "𠮷".repeat(2000);
  const { number } = (await accepted(crew.register({ complaint: longest, history: longest }))).board;
  // Sends the whole row to every screen, and unlike an amendment can be repeated without limit.
  const update = async () => (await accepted(hospital.step(number, { acknowledge: { version: 1 } }))).version;

  const reading = await hospital.stream();
  const stalled = await Promise.all(Array.from({ length: STALLED }, () => hospital.stream()));
  const versions = [await update()];
  const rowBytes = Buffer.byteLength(JSON.stringify(await reading.read((update) => update.case)));
  expect(await demo.metric("hanso_streams")).toBe(STALLED + 1);
  const [heapBefore, began] = [await heapBytes(demo), Date.now()];
  const resumes = stalled.map((stream) => stream.stall());

  const [streams, dropped] = [() => demo.metric("hanso_streams"), () => demo.metric("hanso_streams_dropped_total")];
  while (versions.length < MOST_UPDATES && (await dropped()) < STALLED && (await streams()) > 1) {
    for (let count = 0; count < 20; count++) versions.push(await update());
  }
  if (Date.now() - began < TCP_PATIENCE_MS) expect(await dropped()).toBe(STALLED);
  const [growth, unread] = [(await heapBytes(demo)) - heapBefore, STALLED * versions.length * rowBytes];
  console.log(`${versions.length} updates, ${unread >> 20} MiB of them unread. Memory grew by ${growth >> 20} MiB.`);
  expect(growth, "growth of memory").toBeLessThan(unread / 3);
  await expect.poll(streams, { message: "streams left", timeout: 3 * TCP_PATIENCE_MS }).toBe(1);

  await reading.read((update) => update.case?.version === versions.at(-1));
  expect(reading.isOpen).toBe(true);

  // A screen that wakes must not go on as if it had missed nothing.
  for (const resume of resumes) resume();
  await expect.poll(() => stalled.filter(({ isOpen }) => isOpen).length, "streams still open").toBe(0);
  const { snapshot } = (await hospital.stream()).updates[0];
  expect(snapshot.cases.find((row) => row.number === number).version).toBeGreaterThanOrEqual(versions.at(-1));
});
