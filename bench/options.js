// The command line, as scripts/bench passes it on.

import path from "node:path";
import { parseArgs } from "node:util";
import { SCENARIOS } from "./scenarios/all.js";
import { NATIONAL } from "./setup/plan.js";

/**
 * @typedef {object} Options
 * @property {string} binary
 * @property {string | undefined} postgres its address, or none for SQLite
 * @property {string | undefined} kept the folder for the set-up
 * @property {boolean} asJson
 * @property {string[]} scenarios
 * @property {number} areas
 * @property {string} mode
 * @property {typeof LENGTHS.quick} lengths
 */

const FEWEST_AREAS = 4;

/** A main phase lasts over ten seconds, so that every stream is pinged during it. */
const LENGTHS = {
  quick: { phaseSeconds: 11, sideSeconds: 4, repeats: 3, reportSizes: [100_000] },
  full: { phaseSeconds: 40, sideSeconds: 20, repeats: 5, reportSizes: [100_000, 1_000_000] },
};

const USAGE = `Usage: scripts/bench [OPTIONS]
  --quick         Short phases
  --json          One JSON object instead of a table
  --postgres      On a throwaway PostgreSQL instead of SQLite
  --only A,B      Only these of: ${Object.keys(SCENARIOS).join(", ")}
  --keep FOLDER   Keep the set-up there, and reuse it for 90 minutes (SQLite only)
  --areas N       A smaller country, from ${FEWEST_AREAS} to ${NATIONAL.areas} areas, for working on the benchmark
Set HANSO_BINARY to skip the release build.`;

/**
 * Prints the usage and exits if asked to, or if the arguments are wrong.
 * @param {string[]} args
 */
export function readOptions(args) {
  if (args.includes("--help")) {
    console.log(USAGE);
    process.exit(0);
  }
  try {
    return parse(args);
  } catch (error) {
    console.error(`${/** @type {Error} */ (error).message}\n${USAGE}`);
    process.exit(2);
  }
}

/**
 * @param {string[]} args
 * @returns {Options}
 */
function parse(args) {
  const { values } = parseArgs({
    args,
    options: {
      quick: { type: "boolean" },
      json: { type: "boolean" },
      postgres: { type: "boolean" },
      only: { type: "string" },
      keep: { type: "string" },
      areas: { type: "string" },
    },
  });
  const areas = Number(values.areas ?? NATIONAL.areas);
  if (!Number.isInteger(areas) || areas < FEWEST_AREAS || areas > NATIONAL.areas) {
    throw new Error(`--areas takes a number from ${FEWEST_AREAS} to ${NATIONAL.areas}.`);
  }
  const only = values.only?.split(",") ?? Object.keys(SCENARIOS);
  const unknown = only.find((name) => !Object.hasOwn(SCENARIOS, name));
  if (unknown !== undefined) throw new Error(`There is no scenario named "${unknown}".`);
  if (values.postgres && values.keep !== undefined) throw new Error("--keep works only with SQLite.");

  const { HANSO_BINARY: binary, HANSO_TEST_POSTGRES: postgres } = process.env;
  if (!binary || (values.postgres && !postgres)) throw new Error("Run this through scripts/bench.");
  const mode = values.quick ? "quick" : "full";
  return {
    binary: path.resolve(binary),
    postgres: values.postgres ? postgres : undefined,
    kept: values.keep,
    asJson: values.json ?? false,
    scenarios: Object.keys(SCENARIOS).filter((name) => only.includes(name)),
    areas,
    mode,
    lengths: LENGTHS[mode],
  };
}
