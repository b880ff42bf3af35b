// @ts-check
// New calls, and a new incident taken through every step.

import { shape } from "../expectations.js";
import { callRecord } from "../fill/calls.js";
import { everyStep, opening } from "../fill/incidents.js";
import { CREW } from "../installation.js";
import { api, incidentStep, newId } from "../requests.js";

/** @type {import("./index.js").Plan} */
export function dispatchWrites({ users, calls, incidents }) {
  const [dispatcher, incident] = [users.dispatcher.session, incidents.open + 1];
  /** @type {(record: object) => import("../http.js").Request} */
  const save = (record) => api("dispatch/call/record", { command: newId(), record }, dispatcher);
  const link = (/** @type {boolean} */ issue) => api("dispatch/incident/link", { incident, issue }, dispatcher);
  const steps = Object.entries(everyStep(users, incidents.phone, incident));

  return [
    { name: "record telephone advice", request: save(callRecord("advice", { chosen: "yellow" })) },
    {
      name: "take up a stored referral",
      request: save(callRecord("call", { crew: CREW.first, referral: calls.waitingReferral })),
    },
    { name: "fetch the new call", request: api("crew/assignment", calls.phones.first) },
    { name: "open an incident", request: opening(users, false) },
    ...steps.map(([name, request]) => ({ name: `incident: ${name}`, request })),
    { name: "issue a commander's link", request: link(true), keep: shape },
    { name: "revoke a commander's link", request: link(false) },
    { name: "close a stored incident", request: incidentStep(dispatcher, incidents.open, "close") },
  ];
}
