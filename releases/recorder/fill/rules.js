// @ts-check
// The region has its own rules for every stage, so that no reply depends on what a later release ships. The standard's
// conditions that vary with the hour are all under 中毒, which no case is given.

import { readFile } from "node:fs/promises";
import { URL } from "node:url";
import { REGION, RULES } from "../installation.js";
import { form, multipart } from "../requests.js";

/** In the order of `RULES`. */
const FILES = ["standard.csv", "standard.csv", "field.json", "call.json", "advice.json", "self.json", "call.json"];

/**
 * @param {import("../http.js").Client} client
 * @param {import("../requests.js").Credential} admin
 */
export async function addRules(client, admin) {
  for (const name of FILES) {
    const file = await readFile(new URL(`../rules/${name}`, import.meta.url), "utf8");
    await client.succeed(multipart("/admin/rules", { region: REGION.main, file }, admin));
  }
  const applied = Object.values(RULES).filter((id) => id !== RULES.draft);
  const approved = [RULES.standard, RULES.field, RULES.self];
  await client.inTurn([
    ...applied.map((id) => form(`/admin/rules/${id}/apply`, {}, admin)),
    ...approved.map((id) => form(`/admin/rules/${id}/approve`, { by: "みどり県MC協議会" }, admin)),
  ]);
}
