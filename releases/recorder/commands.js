// @ts-check
// Reads every subcommand, long flag and variable out of --help.

import assert from "node:assert/strict";

/** @typedef {import("../../end2end/support/hanso.js").Hanso} Hanso */

/**
 * Each flag alone, and again with its variable if it has one.
 * @param {string} help
 */
function flagsIn(help) {
  const entries = help.split(/^ {2}(?:-\w, | {4})(?=--)/m).slice(1);
  return entries.flatMap((entry) => {
    const [flag, variable] = [entry.split(/\s/)[0], /\[env: (\w+)/.exec(entry)?.[1]];
    return variable ? [flag, `${flag} ${variable}`] : [flag];
  });
}

/** @param {string} help */
function subcommandsIn(help) {
  const section = /^Commands:\n(.*?)\n\n/ms.exec(help)?.[1] ?? "";
  return [...section.matchAll(/^ {2}(\S+)/gm)].map(([, name]) => name).filter((name) => name !== "help");
}

/**
 * @param {Hanso} hanso
 * @param {string[]} command
 * @param {string[]} inherited Flags already listed for a command above this one.
 * @returns {Promise<string[]>}
 */
export async function commandLines(hanso, command = [], inherited = []) {
  const { status, stdout } = await hanso.run([...command, "--help"]);
  assert.equal(status, 0);
  const flags = flagsIn(stdout);
  const lines = flags.filter((flag) => !inherited.includes(flag)).map((flag) => [...command, flag].join(" "));
  for (const name of subcommandsIn(stdout)) {
    lines.push([...command, name].join(" "), ...(await commandLines(hanso, [...command, name], flags)));
  }
  return lines.sort();
}
