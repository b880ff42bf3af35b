// A software authenticator, just enough to enrol a passkey. Enrolling also signs the user in.

import { createECDH, createHash, randomBytes } from "node:crypto";
import { extract, jsonOf } from "../rig/http.js";

/** The user is present and verified, and a credential follows. */
const FLAGS = 0x45;

const hex = (/** @type {string} */ text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const cborText = (/** @type {string} */ text) => Buffer.from([0x60 + text.length, ...Buffer.from(text)]);
const cborBytes = (/** @type {Buffer} */ bytes) => Buffer.from([0x58, bytes.length, ...bytes]);

/**
 * @param {{ challenge: string, rp: { id: string } }} options
 * @param {string} origin
 */
function createCredential({ challenge, rp }, origin) {
  const id = randomBytes(16);
  const point = createECDH("prime256v1").generateKeys();
  const authenticatorData = Buffer.concat([
    createHash("sha256").update(rp.id).digest(),
    Buffer.from([FLAGS]),
    Buffer.alloc(4 + 16), // No signature counter, and no model.
    Buffer.from([0, id.length, ...id]),
    hex("a5 0102 0326 2001"), // A COSE key for ES256 on P-256, with its x and y.
    ...[hex("21"), cborBytes(point.subarray(1, 33)), hex("22"), cborBytes(point.subarray(33))],
  ]);
  const attestation = Buffer.concat([
    hex("a3"),
    ...[cborText("fmt"), cborText("none")],
    ...[cborText("attStmt"), hex("a0")],
    ...[cborText("authData"), cborBytes(authenticatorData)],
  ]);
  const clientData = Buffer.from(JSON.stringify({ type: "webauthn.create", challenge, origin }));
  return {
    id: id.toString("base64url"),
    rawId: id.toString("base64url"),
    type: "public-key",
    response: {
      attestationObject: attestation.toString("base64url"),
      clientDataJSON: clientData.toString("base64url"),
    },
    extensions: {},
  };
}

/**
 * Gives the new session's cookie.
 * @param {import("../rig/server.js").Server} server
 * @param {string} invitation any text that holds its link
 */
export async function enrol({ client, origin }, invitation) {
  const token = extract(/\/invite\/([\w-]+)/, invitation);
  const ceremony = jsonOf(await client.call("passkey/enrol/start", { token }));
  const credential = JSON.stringify(createCredential(JSON.parse(ceremony.options), origin));
  const reply = await client.call("passkey/enrol/finish", { token, ceremony: ceremony.id, credential });
  return extract(/^([^;]+)/, reply.headers["set-cookie"]?.[0]);
}
