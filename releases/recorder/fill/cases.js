// @ts-check
// A case in each state. None is left critical and unplaced, since its alert would repeat during a replay.

import { setTimeout } from "node:timers/promises";
import { AREA, CREW, HOSPITAL } from "../installation.js";
import { api, crewStep, form, hospitalStep, newId, photo, restCommand } from "../requests.js";
import { BARE, FULL, POSITION, TIMES, VITALS } from "./forms.js";

/**
 * @typedef {import("../http.js").Client} Client
 * @typedef {import("./accounts.js").Users} Users
 * @typedef {{ secret: string, number: number, registration: import("../http.js").Request }} Case
 */

/** Reports give tenths of a minute, and a duration shown as 0.0 would prove nothing. */
const MEASURABLE_MS = 6000;

const ABLE = { answer: { answer: "able" } };
const unable = (/** @type {string} */ reason) => ({ answer: { answer: "unable", reason } });

/** @type {(client: Client, token: string, form: object, more?: object) => Promise<Case>} */
async function register(client, token, form, more) {
  const secret = newId();
  const registration = api("crew/register", { token, registration: { secret, form, ...more } });
  return { secret, registration, number: (await client.json(registration)).board.number };
}

/**
 * From a 119 call to its outcome, with everything that a case can collect on the way.
 * @param {Client} client
 * @param {Users} users
 * @param {string} token
 * @param {number} call
 */
async function wholeJourney(client, { central, aoba, hidamari }, token, call) {
  const [draft, photos] = [newId(), { shown: newId(), held: newId(), late: newId() }];
  await client.inTurn([photos.shown, photos.held].map((id) => photo(`crew/drafts/${draft}/photos/${id}`, token)));
  const chosen = [photos.shown, photos.held].map((id) => ({ id, held: id === photos.held }));
  const typed = { ...FULL, ...TIMES, assignment: String(call), urgency: "red2", category: "脳卒中" };
  const registered = await register(client, token, typed, { position: POSITION, draft, photos: chosen });

  const { secret, number } = registered;
  const outcome = { severity: "severe", diagnosis: "心原性脳塞栓症", disposition: "icu", thrombolysis: 1, infusion: 1 };
  await setTimeout(MEASURABLE_MS);
  await client.inTurn([
    hospitalStep(hidamari.session, number, unable("no_doctor")),
    hospitalStep(aoba.session, number, ABLE),
    hospitalStep(central.session, number, { ask: { text: "最終健常確認はいつですか" } }),
    crewStep(secret, { reply: { question: 0, text: "昨夜21時です" } }),
    crewStep(secret, { call: { hospital: HOSPITAL.hidamari } }),
    crewStep(secret, { call_result: { hospital: HOSPITAL.hidamari, result: "refused", reason: "no_doctor" } }),
    crewStep(secret, { call: { hospital: HOSPITAL.central } }),
    crewStep(secret, { call_result: { hospital: HOSPITAL.central, result: "agreed" } }),
    hospitalStep(central.session, number, "confirm"),
    hospitalStep(central.session, number, { note: { text: "CT室に連絡済み" } }),
    crewStep(secret, { amend: { form: { name: "架空 太朗", findings: "face,arm,bleeds", declared: "critical" } } }),
    crewStep(secret, { add_vitals: { form: { scale: "gcs", gcs: "335", pulse: "112", spo2: "89" } } }),
    photo(`crew/case/photos/${photos.late}?held=true`, secret),
    crewStep(secret, "leave_scene"),
  ]);
  await setTimeout(MEASURABLE_MS);
  await client.inTurn([
    crewStep(secret, "arrive"),
    crewStep(secret, { end: { ending: "handed_over", hospital: HOSPITAL.central } }),
    form(`/hospital/outcomes/${number}`, { chart_number: "K-000123", ...outcome }, central.session),
  ]);
  return { handedOver: registered, photos };
}

/**
 * @param {Client} client
 * @param {Users} users
 * @param {import("./directory.js").Tokens} tokens
 * @param {import("./connections.js").Systems} systems
 * @param {number} call The 119 call that the first case comes of.
 */
