// WebAuthn takes and gives buffers, and the server speaks base64url. The browser's own JSON
// helpers are too new for many ward devices.

/** @param {string} text */
function decode(text) {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
}

/** @param {ArrayBuffer} buffer */
function encode(buffer) {
  const base64 = btoa(String.fromCharCode(...new Uint8Array(buffer)));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/**
 * @param {Credential | null} credential
 * @param {string[]} parts of its response
 * @returns {string}
 */
function toJson(credential, parts) {
  const { id, rawId, type, response } = /** @type {PublicKeyCredential} */ (credential);
  const present = parts.filter((part) => Reflect.get(response, part));
  const encoded = Object.fromEntries(present.map((part) => [part, encode(Reflect.get(response, part))]));
  return JSON.stringify({ id, rawId: encode(rawId), type, response: encoded, extensions: {} });
}

/**
 * @param {string} json
 * @returns {Promise<string>}
 */
export async function createPasskey(json) {
  const publicKey = JSON.parse(json);
  publicKey.challenge = decode(publicKey.challenge);
  publicKey.user.id = decode(publicKey.user.id);
  return toJson(await navigator.credentials.create({ publicKey }), ["attestationObject", "clientDataJSON"]);
}

/**
 * @param {string} json
 * @returns {Promise<string>}
 */
export async function getPasskey(json) {
  const publicKey = JSON.parse(json);
  publicKey.challenge = decode(publicKey.challenge);
  const parts = ["authenticatorData", "clientDataJSON", "signature", "userHandle"];
  return toJson(await navigator.credentials.get({ publicKey }), parts);
}
