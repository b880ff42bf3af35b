// A set-up kept between runs. Each run works on a copy, so each starts from the same state.

import { existsSync } from "node:fs";
import { copyFile, mkdir, open, readFile, rm, stat, writeFile } from "node:fs/promises";
import path from "node:path";
import { areasOf } from "./plan.js";

/** @import { Country } from "./plan.js" */

const COUNTRY_FILE = "bench-country.json";
const DATA_FILES = ["hanso.key", "hanso.db", "hanso.db-wal"];
/** After two hours, the server would ask every crew whether its case is still going on. */
const GOOD_FOR_MS = 90 * 60_000;

/**
 * Under other names in the kept folder, so that naming a real installation's folder harms nothing.
 * @param {string} folder
 * @param {string} name
 */
const keptAs = (folder, name) => path.join(folder, `bench-${name}`);

/**
 * Flushed, so that the disk is not still writing it during a measurement.
 * @param {string} from
 * @param {string} to
 */
async function mirror(from, to) {
  if (!existsSync(from)) return rm(to, { force: true });
  await copyFile(from, to);
  const file = await open(to);
  await file.sync().finally(() => file.close());
}

/**
 * @param {string} kept
 * @param {string} data the stopped server's folder
 * @param {Country} country
 */
export async function keep(kept, data, country) {
  await mkdir(kept, { recursive: true });
  await rm(path.join(kept, COUNTRY_FILE), { force: true });
  for (const name of DATA_FILES) await mirror(path.join(data, name), keptAs(kept, name));
  await writeFile(path.join(kept, COUNTRY_FILE), JSON.stringify(country));
}

/**
 * Gives nothing if there is no set-up, or it is stale or of another size.
 * @param {string} kept
 * @param {string} data the server's empty folder
 * @param {number} areaCount
 */
export async function reuse(kept, data, areaCount) {
  const file = path.join(kept, COUNTRY_FILE);
  if (!existsSync(file) || Date.now() - (await stat(file)).mtimeMs > GOOD_FOR_MS) return undefined;
  /** @type {Country} */
  const country = JSON.parse(await readFile(file, "utf8"));
  if (areasOf(country).length !== areaCount) return undefined;
  for (const name of DATA_FILES) await mirror(keptAs(kept, name), path.join(data, name));
  return country;
}
