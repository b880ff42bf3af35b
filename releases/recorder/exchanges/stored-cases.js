// @ts-check
// Every stored case opens whole, for each of its audiences.

import { sha256, shape } from "../expectations.js";
import { api, get } from "../requests.js";

/** @type {import("./index.js").Plan} */
export function storedCases({ users, tokens, systems, cases, fromSystem, photos, candidatePhotos, calls }) {
  const [central, aoba] = [users.central.session, users.aoba.session];
  const { handedOver, open, answered, confirmed, withdrawn, agreed, redirected, widened } = cases;
  const visible = { handedOver, open, answered, confirmed, withdrawn, agreed, redirected, widened, fromSystem };
  const shown = { ...photos, "candidate's": candidatePhotos.shown };
  const ambulance = api("crew/ambulance", { token: tokens.first });
  const availability = api("crew/availability", { token: tokens.first });
  const journey = `/api/v1/confirmed/${handedOver.number}`;

  return [
    ...Object.entries(cases).map(([state, { secret }]) => ({
      name: `stored case, as its crew: ${state}`,
      request: api("crew/cases", { secrets: [secret] }),
    })),
    ...Object.entries(visible).map(([state, { number }]) => ({
      name: `stored case, as a hospital: ${state}`,
      request: api("hospital/case", { number }, central),
    })),
    ...Object.entries(shown).flatMap(([which, id]) =>
      ["full", "thumbnail"].map((size) => ({
        name: `stored photo: ${which}, ${size}`,
        request: get(`/api/v1/photos/${id}/${size}`, central),
        keep: sha256,
      })),
    ),
    { name: "stored desk of the holder", request: api("hospital/desk", {}, central) },
    { name: "stored desk with notices and muted alerts", request: api("hospital/desk", {}, aoba) },
    { name: "stored ambulance", request: ambulance },
    { name: "stored ambulance with a replaced QR code", request: api("crew/ambulance", { token: tokens.north }) },
    { name: "stored availability, for a crew", request: availability },
    { name: "stored availability, for a hospital", request: api("hospital/availability", {}, aoba) },
    { name: "stored outcomes, for a paired phone", request: api("crew/outcomes", calls.phones.first) },
    { name: "the key that browsers subscribed with", request: api("push/key", {}, central) },

    // These keep the keys that vary, which `same` leaves out.
    { name: "shape of an ambulance", request: ambulance, keep: shape },
    { name: "shape of availability", request: availability, keep: shape },
    { name: "shape of a desk", request: api("hospital/desk", {}, users.quiet.session), keep: shape },
    { name: "shape of a crew's case", request: api("crew/cases", { secrets: [open.secret] }), keep: shape },

    { name: "REST: crews", request: get("/api/v1/crews", systems.cases) },
    { name: "REST: stored answers", request: get(`/api/v1/cases/${answered.number}`, systems.cases) },
    { name: "REST: stored activity", request: get("/api/v1/activity", systems.activity) },
    { name: "REST: a page of activity", request: get("/api/v1/activity?limit=1&before=3", systems.activity) },
    { name: "REST: stored confirmed cases", request: get("/api/v1/confirmed", systems.confirmed) },
    { name: "REST: a stored confirmed case", request: get(journey, systems.confirmed) },
    { name: "REST: a stored case as FHIR", request: get(`${journey}/fhir`, systems.confirmed) },
    { name: "a stored case downloaded as FHIR", request: get(`/hospital/cases/${confirmed.number}/fhir`, central) },
  ];
}
