// @ts-check
// Users of every role. Each has a password with an authenticator, a passkey, and a session from each.

import { Passkey } from "../../../end2end/support/software-passkey.js";
import { AuthenticatorApp } from "../../../end2end/support/authenticator.js";
import { find } from "../http.js";
import { DEPARTMENT, HOSPITAL, ORIGIN, REGION } from "../installation.js";
import { api, form, get } from "../requests.js";

/**
 * @typedef {import("../http.js").Client} Client
 * @typedef {import("../requests.js").Credential} Credential
 * @typedef {Awaited<ReturnType<typeof enrol>>} User
 * @typedef {Awaited<ReturnType<typeof addUsers>> & { admin: User }} Users
 */

export const PASSWORD = "架空の合言葉 for a fixture";
const BROWSER = { "user-agent": "Windows Firefox" };

/** @type {(client: Client, request: import("../http.js").Request) => Promise<string>} */
export const invitationFrom = async (client, request) => find(/\/invite\/([\w-]+)/, await client.text(request));

/**
 * @param {Client} client
 * @param {string} login
 * @param {string} invitation
 */
async function enrol(client, login, invitation) {
  const address = `/invite/${invitation}/password`;
  const page = await client.text(get(address));
  const otpauth = find(/href="(otpauth:[^"]+)"/, page).replaceAll("&amp;", "&");
  const authenticator = find(/name="authenticator" value="([^"]+)"/, page);
  const fields = { authenticator, password: PASSWORD, code: new AuthenticatorApp(otpauth).nextCode() };
  const enrolled = await client.succeed(form(address, fields, BROWSER));
  const session = { cookie: enrolled.cookie };

  const passkey = new Passkey(ORIGIN);
  const token = await invitationFrom(client, form("/account/invitation", {}, session));
  const { id, options } = await client.json(api("passkey/enrol/start", { token }));
  const finish = { token, ceremony: id, credential: passkey.create(options) };
  await client.succeed(api("passkey/enrol/finish", finish, { "user-agent": "iPad Safari" }));

  return { login, session, otpauth, passkey, recoveryCode: find(/<code>([\w-]+)</, enrolled.bytes.toString()) };
}

/** @type {(client: Client, invitation: string) => Promise<User>} */
export const enrolAdmin = (client, invitation) => enrol(client, "admin", invitation);

/**
 * @param {Client} client
 * @param {Credential} admin
 */
export async function addUsers(client, admin) {
  let newest = 1;
  /** @type {(register: string, login: string, fields: Record<string, string | number>) => Promise<User>} */
  const add = async (register, login, fields) => {
    await client.succeed(form(`/admin/${register}/new`, { login, mail: `${login}@example.test`, ...fields }, admin));
    return enrol(client, login, await invitationFrom(client, form(`/admin/${register}/${++newest}/invite`, {}, admin)));
  };
  const staff = (/** @type {keyof typeof HOSPITAL} */ name) => add("users", name, { name: "救急外来", hospital_id: HOSPITAL[name] });
  const region_id = REGION.main;

  const users = {
    central: await staff("central"),
    aoba: await staff("aoba"),
    hidamari: await staff("hidamari"),
    komorebi: await staff("komorebi"),
    quiet: await staff("quiet"),
    dispatcher: await add("dispatchers", "dispatcher", { name: "指令員", region_id }),
    council: await add("council-users", "council", { name: "協議会事務局", region_id }),
    department: await add("department-users", "department", { name: "救急課", region_id, department: DEPARTMENT }),
    regionAdmin: await add("admins", "region-admin", { name: "みどり県の管理者", region_id }),
  };
  await client.succeed(form("/admin/privacy", { text: "みどり県だけの架空の文面です。" }, users.regionAdmin.session));
  return users;
}
