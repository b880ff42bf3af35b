// @ts-check
// Programs act on a refusal's status, code and fields. Its wording may change.

import { part } from "../expectations.js";
import { BARE } from "../fill/forms.js";
import { api, crewStep, form, get, hospitalStep, newId } from "../requests.js";

const keep = part(({ code, fields }) => ({
  code,
  ...(fields.length > 0 && { fields: fields.map((/** @type {{ field: string }} */ { field }) => ({ field })) }),
}));

/** @type {import("./index.js").Plan} */
export function refusals({ users, tokens, systems, cases, unfinished, photos }) {
  const [central, aoba] = [users.central.session, users.aoba.session];
  const registration = { secret: newId(), form: { ...BARE, pulse: "999" } };

  /** @type {[number, string, import("../http.js").Request][]} */
  const refused = [
    [400, "no idempotency key", api("cases", { crew: 1, form: {} }, systems.cases)],
    [401, "no session", api("hospital/desk", {})],
    [401, "a revoked token", get("/api/v1/crews", systems.revoked)],
    [403, "an unknown QR code", api("crew/ambulance", { token: newId() })],
    [403, "another role", api("dispatch/console", {}, central)],
    [403, "another scope", get("/api/v1/confirmed", systems.activity)],
    [403, "a used invitation", api("invitation", { token: unfinished.invitation })],
    [403, "an unsigned delivery report", form("/api/v1/twilio/status/1", { MessageStatus: "delivered" })],
    [404, "no such case", api("hospital/case", { number: 999 }, central)],
    [409, "another hospital's case", hospitalStep(aoba, cases.confirmed.number, "confirm")],
    [409, "another hospital's photo", get(`/api/v1/photos/${photos.held}/full`, aoba)],
    [409, "a case that the crew redirected", api("hospital/case", { number: cases.redirected.number }, aoba)],
    [409, "a handover with no destination", crewStep(cases.open.secret, { end: { ending: "handed_over" } })],
    [422, "an impossible pulse", api("crew/register", { token: tokens.first, registration })],
  ];
  return refused.map(([status, name, request]) => ({ name: `refused: ${name}`, request, status, keep }));
}
