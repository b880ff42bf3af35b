// From a crew's registration to the last of its area's hospitals.

import { registerSteadily } from "../load/registrations.js";
import { newId } from "../rig/http.js";
import { inParallel } from "../rig/timing.js";
import { NATIONAL } from "../setup/plan.js";

/** @import { Figures, Rig } from "../rig/rig.js" */

/** A little over the target, which a rate of exactly 100 could never quite show. */
const SUSTAINED_PER_S = 120;

/**
 * @param {Rig} rig
 * @param {number} streams
 * @returns {Promise<Figures>}
 */
export async function delivery(rig, streams) {
  await rig.fleet.resize(streams);
  const { p50, p99, secrets } = await registerSteadily(rig, { seconds: rig.lengths.phaseSeconds });
  // Hundreds of open cases in one area would weigh on every later scenario, as no real day would.
  if (rig.fleet.areas.length === 1) await endCases(rig, secrets);
  return {
    [`delivery_p50_ms_${streams}`]: p50,
    [`delivery_p99_ms_${streams}`]: p99,
    [`rss_mb_${streams}`]: rig.server.megabytes("VmRSS"),
    [`rss_peak_mb_${streams}`]: rig.server.megabytes("VmHWM"),
  };
}

/**
 * @param {Rig} rig
 * @param {string[]} secrets
 */
function endCases({ server }, secrets) {
  const step = { end: { ending: "not_transported" } };
  return inParallel(secrets, 4, (secret) => server.client.call("crew/step", { secret, command: newId(), step }));
}

/** @param {Rig} rig */
export async function sustained(rig) {
  await rig.fleet.resize(NATIONAL.streams);
  const phase = { seconds: rig.lengths.phaseSeconds, perSecond: SUSTAINED_PER_S };
  const { p50, p99, deliveredPerSecond } = await registerSteadily(rig, phase);
  return { registrations_per_s: deliveredPerSecond, delivery_p50_ms_sustained: p50, delivery_p99_ms_sustained: p99 };
}
