// @ts-check
// Runs the planned requests against fresh copies of the database: twice to record, and once to check.

import assert from "node:assert/strict";
import { cp, mkdtemp } from "node:fs/promises";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { isMet, same } from "./expectations.js";
import { Client } from "./http.js";
import { REPLAY_FLAGS } from "./installation.js";

/**
 * @typedef {import("../../end2end/support/hanso.js").Hanso & { folder: string }} Hanso
 *
 * @typedef {object} Planned
 * @property {string} name
 * @property {import("./http.js").Request} request
 * @property {import("./expectations.js").Keep} [keep] Whatever two runs agree on, unless given.
 * @property {number} [status] 200, unless given.
 */

/** Some times are given in whole seconds, and must differ between the runs to be left out. */
const BETWEEN_RUNS_MS = 1500;

/** @type {(hanso: Hanso, release: string, planned: Planned[]) => Promise<Buffer[]>} */
async function run(hanso, release, planned) {
  const copy = await mkdtemp(path.join(hanso.folder, "copy-"));
  await cp(release, copy, { recursive: true });
  const server = await hanso.start(["serve", "--data", copy, ...REPLAY_FLAGS]);
  const client = new Client(server.port);
  const bodies = [];
  for (const { name, request, status = 200 } of planned) {
    const reply = await client.send(request);
    assert.equal(reply.status, status, `"${name}" gave ${reply.status}: ${reply.bytes}`);
    bodies.push(reply.bytes);
  }
  await server.stop();
  return bodies;
}

/** @type {(hanso: Hanso, release: string, planned: Planned[]) => Promise<object[]>} */
export async function recordExchanges(hanso, release, planned) {
  const first = await run(hanso, release, planned);
  await setTimeout(BETWEEN_RUNS_MS);
  const second = await run(hanso, release, planned);
  const check = await run(hanso, release, planned);

  const expectations = planned.map(({ keep = same }, index) => keep(first[index], second[index]));
  const unmet = planned.filter((_, index) => !isMet(expectations[index], check[index])).map(({ name }) => name);
  assert.deepEqual(unmet, [], "A third run must meet what was recorded.");
  return planned.map(({ name, request, status = 200 }, nth) => ({ name, ...request, status, ...expectations[nth] }));
}
