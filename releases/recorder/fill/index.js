// @ts-check
// Fills a new installation through the release's own commands and routes.

import assert from "node:assert/strict";
import { MailServer, SmsGateway } from "../../../end2end/support/providers.js";
import { PushService } from "../../../end2end/support/push.js";
import { Client, find } from "../http.js";
import { ORIGIN } from "../installation.js";
import { api, form, get } from "../requests.js";
import { addUsers, enrolAdmin } from "./accounts.js";
import { addCalls } from "./calls.js";
import { addCases } from "./cases.js";
import { addConnections } from "./connections.js";
import { addDirectory } from "./directory.js";
import { addIncidents } from "./incidents.js";
import { addRules } from "./rules.js";
import { leaveUnfinished } from "./unfinished.js";

/**
 * @typedef {import("../../../end2end/support/hanso.js").Hanso} Hanso
 * @typedef {Awaited<ReturnType<typeof fill>>} Stored The credentials and numbers that open what was stored.
 */

/**
 * @param {Hanso} hanso
 * @param {string} data The data folder to make.
 */
export async function fill(hanso, data) {
  const [mail, sms, push] = [new MailServer(), new SmsGateway(), new PushService()];
  const providers = await Promise.all([mail.start(), sms.start(), push.start()]);
  try {
    const settings = ["--data", data, "--public-url", ORIGIN, "--photo-window-seconds", "3600"];
    const command = async (/** @type {string[]} */ ...words) => {
      const { status, output } = await hanso.run([...words, ...settings]);
      assert.equal(status, 0, output);
      return output;
    };
    const invitation = find(/\/invite\/(\S+)/, await command("init"));
    const server = await hanso.start(["serve", ...settings, ...providers.flatMap(({ flags }) => flags ?? [])]);
    const client = new Client(server.port);

    const admin = await enrolAdmin(client, invitation);
    const tokens = await addDirectory(client, admin.session);
    const users = { admin, ...(await addUsers(client, admin.session)) };
    await addRules(client, admin.session);
    const systems = await addConnections(client, admin.session);

    // What follows is sealed with a second key, so that a later release needs both.
    await server.stop();
    await command("key", "add");
    await server.start();

    const subscription = JSON.stringify(push.subscription);
    await client.succeed(api("push/subscribe", { subscription }, users.central.session));
    const calls = await addCalls(client, users, tokens);
    const cases = await addCases(client, users, tokens, systems, calls.taken);
    const incidents = await addIncidents(client, users, tokens);
    const boardLink = find(/(\/b\/\S+)/, sms.received.find(({ text }) => text.includes("/b/")).text);
    const unfinished = await leaveUnfinished(client, users, tokens, mail);

    // One message is left in the queue.
    sms.isDown = true;
    await client.succeed(form("/admin/messages", { to: "090-0000-0099" }, admin.session));
    await client.until(get("/admin/messages", admin.session), (page) => page.includes("HTTP 503"));
    await server.stop();
    await command("audit", "verify");

    const pushKeys = push.subscription?.keys;
    return { users, tokens, systems, calls, ...cases, incidents, boardLink, unfinished, pushKeys };
  } finally {
    await Promise.all(providers.map((provider) => provider.stop()));
  }
}
