import { broadcast } from "./broadcast.js";
import { delivery, sustained } from "./delivery.js";
import { form } from "./form.js";
import { oldCases } from "./old-cases.js";
import { photos } from "./photos.js";
import { reconnect } from "./reconnect.js";
import { reports } from "./reports.js";
import { signIns } from "./sign-ins.js";

/** @import { Figures, Rig } from "../rig/rig.js" */

/**
 * In the order in which they run: memory is read before any heavy work, and bulk history comes last.
 * @type {Record<string, (rig: Rig) => Promise<Figures>>}
 */
export const SCENARIOS = {
  35: (rig) => delivery(rig, 35),
  1000: (rig) => delivery(rig, 1000),
  10000: (rig) => delivery(rig, 10_000),
  broadcast,
  photos,
  "sign-ins": signIns,
  sustained,
  reconnect,
  form,
  reports,
  "old-cases": oldCases,
};
