// @ts-check
// Builds the requests that Hanso's screens and other programs send.

import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
// @ts-expect-error It ships no types.
import { PNG } from "pngjs";

/**
 * @typedef {import("./http.js").Request} Request
 * @typedef {Record<string, string>} Credential The headers that say who is asking.
 * @typedef {string | object} Step
 */

/** What a client makes up for a command, a secret or a photo. */
export const newId = () => randomBytes(16).toString("base64url");

/** @type {(token: string) => Credential} */
export const bearer = (token) => ({ authorization: `Bearer ${token}` });

/** @type {(path: string, who?: Credential) => Request} */
export const get = (path, who = {}) => ({ method: "GET", path, headers: who });

/** @type {(path: string, type: string, who: Credential) => Request} */
const post = (path, type, who) => ({ method: "POST", path, headers: { ...who, "content-type": type } });

/** @type {(path: string, fields: Record<string, string | number>, who?: Credential) => Request} */
export const form = (path, fields, who = {}) => ({
  ...post(path, "application/x-www-form-urlencoded", who),
  body: Object.entries(fields)
    .map(([name, value]) => `${name}=${encodeURIComponent(value)}`)
    .join("&"),
});

/** @type {(path: string, fields: Record<string, string | number>, who: Credential) => Request} */
export function multipart(path, fields, who) {
  const boundary = newId();
  const parts = Object.entries(fields).map(
    ([name, value]) => `--${boundary}\r\ncontent-disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`,
  );
  return { ...post(path, `multipart/form-data; boundary=${boundary}`, who), body: `${parts.join("")}--${boundary}--` };
}

/** @type {(endpoint: string, input: object, who?: Credential) => Request} */
export const api = (endpoint, input, who = {}) => ({
  ...post(`/api/v1/${endpoint}`, "application/json", who),
  body: JSON.stringify(input),
});

/** @type {(method: string, endpoint: string, input: object, who: Credential) => Request} */
export const restCommand = (method, endpoint, input, who) => ({
  ...api(endpoint, input, { ...who, "idempotency-key": newId() }),
  method,
});

/**
 * Uploads a few pixels of a random colour, so that no two photos are alike.
 * @type {(endpoint: string, token: string) => Request}
 */
export function photo(endpoint, token) {
  const image = new PNG({ width: 16, height: 12 });
  image.data.fill(Buffer.from([...randomBytes(3), 255]));
  const body_base64 = PNG.sync.write(image).toString("base64");
  return { ...post(`/api/v1/${endpoint}`, "image/png", bearer(token)), body_base64 };
}

/** @type {(secret: string, step: Step, queued_ms?: number) => Request} */
export const crewStep = (secret, step, queued_ms) => api("crew/step", { secret, command: newId(), step, queued_ms });

/** @type {(who: Credential, number: number, step: Step) => Request} */
export const hospitalStep = (who, number, step) => api("hospital/step", { number, command: newId(), step }, who);

/** @type {(who: Credential, incident: number, step: Step) => Request} */
export const incidentStep = (who, incident, step) => api("incident/step", { incident, command: newId(), step }, who);

/** @type {(phone: { token: string, secret: string }, incident: number, step: Step, queued_ms?: number) => Request} */
export const sceneStep = (phone, incident, step, queued_ms) => api("scene/step", { ...phone, incident, command: newId(), step, queued_ms });
