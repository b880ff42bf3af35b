// Delivery while wrong passwords are tried without pause.

import { deliveryDuring } from "../load/background.js";
import { newId } from "../rig/http.js";
import { NATIONAL } from "../setup/plan.js";

const CLIENTS = 8;
/** Given only once the password has been hashed. A rate limit or a lockout gives 429. */
const WRONG_PASSWORD = 403;

/** @param {import("../rig/rig.js").Rig} rig */
export async function signIns(rig) {
  await rig.fleet.resize(NATIONAL.streams);
  const { p50, p99, served } = await deliveryDuring(rig, CLIENTS, (nth) => {
    // A new name, and a new address from the range kept for benchmarks, so that no limit spares the server the hash.
    const headers = { "x-forwarded-for": `198.18.${(nth >> 8) & 255}.${nth & 255}` };
    const fields = { login: `hospital${nth + 1}`, password: newId(), code: "000000" };
    return rig.server.client.submit("/login/password", fields, { headers, expect: WRONG_PASSWORD });
  });
  return { delivery_p50_ms_sign_ins: p50, delivery_p99_ms_sign_ins: p99, sign_ins_served: served };
}
