// @ts-check
// Each stream opens with a snapshot.

import { bearer, get } from "../requests.js";

/** @type {import("./index.js").Plan} */
export function streams({ users, cases, incidents }) {
  const listeners = {
    "crew/stream": bearer(`${cases.confirmed.secret},${cases.agreed.secret}`),
    "scene/stream": bearer(`${incidents.phone.token},${incidents.phone.secret}`),
    "dispatch/stream": users.dispatcher.session,
    "hospital/stream": users.aoba.session,
  };
  return [
    ...Object.entries(listeners).map(([stream, who]) => ({ name: stream, request: get(`/api/v1/${stream}`, who) })),
    { name: "scene/stream, for a commander", request: get("/api/v1/scene/stream", bearer(incidents.commander)) },
  ];
}
