// @ts-check
// Makes one release's folder. Run it through scripts/record-release.

import assert from "node:assert/strict";
import { cp, mkdir, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import process from "node:process";
import { Hanso } from "../../end2end/support/hanso.js";
import { commandLines } from "./commands.js";
import { compact, emptyTables } from "./database.js";
import { plan } from "./exchanges/index.js";
import { fill } from "./fill/index.js";
import { ORIGIN, REPLAY_FLAGS } from "./installation.js";
import { recordExchanges } from "./replay.js";

/**
 * @param {string} routes One `METHOD /path/{param}` to a line.
 * @param {import("./http.js").Request[]} requests
 */
function uncalledApiRoutes(routes, requests) {
  const called = requests.map((request) => `${request.method} ${request.path.split("?")[0]}`);
  return routes
    .split("\n")
    .filter((route) => route.includes(" /api/"))
    .filter((route) => !called.some((line) => new RegExp(`^${route.replace(/\{\w+\}/g, "[^/]+")}$`).test(line)));
}

/**
 * One exchange to a line, so that a search shows a whole one.
 * @param {number} madeAt
 * @param {object[]} exchanges
 */
function exchangesFile(madeAt, exchanges) {
  const head = `"made_at": ${madeAt}, "origin": "${ORIGIN}", "flags": ${JSON.stringify(REPLAY_FLAGS)}`;
  return `{${head}, "exchanges": [\n${exchanges.map((exchange) => JSON.stringify(exchange)).join(",\n")}\n]}\n`;
}

const [destination, routesFile] = process.argv.slice(2);
const hanso = await Hanso.inNewFolder();
try {
  const [live, release] = [path.join(hanso.folder, "live"), path.join(hanso.folder, "release")];
  const [routes, commands] = [await readFile(routesFile, "utf8"), await commandLines(hanso)];

  const stored = await fill(hanso, live);
  await mkdir(release);
  await cp(path.join(live, "hanso.key"), path.join(release, "hanso.key"));
  compact(path.join(live, "hanso.db"), path.join(release, "hanso.db"));
  assert.deepEqual(emptyTables(path.join(release, "hanso.db")), [], "Every table needs a row.");

  const madeAt = Date.now();
  const planned = plan(stored);
  const requests = planned.map(({ request }) => request);
  assert.deepEqual(uncalledApiRoutes(routes, requests), [], "Every route under /api needs an exchange.");
  const exchanges = await recordExchanges(hanso, release, planned);

  await writeFile(path.join(release, "routes.txt"), routes);
  await writeFile(path.join(release, "commands.txt"), `${commands.join("\n")}\n`);
  await writeFile(path.join(release, "exchanges.json"), exchangesFile(madeAt, exchanges));
  await cp(release, destination, { recursive: true, force: false, errorOnExist: true });
  process.stdout.write(`Recorded ${exchanges.length} exchanges in ${destination}.\n`);
} finally {
  await hanso.dispose();
}
