// @ts-check
// 119 calls, telephone advice, and the paired phones that fetch them.

import { find } from "../http.js";
import { CREW, RULES } from "../installation.js";
import { api, form, newId } from "../requests.js";

/** @typedef {import("../http.js").Client} Client */

const CALLER = { address: "みどり市若葉町1-2-3", age: 78, sex: "male", complaint: "ろれつが回らない" };

/** @type {(stage: "call" | "advice", more?: object) => object} */
export const callRecord = (stage, more) => ({
  stage,
  edition: RULES[stage],
  caller: CALLER,
  answers: ["is_breathing", "slurred"],
  ...more,
});

/** @type {(client: Client, who: import("../requests.js").Credential, crew: number) => Promise<string>} */
export const pairingCode = async (client, who, crew) =>
  find(/id="pairing-code"[^>]*>(\d+)/, await client.text(form(`/devices/crews/${crew}`, {}, who)));

/**
 * @param {Client} client
 * @param {import("./accounts.js").Users} users
 * @param {import("./directory.js").Tokens} tokens
 */
export async function addCalls(client, { dispatcher }, tokens) {
  /** @type {(record: object) => Promise<number>} */
  const save = (record) => client.json(api("dispatch/call/record", { command: newId(), record }, dispatcher.session));

  /** @type {(crew: keyof typeof CREW) => Promise<{ token: string, secret: string }>} */
  const pair = async (crew) => {
    const [token, code] = [tokens[crew], await pairingCode(client, dispatcher.session, CREW[crew])];
    return { token, secret: await client.json(api("crew/pair", { token, code }, { "user-agent": "Android Chrome" })) };
  };
  const phones = { first: await pair("first"), second: await pair("second") };

  const referral = await save(callRecord("advice"));
  const taken = await save(callRecord("call", { crew: CREW.first, referral }));
  await client.succeed(api("crew/assignment", phones.first));

  const caller = { address: "みどり市緑町4-5", age: 41, sex: "female", complaint: "息が苦しい" };
  const waitingReferral = await save(callRecord("advice", { caller, answers: ["is_breathing"], chosen: "red" }));
  await save(callRecord("call", { crew: CREW.second, chosen: "Y1" }));
  const waiting = await save(callRecord("call", { caller, crew: CREW.second }));
  await client.succeed(api("crew/assignment", phones.second));

  return { phones, taken, waiting, waitingReferral };
}
