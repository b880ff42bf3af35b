// @ts-check
// A WebAuthn authenticator with one P-256 key and no attestation, for clients that have no browser.

import { Buffer } from "node:buffer";
import { createHash, generateKeyPairSync, randomBytes, sign } from "node:crypto";
import { URL } from "node:url";

const PRESENT_AND_VERIFIED = 0x05;
const HAS_CREDENTIAL = 0x40;

/** @type {(data: string | Buffer) => Buffer} */
const sha256 = (data) => createHash("sha256").update(data).digest();

/** @type {(text: string) => Buffer} */
const hex = (text) => Buffer.from(text, "hex");

export class Passkey {
  #id = randomBytes(16);
  #keys = generateKeyPairSync("ec", { namedCurve: "P-256" });
  #user = "";
  #uses = 0;
  #origin;

  /** @param {string} origin */
  constructor(origin) {
    this.#origin = origin;
  }

  /** @param {string} options From `passkey/enrol/start`. */
  create(options) {
    const { challenge, user } = JSON.parse(options);
    this.#user = user.id;
    const point = this.#keys.publicKey.export({ format: "der", type: "spki" }).subarray(-64);
    // CBOR for the COSE key {1: 2, 3: -7, -1: 1, -2: x, -3: y}.
    const key = [hex("a5010203262001215820"), point.subarray(0, 32), hex("225820"), point.subarray(32)];
    const model = Buffer.alloc(16);
    const data = Buffer.concat([this.#header(HAS_CREDENTIAL), model, Buffer.of(0, this.#id.length), this.#id, ...key]);
    // CBOR for {"fmt": "none", "attStmt": {}, "authData": data}.
    const start = hex("a363666d74646e6f6e656761747453746d74a068617574684461746158");
    return this.#credential({
      attestationObject: Buffer.concat([start, Buffer.of(data.length), data]).toString("base64url"),
      clientDataJSON: this.#clientData("webauthn.create", challenge).toString("base64url"),
    });
  }

  /** @param {string} options From `passkey/sign-in/start`. */
  get(options) {
    const [data, client] = [this.#header(0), this.#clientData("webauthn.get", JSON.parse(options).challenge)];
    return this.#credential({
      authenticatorData: data.toString("base64url"),
      clientDataJSON: client.toString("base64url"),
      signature: sign("sha256", Buffer.concat([data, sha256(client)]), this.#keys.privateKey).toString("base64url"),
      userHandle: this.#user,
    });
  }

  /**
   * @param {string} type
   * @param {string} challenge
   */
  #clientData(type, challenge) {
    return Buffer.from(JSON.stringify({ type, challenge, origin: this.#origin }));
  }

  /** @param {number} flags */
  #header(flags) {
    const counter = Buffer.of(0, 0, 0, ++this.#uses);
    return Buffer.concat([sha256(new URL(this.#origin).hostname), Buffer.of(PRESENT_AND_VERIFIED | flags), counter]);
  }

  /** @param {object} response */
  #credential(response) {
    const id = this.#id.toString("base64url");
    return JSON.stringify({ id, rawId: id, type: "public-key", response, extensions: {} });
  }
}
