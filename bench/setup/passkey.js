// Enrolling a passkey, which also signs the user in.

import { Passkey } from "../../end2end/support/software-passkey.js";
import { extract, jsonOf } from "../rig/http.js";

/**
 * Gives the new session's cookie.
 * @param {import("../rig/server.js").Server} server
 * @param {string} invitation any text that holds its link
 */
export async function enrol({ client, origin }, invitation) {
  const token = extract(/\/invite\/([\w-]+)/, invitation);
  const ceremony = jsonOf(await client.call("passkey/enrol/start", { token }));
  const credential = new Passkey(origin).create(ceremony.options);
  const reply = await client.call("passkey/enrol/finish", { token, ceremony: ceremony.id, credential });
  return extract(/^([^;]+)/, reply.headers["set-cookie"]?.[0]);
}
