// @ts-check
// Stored cases carry on, and new ones go through every step. No case is left critical and unplaced, or refused by
// every hospital, since a timer would then change it at a moment of its own.

import { shape } from "../expectations.js";
import { BARE, FULL, POSITION, VITALS } from "../fill/forms.js";
import { CREW, CREW_PHONE, HOSPITAL } from "../installation.js";
import { api, crewStep, get, hospitalStep, newId, photo, restCommand } from "../requests.js";

/** @typedef {import("./index.js").Plan} Plan */

/** Above any version that a case here reaches. */
const LATEST = 1000;

/** @type {Plan} */
function carryingOn({ users, cases, fromSystem, firstAnswer }) {
  const { open, answered, withdrawn, mistake } = cases;
  return [
    { name: "repeat a stored registration", request: open.registration },
    { name: "repeat a stored command, since overruled", request: firstAnswer },
    { name: "REST: repeat a stored registration", request: fromSystem.registration },
    { name: "reply to a stored question", request: crewStep(answered.secret, { reply: { question: 0, text: "妻です" } }) },
    { name: "correct a stored case", request: crewStep(answered.secret, { amend: { form: { allergies: "" } } }) },
    { name: "confirm a stored case", request: hospitalStep(users.aoba.session, answered.number, "confirm") },
    { name: "read it as the holder", request: api("hospital/case", { number: answered.number }, users.aoba.session) },
    { name: "clear a stored alarm", request: crewStep(withdrawn.secret, { acknowledge: { version: LATEST } }) },
    { name: "reopen a stored case", request: crewStep(mistake.secret, "reopen") },
  ];
}

/** @type {Plan} */
function fromScreens({ users, tokens, fromSystem, unfinished: { draft } }) {
  const [token, secret, number, secondPhoto] = [tokens.first, newId(), fromSystem.number + 1, newId()];
  const [central, aoba] = [users.central.session, users.aoba.session];
  const photos = [draft.photo, secondPhoto].map((id) => ({ id, held: id === secondPhoto }));
  const registration = { secret, form: FULL, position: POSITION, draft: draft.id, photos };
  const [hospital, refusal] = [HOSPITAL.central, { answer: "unable", reason: "outside_specialty" }];

  return [
    { name: "check a phone number", request: api("crew/check-phone", { token, phone: CREW_PHONE }) },
    { name: "add to a draft", request: photo(`crew/drafts/${draft.id}/photos/${secondPhoto}`, token), keep: shape },
    { name: "register with a stored draft", request: api("crew/register", { token, registration }) },
    { name: "add a photo to a case", request: photo(`crew/case/photos/${newId()}?held=true`, secret) },
    { name: "hospital: acknowledge", request: hospitalStep(central, number, { acknowledge: { version: LATEST } }) },
    { name: "hospital: able", request: hospitalStep(central, number, { answer: { answer: "able", reason: null } }) },
    { name: "hospital: unable", request: hospitalStep(users.hidamari.session, number, { answer: refusal }) },
    { name: "hospital: ask", request: hospitalStep(central, number, { ask: { text: "血糖値は？" } }) },
    { name: "hospital: note", request: hospitalStep(central, number, { note: { text: "脳外科に連絡" } }) },
    { name: "hospital: confirm", request: hospitalStep(aoba, number, "confirm") },
    { name: "hospital: withdraw", request: hospitalStep(aoba, number, "withdraw") },
    { name: "crew: reply", request: crewStep(secret, { reply: { question: 0, text: "128です" } }) },
    { name: "crew: amend", request: crewStep(secret, { amend: { form: { name: "架空 五郎", pulse: "98" } } }) },
    { name: "crew: add vitals", request: crewStep(secret, { add_vitals: { form: { gcs: "456", pulse: "90" } } }, 10) },
    { name: "crew: call", request: crewStep(secret, { call: { hospital } }) },
    { name: "crew: call result", request: crewStep(secret, { call_result: { hospital, result: "no_answer" } }) },
    { name: "crew: agree", request: crewStep(secret, { agree: { hospital: HOSPITAL.aoba } }) },
    { name: "crew: redirect", request: crewStep(secret, { redirect: { holder: null } }) },
    { name: "another hospital confirms", request: hospitalStep(central, number, "confirm") },
    { name: "crew: leave the scene", request: crewStep(secret, "leave_scene") },
    { name: "crew: arrive", request: crewStep(secret, "arrive") },
    { name: "crew: end", request: crewStep(secret, { end: { ending: "handed_over", place: "", hospital } }) },
    { name: "read the new case as the holder", request: api("hospital/case", { number }, central) },
    {
      name: "register after waiting for a signal",
      request: api("crew/register", { token, registration: { secret: newId(), form: BARE, queued_ms: 60_000 } }),
    },
  ];
}

/** @type {Plan} */
function fromSystems({ systems, fromSystem }) {
  const newCase = { crew: CREW.first, form: { name: "連携 六郎", estimated_age: "50", complaint: "腹痛" }, ...POSITION };
  const address = `cases/${fromSystem.number + 3}`;
  return [
    { name: "REST: register", request: restCommand("POST", "cases", newCase, systems.cases) },
    { name: "REST: amend", request: restCommand("PATCH", address, { form: { sex: "male" } }, systems.cases) },
    { name: "REST: add vitals", request: restCommand("POST", `${address}/vitals`, { form: VITALS }, systems.cases) },
    { name: "REST: read the new record", request: get("/api/v1/activity?limit=1", systems.activity) },
  ];
}

/** @type {Plan} */
export const caseWrites = (stored) => [...carryingOn(stored), ...fromScreens(stored), ...fromSystems(stored)];