export async function addCases(client, users, tokens, systems, call) {
  const [central, aoba, hidamari, komorebi] = [users.central, users.aoba, users.hidamari, users.komorebi].map(({ session }) => session);
  const { handedOver, photos } = await wholeJourney(client, users, tokens.first, call);

  const plain = (/** @type {object} */ typed) => register(client, tokens.second, { ...BARE, ...typed });
  const born = { era: "western", birth_year: String(new Date().getFullYear() - 1), birth_month: "12", birth_day: "31" };
  const cases = {
    handedOver,
    // Judged by the protocol that shipped, after waiting for a signal.
    open: await register(client, tokens.second, { ...BARE, ...born, protocol: "0" }, { queued_ms: 90_000 }),
    answered: await register(client, tokens.first, { ...FULL, ...TIMES, name: "見本 次郎" }, { position: POSITION }),
    confirmed: await plain({ ...VITALS, name: "見本 花子", sex: "female", estimated_age: "60", complaint: "胸痛" }),
    withdrawn: await plain({ estimated_age: "35", complaint_chips: "転倒", findings: "graze", pulse: "72" }),
    agreed: await plain({ name: "仮名 三郎", sex: "male", complaint: "腹痛", onset_day: "earlier" }),
    redirected: await plain({ complaint: "めまい", urgency: "white" }),
    widened: await plain({ estimated_age: "85", complaint: "発熱", temperature: "389" }),
    elsewhere: await plain({ complaint: "熱傷" }),
    notTransported: await plain({ declared: "cpa" }),
    mistake: await register(client, tokens.north, { ...BARE, areas: `${AREA.centre},${AREA.north}` }),
  };
  const { answered, confirmed, withdrawn, agreed, redirected, widened } = cases;
  const candidatePhotos = { shown: newId(), held: newId() };
  const firstAnswer = hospitalStep(aoba, answered.number, unable("busy"));
  await client.inTurn([
    crewStep(cases.notTransported.secret, { end: { ending: "not_transported" } }),
    crewStep(cases.elsewhere.secret, { end: { ending: "elsewhere", place: "県外の熱傷センター" } }),
    crewStep(cases.mistake.secret, { end: { ending: "mistake" } }),

    firstAnswer,
    hospitalStep(aoba, answered.number, ABLE),
    hospitalStep(hidamari, answered.number, unable("no_bed")),
    hospitalStep(central, answered.number, { ask: { text: "家族は同乗しますか" } }),
    hospitalStep(central, answered.number, { note: { text: "当直医に確認中" } }),
    crewStep(answered.secret, { call: { hospital: HOSPITAL.aoba } }),
    crewStep(answered.secret, { call_result: { hospital: HOSPITAL.aoba, result: "pending" } }),
    crewStep(answered.secret, { amend: { form: { birth_day: "6", medicines: "降圧薬、糖尿病薬" } } }),
    photo(`crew/case/photos/${candidatePhotos.shown}`, answered.secret),
    photo(`crew/case/photos/${candidatePhotos.held}?held=true`, answered.secret),

    hospitalStep(aoba, confirmed.number, ABLE),
    hospitalStep(central, confirmed.number, "confirm"),
    crewStep(confirmed.secret, "leave_scene"),
    form(`/hospital/outcomes/${confirmed.number}`, { chart_number: "K-000124" }, central),

    hospitalStep(aoba, withdrawn.number, "confirm"),
    hospitalStep(aoba, withdrawn.number, "withdraw"),

    crewStep(agreed.secret, { agree: { hospital: HOSPITAL.central } }),

    hospitalStep(aoba, redirected.number, "confirm"),
    crewStep(redirected.secret, { redirect: { holder: HOSPITAL.aoba } }),

    ...[central, aoba, hidamari, komorebi].map((who) => hospitalStep(who, widened.number, unable("cannot_treat"))),

    api("hospital/notices/read", { newest: 1 }, aoba),
    api("hospital/mute", { muted: ["vitals", "amended"] }, aoba),
    api("hospital/pause", { category: "脳卒中", reason: "no_doctor", minutes: 1440 }, hidamari),
    api("hospital/pause", { category: "", reason: "no_bed", minutes: 1440 }, komorebi),
  ]);
  await client.until(api("crew/cases", { secrets: [widened.secret] }), (board) => board.includes("北部医療センター"));

  const newCase = { crew: CREW.second, form: { name: "連携 四郎", complaint: "交通事故" }, ...POSITION };
  const registration = restCommand("POST", "cases", newCase, systems.cases);
  /** @type {{ registration: import("../http.js").Request, number: number }} */
  const fromSystem = { registration, number: (await client.json(registration)).number };

  return { cases, fromSystem, firstAnswer, photos, candidatePhotos };
}
