// From a dispatcher opening a mass-casualty incident to the last of 300 hospitals having it.

import { jsonOf, newId } from "../rig/http.js";
import { medianOf } from "../rig/timing.js";
import { NATIONAL } from "../setup/plan.js";

const HOSPITALS = 300;

/** @param {import("../rig/rig.js").Rig} rig */
export async function broadcast({ server: { client }, country, fleet, deliveries, gateway, lengths }) {
  await fleet.resize(NATIONAL.streams);
  const largest = country.regions[country.regions.length - 1];
  const hospitals = largest.areas.flatMap((area) => area.hospitals).slice(0, HOSPITALS);
  const asDispatcher = { headers: { cookie: largest.dispatcherCookie } };

  const openAndClose = async () => {
    await gateway.drained();
    let incident = 0;
    const ms = await deliveries.time(hospitals, performance.now(), async (marker) => {
      const situation = { place: `訓練駅前 ${marker}`, kind: "列車事故", estimated: 80, nbc: "no" };
      const opening = { situation, is_drill: false, hospitals: hospitals.map(({ id }) => id), with_poll: true };
      incident = jsonOf(await client.call("dispatch/incident/open", { command: newId(), opening }, asDispatcher)).id;
    });
    await client.call("incident/step", { incident, command: newId(), step: "close" }, asDispatcher);
    return ms;
  };
  return { broadcast_ms: await medianOf(lengths.repeats, openAndClose), broadcast_hospitals: hospitals.length };
}
