import { registerSteadily } from "./registrations.js";

/**
 * Measures delivery while `clients` each repeat some other request without pause.
 * @param {import("../rig/rig.js").Rig} rig
 * @param {number} clients
 * @param {(nth: number) => Promise<unknown>} request fails unless it was served
 */
export async function deliveryDuring(rig, clients, request) {
  await rig.gateway.drained();
  let [sent, served, isOver] = [0, 0, false];
  const repeat = async () => {
    while (!isOver) {
      await request(sent++);
      served++;
    }
  };
  const phase = registerSteadily(rig, { seconds: rig.lengths.sideSeconds }).finally(() => (isOver = true));
  // All are awaited, so that a failure leaves nothing running into the next scenario.
  const outcomes = await Promise.allSettled([phase, ...Array.from({ length: clients }, repeat)]);
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  return { ...(await phase), served };
}
