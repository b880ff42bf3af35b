// @ts-check
// API tokens and webhooks.

import { find } from "../http.js";
import { DEPARTMENT, HOSPITAL, REGION } from "../installation.js";
import { bearer, form } from "../requests.js";

/** @typedef {Awaited<ReturnType<typeof addConnections>>} Systems */

/**
 * @param {import("../http.js").Client} client
 * @param {import("../requests.js").Credential} admin
 */
export async function addConnections(client, admin) {
  /** @type {(name: string, scope: string, owner: string) => Promise<import("../requests.js").Credential>} */
  const issue = async (name, scope, owner) => {
    const page = await client.text(form("/admin/connections/tokens", { name, scope, owner }, admin));
    return bearer(find(/(hanso_[\w-]+)</, page));
  };
  const department = `department:${REGION.main}:${DEPARTMENT}`;
  const systems = {
    revoked: await issue("旧指令システム", "cases", department),
    cases: await issue("指令システム", "cases", department),
    activity: await issue("活動記録システム", "activity", department),
    confirmed: await issue("電子カルテ", "confirmed", `hospital:${HOSPITAL.central}`),
  };

  const webhooks = [
    { destination: "県の集計", cases: `region:${REGION.quiet}`, url: "https://region.invalid/hanso?key=fictional" },
    { destination: "病院の受付", cases: `hospital:${HOSPITAL.quiet}`, url: "https://hospital.invalid/hanso" },
  ];
  await client.inTurn([
    form("/admin/connections/tokens/1/revoke", {}, admin),
    ...webhooks.map((webhook) => form("/admin/connections/webhooks", webhook, admin)),
  ]);
  return systems;
}
