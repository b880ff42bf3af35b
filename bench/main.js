// The benchmark. Run it with scripts/bench. A missed target is a result; only a failed scenario is an error.

import { constants } from "node:os";
import { readOptions } from "./options.js";
import { asJson, asTable } from "./results.js";
import { assembleRig } from "./rig/rig.js";
import { progress } from "./rig/timing.js";
import { SCENARIOS } from "./scenarios/all.js";

const LONGEST_RUN_MS = 30 * 60_000;

// Whatever starts a process or makes a folder clears it away on "exit", which a signal would skip.
for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}
setTimeout(() => {
  progress("Giving up: the run has taken too long");
  process.exit(1);
}, LONGEST_RUN_MS);

const options = readOptions(process.argv.slice(2));
const rig = await assembleRig(options);

/** @type {import("./rig/rig.js").Figures} */
const figures = {};
const failures = [];
for (const name of options.scenarios) {
  progress(`Scenario ${name}`);
  try {
    Object.assign(figures, await SCENARIOS[name](rig));
  } catch (error) {
    console.error(error);
    failures.push(`${name}: ${error}`);
  }
}
const { sent, lost } = rig.registrations;
if (sent > 0) Object.assign(figures, { lost, registrations_sent: sent, sms_sent: rig.gateway.received });
await rig.fleet.closeAll();
await rig.server.stop();

const seconds = Math.round(performance.now() / 1000);
const run = { mode: options.mode, database: rig.databaseName, areas: options.areas, seconds, failures };
const output = (options.asJson ? asJson : asTable)(figures, run);
process.stdout.write(`${output}\n`, () => process.exit(failures.length > 0 ? 1 : 0));
