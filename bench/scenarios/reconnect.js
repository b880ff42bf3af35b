// From SIGTERM to every screen being live on the restarted server.

import { setTimeout as sleep } from "node:timers/promises";
import { registration } from "../load/patient.js";
import { turnOf } from "../load/registrations.js";
import { percentile, progress, until } from "../rig/timing.js";
import { NATIONAL } from "../setup/plan.js";

/** @import { Rig } from "../rig/rig.js" */

const PATIENCE_MS = 120_000;
const COUNT_EVERY_MS = 5000;
const REGISTER_EVERY_MS = 250;

/** @param {Rig} rig */
export async function reconnect(rig) {
  const { server, fleet, gateway } = rig;
  await fleet.resize(NATIONAL.streams);
  await gateway.drained();
  const { screens } = fleet;
  const dropsBefore = screens.reduce((sum, { drops }) => sum + drops, 0);

  const signalledAt = performance.now();
  await server.stop();
  const stoppedAt = performance.now();
  await server.start();
  const startedAt = performance.now();
  const isBack = (/** @type {(typeof screens)[0]} */ { liveSince = 0 }) => liveSince > stoppedAt;
  const allBack = until("every screen to be live again", PATIENCE_MS, () => screens.every(isBack));
  const counting = setInterval(() => progress(`${screens.filter(isBack).length} are live again`), COUNT_EVERY_MS);
  const waits = await registerDuring(rig, allBack).finally(() => clearInterval(counting));

  const lastBackAt = Math.max(...screens.map(({ liveSince = Infinity }) => liveSince));
  return {
    reconnect_s: (lastBackAt - signalledAt) / 1000,
    restart_s: (startedAt - signalledAt) / 1000,
    reconnect_reply_p50_ms: percentile(waits, 50),
    reconnect_reply_max_ms: percentile(waits, 100),
    streams_dropped_before_restart: dropsBefore,
  };
}

/**
 * How long crews wait for their replies. Each needs a new connection, and so queues with the screens.
 * @param {Rig} rig
 * @param {Promise<unknown>} wave
 */
async function registerDuring(rig, wave) {
  let hasFailed = false;
  const register = async (/** @type {number} */ nth) => {
    const { area, crew } = turnOf(rig.fleet.areas, nth);
    const sentAt = performance.now();
    const reply = rig.server.client.call("crew/register", registration(area, crew, ""), { newConnection: true });
    rig.registrations.sent++;
    await reply.catch((error) => {
      rig.registrations.lost++;
      if (!hasFailed) progress(`The first loss: ${error}`);
      hasFailed = true;
    });
    return performance.now() - sentAt;
  };
  const waits = [];
  const over = wave.then(() => true);
  do waits.push(register(waits.length));
  while (!(await Promise.race([over, sleep(REGISTER_EVERY_MS, false)])));
  return Promise.all(waits);
}
