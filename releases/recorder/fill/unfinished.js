// @ts-check
// Things begun here and finished in the replay, as when a server is upgraded under its users. They soon expire, so
// they are stored last.

import { Passkey } from "../../../end2end/support/software-passkey.js";
import { find } from "../http.js";
import { CREW, HOSPITAL, ORIGIN } from "../installation.js";
import { api, form, newId, photo } from "../requests.js";
import { invitationFrom } from "./accounts.js";
import { pairingCode } from "./calls.js";

/**
 * @param {import("../http.js").Client} client
 * @param {import("./accounts.js").Users} users
 * @param {import("./directory.js").Tokens} tokens
 * @param {import("../../../end2end/support/providers.js").MailServer} mail
 */
export async function leaveUnfinished(client, users, tokens, mail) {
  const admin = users.admin.session;
  const newcomer = `/admin/users/${Object.keys(users).length + 1}`;
  const draft = { id: newId(), photo: newId() };
  await client.inTurn([
    form("/admin/users/new", { name: "新任の当直医", login: "newcomer", hospital_id: HOSPITAL.north }, admin),
    form(`${newcomer}/mail-invitation`, {}, admin),
    form("/login/reset", { login: users.komorebi.login }),
    photo(`crew/drafts/${draft.id}/photos/${draft.photo}`, tokens.first),
  ]);
  // Counted towards a lockout.
  await client.send(form("/login/password", { login: "nobody", password: "wrong", code: "000000" }));

  const reset = find(/(\/reset\/\S+)/, await mail.read(`${users.komorebi.login}@example.test`, "/reset/"));
  const invitation = await invitationFrom(client, form(`${newcomer}/invite`, {}, admin));
  const enrolment = await client.json(api("passkey/enrol/start", { token: invitation }));
  const signIn = await client.json(api("passkey/sign-in/start", {}));

  return {
    draft,
    reset,
    invitation,
    enrolment: {
      token: invitation,
      ceremony: enrolment.id,
      credential: new Passkey(ORIGIN).create(enrolment.options),
    },
    signIn: { ceremony: signIn.id, credential: users.central.passkey.get(signIn.options) },
    pairing: { token: tokens.north, code: await pairingCode(client, admin, CREW.north) },
  };
}
