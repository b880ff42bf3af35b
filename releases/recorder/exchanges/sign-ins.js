// @ts-check
// Stored credentials still let their owners in.

import { AuthenticatorApp } from "../../../end2end/support/authenticator.js";
import { contains, shape } from "../expectations.js";
import { PASSWORD } from "../fill/accounts.js";
import { api, form } from "../requests.js";

const REDIRECT = { status: 303, keep: contains() };

/** @type {import("./index.js").Plan} */
export function signIns({ users, unfinished }) {
  /** @type {(login: string, code: string) => import("../http.js").Request} */
  const withPassword = (login, code) => form("/login/password", { login, password: PASSWORD, code });
  // The second code is for the next 30 seconds, so the server accepts it for at least a minute from now.
  const app = new AuthenticatorApp(users.quiet.otpauth);
  const [, code] = [app.nextCode(), app.nextCode()];
  const reset = { password: `new ${PASSWORD}`, code: users.komorebi.recoveryCode };
  const token = unfinished.invitation;

  return [
    { name: "sign in with an authenticator", request: withPassword(users.quiet.login, code), ...REDIRECT },
    { name: "sign in with a recovery code", request: withPassword("admin", users.admin.recoveryCode), ...REDIRECT },
    { name: "finish a passkey sign-in", request: api("passkey/sign-in/finish", unfinished.signIn) },
    { name: "start a passkey sign-in", request: api("passkey/sign-in/start", {}), keep: shape },
    { name: "open an invitation", request: api("invitation", { token }) },
    { name: "start an enrolment", request: api("passkey/enrol/start", { token }), keep: shape },
    { name: "finish an enrolment", request: api("passkey/enrol/finish", unfinished.enrolment) },
    { name: "reset a password", request: form(unfinished.reset, reset), ...REDIRECT },
    { name: "pair a phone", request: api("crew/pair", unfinished.pairing), keep: shape },
  ];
}
