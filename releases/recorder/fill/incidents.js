// @ts-check
// A closed drill and an open incident, each taken through every step.

import { find } from "../http.js";
import { HOSPITAL } from "../installation.js";
import { api, incidentStep, newId, sceneStep } from "../requests.js";

/**
 * @typedef {import("../http.js").Request} Request
 * @typedef {import("./accounts.js").Users} Users
 */

const SITUATION = { place: "みどり駅前の交差点", kind: "バスの横転", estimated: 12, nbc: "unknown" };

/** @type {(users: Users, is_drill: boolean) => Request} */
export function opening({ dispatcher }, is_drill) {
  const hospitals = [HOSPITAL.central, HOSPITAL.aoba, HOSPITAL.north];
  const opening = { situation: SITUATION, is_drill, hospitals, with_poll: true };
  return api("dispatch/incident/open", { command: newId(), opening }, dispatcher.session);
}

/**
 * Every kind of step but closing, by name, for an incident that has just opened.
 * @type {(users: Users, phone: { token: string, secret: string }, incident: number) => Record<string, Request>}
 */
export function everyStep(users, phone, incident) {
  const dispatcher = (/** @type {string | object} */ step) => incidentStep(users.dispatcher.session, incident, step);
  const hospital = (/** @type {object} */ step) => incidentStep(users.central.session, incident, step);
  const crew = (/** @type {string | object} */ step) => sceneStep(phone, incident, step, 0);
  /** @type {(hospital: number, poll: number, severity: string, places: number) => object} */
  const answer = (hospital, poll, severity, places) => ({ answer: { hospital, poll, severity, places } });
  /** @type {(id: string, tag: string, colour: string, sex: string, age?: number) => object} */
  const register = (id, tag, colour, sex, age) => ({ register: { id, tag, colour, sex, age } });
  const [first, second, struck] = [newId(), newId(), newId()];
  const situation = { ...SITUATION, estimated: 15, nbc: "no" };

  return {
    "a hospital acknowledges": hospital({ acknowledge: { bulletins: 2 } }),
    "a hospital offers a place": hospital(answer(HOSPITAL.central, 1, "severe", 1)),
    "a hospital answers by telephone": dispatcher(answer(HOSPITAL.aoba, 1, "lesser", 0)),
    "a crew joins": crew("join"),
    "a crew registers a casualty": crew(register(first, "A-1", "yellow", "male", 45)),
    "a crew triages again": crew({ retriage: { id: first, colour: "red" } }),
    "a crew assigns a hospital": crew({ assign: { id: first, hospital: HOSPITAL.central, over_capacity: false } }),
    "the casualty arrives": hospital({ arrive: { id: first } }),
    "a crew repeats a tag": crew(register(second, "A-1", "green", "unknown")),
    "the dispatcher overfills": dispatcher({ assign: { id: second, hospital: HOSPITAL.aoba, over_capacity: true } }),
    "a hospital registers a walk-in": hospital(register(newId(), "", "green", "female", 20)),
    "a crew registers in error": crew(register(struck, "A-9", "black", "unknown")),
    "the dispatcher strikes it out": dispatcher({ void: { id: struck } }),
    "the dispatcher sends an update": dispatcher({ update: { situation, text: "燃料漏れはありません" } }),
    "the dispatcher polls again": dispatcher("poll"),
    "a hospital answers the second poll": hospital(answer(HOSPITAL.central, 2, "lesser", 5)),
  };
}

/**
 * @param {import("../http.js").Client} client
 * @param {Users} users
 * @param {import("./directory.js").Tokens} tokens
 */
export async function addIncidents(client, users, tokens) {
  const phone = { token: tokens.north, secret: newId() };
  /** @type {(isDrill: boolean) => Promise<number>} */
  const add = async (isDrill) => {
    const { id } = await client.json(opening(users, isDrill));
    await client.inTurn(Object.values(everyStep(users, phone, id)));
    return id;
  };
  const [closed, open, dispatcher] = [await add(true), await add(false), users.dispatcher.session];
  await client.succeed(incidentStep(dispatcher, closed, "close"));
  const link = await client.json(api("dispatch/incident/link", { incident: open, issue: true }, dispatcher));
  return { closed, open, phone, commander: find(/\/commander\/(\S+)/, link) };
}
