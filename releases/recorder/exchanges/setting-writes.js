// @ts-check
// A hospital's own settings.

import { PUSH_ORIGIN } from "../installation.js";
import { api } from "../requests.js";

/** @type {import("./index.js").Plan} */
export function settingWrites({ users, pushKeys }) {
  const [aoba, quiet] = [users.aoba.session, users.quiet.session];
  const subscription = JSON.stringify({ endpoint: `${PUSH_ORIGIN}/device`, expirationTime: null, keys: pushKeys });
  /** @type {(category: string, minutes: number) => object} */
  const pause = (category, minutes) => ({ category, reason: "busy", minutes });

  return [
    { name: "read notices", request: api("hospital/notices/read", { newest: 1000 }, aoba) },
    { name: "mute alerts", request: api("hospital/mute", { muted: ["new_case", "reply"] }, aoba) },
    { name: "subscribe to push", request: api("push/subscribe", { subscription }, quiet) },
    // A board says when a pause ends, so this one is at a hospital that is on no board.
    { name: "pause", request: api("hospital/pause", pause("", 30), quiet) },
    { name: "end a stored pause", request: api("hospital/pause", pause("脳卒中", 0), users.hidamari.session) },
  ];
}
