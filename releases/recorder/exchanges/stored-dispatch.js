// @ts-check
// Stored calls and incidents open whole.

import { csvRows, shape } from "../expectations.js";
import { api, get } from "../requests.js";

/** @type {import("./index.js").Plan} */
export function storedDispatch({ users, calls, incidents }) {
  const dispatcher = users.dispatcher.session;
  return [
    { name: "stored console", request: api("dispatch/console", {}, dispatcher) },
    { name: "shape of the console", request: api("dispatch/console", {}, dispatcher), keep: shape },
    { name: "stored availability, for a dispatcher", request: api("dispatch/availability", {}, dispatcher) },
    { name: "stored addressees", request: api("dispatch/addressees", {}, dispatcher) },
    { name: "stored 119 desk", request: api("dispatch/call/desk", { stage: "call" }, dispatcher) },
    { name: "stored advice desk", request: api("dispatch/call/desk", { stage: "advice" }, dispatcher) },
    { name: "stored receipt of a call", request: api("dispatch/call/news", { sent: calls.waiting }, dispatcher) },
    { name: "stored call, waiting for its crew", request: api("crew/assignment", calls.phones.second) },
    { name: "stored call, already registered", request: api("crew/assignment", calls.phones.first) },
    { name: "stored incidents, at the scene", request: api("scene/incidents", incidents.phone) },
    { name: "stored incident, for its commander", request: api("commander/incident", { token: incidents.commander }) },
    {
      name: "stored record of a closed incident",
      request: get(`/dispatch/records/${incidents.closed}/csv`, dispatcher),
      keep: csvRows,
    },
  ];
}
