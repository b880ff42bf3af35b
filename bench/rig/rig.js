// Everything that a scenario works with: a server with a country in it, and the means to load it.

import { mkdtempSync, rmSync, statfsSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { freePort } from "../../end2end/support/port.js";
import { Deliveries } from "../load/deliveries.js";
import { Fleet } from "../load/fleet.js";
import { install } from "../setup/install.js";
import { keep, reuse } from "../setup/kept.js";
import { planCountry } from "../setup/plan.js";
import { Database } from "./database.js";
import { Gateway } from "./gateway.js";
import { Server } from "./server.js";

/**
 * @typedef {Awaited<ReturnType<typeof assembleRig>>} Rig
 * @typedef {Record<string, number>} Figures
 */

const TMPFS = 0x01021994;

function folderOnDisk() {
  if (statfsSync(tmpdir()).type === TMPFS) {
    throw new Error(`${tmpdir()} is in memory, where commits cost nothing. Set TMPDIR to a folder on disk.`);
  }
  const folder = mkdtempSync(path.join(tmpdir(), "hanso-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

/**
 * Closes every screen and restarts the server, running any SQL while it is stopped.
 * @param {Rig} rig
 * @param {string} [sql]
 */
export async function restartUnloaded({ fleet, gateway, server, database }, sql) {
  await fleet.closeAll();
  await gateway.drained();
  await server.stop();
  try {
    if (sql) await database.load(sql);
  } finally {
    await server.startAndSettle();
  }
}

/** @param {import("../options.js").Options} options */
export async function assembleRig({ binary, postgres, kept, areas, lengths }) {
  const folder = folderOnDisk();
  const database = new Database(folder, postgres);
  const databaseName = await database.describe();
  const server = new Server({ binary, folder, postgres, port: await freePort() });

  let country = kept === undefined ? undefined : await reuse(kept, folder, areas);
  if (!country) {
    country = planCountry(areas);
    await install(server, country);
    if (kept !== undefined) await keep(kept, folder, country);
  }

  // A new process, so that the set-up does not count towards its memory.
  const gateway = new Gateway();
  server.sendSmsTo(await gateway.start());
  await server.startAndSettle();
  const deliveries = new Deliveries();
  const fleet = new Fleet(server.port, country, deliveries);
  const registrations = { sent: 0, lost: 0 };
  return { server, database, databaseName, gateway, country, fleet, deliveries, lengths, registrations };
}
