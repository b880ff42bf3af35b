// Registrations at a fixed rate. Each is sent when it is due, however the earlier ones are getting on,
// and is timed from then, so a stall in the server or here counts in full.

import { percentile, progress, sleepUntil } from "../rig/timing.js";
import { LOST_AFTER_MS } from "./deliveries.js";
import { registration } from "./patient.js";

/** @import { Rig } from "../rig/rig.js" */

const ORDINARY_PER_S = 20;
const WARM_UP_S = 1;
/** A prime, so that successive registrations jump about the country and still visit every area. */
const AREA_STRIDE = 367;

/**
 * Whose turn it is.
 * @param {import("../setup/plan.js").Area[]} areas
 * @param {number} nth
 */
export function turnOf(areas, nth) {
  const area = areas[(nth * AREA_STRIDE) % areas.length];
  return { area, crew: area.crews[Math.floor(nth / areas.length) % area.crews.length] };
}

/**
 * Registers into the connected areas, after a warm-up that counts only for its losses.
 * @param {Rig} rig
 * @param {{ seconds: number, perSecond?: number }} phase
 */
export async function registerSteadily(rig, { seconds, perSecond = ORDINARY_PER_S }) {
  await rig.gateway.drained();
  const cpuUsed = watchCpu(rig.server);
  const start = performance.now();
  const pending = [];
  for (let nth = 0; nth < (WARM_UP_S + seconds) * perSecond; nth++) {
    const due = start + (nth * 1000) / perSecond;
    await sleepUntil(due);
    pending.push(register(rig, nth, due));
  }
  const all = await Promise.all(pending);
  const losses = all.filter(({ loss }) => loss);
  rig.registrations.sent += all.length;
  rig.registrations.lost += losses.length;

  const measured = all.slice(WARM_UP_S * perSecond);
  const [p50, p99] = [50, 99].map((percent) =>
    percentile(
      measured.map(({ ms }) => ms),
      percent,
    ),
  );
  const lateness = percentile(
    measured.map(({ lateBy }) => lateBy),
    99,
  );
  progress(
    `${measured.length} registrations: p50 ${p50.toFixed(1)} ms, p99 ${p99.toFixed(1)} ms, ${losses.length} lost; ` +
      `sent late by p99 ${lateness.toFixed(1)} ms; ${cpuUsed()}`,
  );
  if (losses.length > 0) progress(`The first loss: ${losses[0].loss}`);

  const arrivals = measured.filter(({ loss }) => !loss).map(({ due, ms }) => due + ms - measured[0].due);
  const deliveredPerSecond = (arrivals.length * 1000) / Math.max(seconds * 1000, ...arrivals);
  return { p50, p99, deliveredPerSecond, secrets: all.filter(({ loss }) => !loss).map(({ secret }) => secret) };
}

/**
 * A lost registration counts as the whole time that it was waited for.
 * @param {Rig} rig
 * @param {number} nth
 * @param {number} due
 */
async function register({ server, fleet, deliveries }, nth, due) {
  const { area, crew } = turnOf(fleet.areas, nth);
  const outcome = { due, lateBy: performance.now() - due, ms: LOST_AFTER_MS, secret: "", loss: "" };
  try {
    outcome.ms = await deliveries.time(area.hospitals, due, (marker) => {
      const input = registration(area, crew, marker);
      outcome.secret = input.registration.secret;
      return server.client.call("crew/register", input);
    });
  } catch (error) {
    outcome.loss = String(error);
  }
  return outcome;
}

/**
 * Shows whether the server or the generator is the busy one.
 * @param {Rig["server"]} server
 */
function watchCpu(server) {
  const [since, ownBefore, serverBefore] = [performance.now(), process.cpuUsage(), server.cpuMs()];
  return () => {
    const { user, system } = process.cpuUsage(ownBefore);
    const cores = (/** @type {number} */ ms) => (ms / (performance.now() - since)).toFixed(2);
    return `cores used: server ${cores(server.cpuMs() - serverBefore)}, generator ${cores((user + system) / 1000)}`;
  };
}
