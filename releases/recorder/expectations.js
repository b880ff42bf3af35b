// @ts-check
// Decides what a reply must hold, and whether one does.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";

/**
 * @typedef {import("./http.js").Reply} Reply
 * @typedef {{ same: unknown } | { shape: unknown } | { contains: string[] } | { sha256: string }} Expectation
 * @typedef {(first: Buffer, second: Buffer) => Expectation} Keep Given the same request's reply in two runs.
 */

/** They tell who has a stream open, which two runs can agree on by chance. */
const PRESENCE = ["has_screen", "unwatched"];

/** @type {(bytes: Buffer) => any} */
const parse = (bytes) => JSON.parse(bytes.toString());

/** @type {(bytes: Buffer) => string} */
const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** @type {(value: unknown) => string} */
const typeOf = (value) => (value === null ? "null" : Array.isArray(value) ? "array" : typeof value);

/**
 * What two values agree on, or undefined. An array cannot have gaps, so it goes whole if an item does.
 * @type {(first: any, second: any) => unknown}
 */
function common(first, second) {
  if (typeOf(first) !== typeOf(second)) return undefined;
  if (Array.isArray(first)) {
    const items = first.map((item, index) => common(item, second[index]));
    return first.length === second.length && !items.includes(undefined) ? items : undefined;
  }
  if (typeOf(first) !== "object") return first === second ? first : undefined;
  const keys = Object.keys(first).filter((key) => !PRESENCE.includes(key));
  const entries = keys.map((key) => [key, common(first[key], second[key])]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** @type {(wanted: any, actual: any, isExact: boolean) => boolean} */
function holds(wanted, actual, isExact) {
  if (wanted === null && !isExact) return true;
  if (typeOf(wanted) !== typeOf(actual)) return false;
  if (wanted === null || typeof wanted !== "object") return !isExact || wanted === actual;
  if (Array.isArray(wanted) && wanted.length !== actual.length) return false;
  return Object.keys(wanted).every((key) => holds(wanted[key], actual[key], isExact));
}

/** @type {(expectation: Expectation, bytes: Buffer) => boolean} */
export function isMet(expectation, bytes) {
  if ("same" in expectation) return holds(expectation.same, parse(bytes), true);
  if ("shape" in expectation) return holds(expectation.shape, parse(bytes), false);
  if ("contains" in expectation) return expectation.contains.every((text) => bytes.includes(text));
  return expectation.sha256 === digest(bytes);
}

/** @type {Keep} */
export function same(first, second) {
  const agreed = common(parse(first), parse(second));
  assert(agreed !== undefined && JSON.stringify(agreed) !== "{}", "Two runs agree on nothing; keep the shape.");
  return { same: agreed };
}

/** @type {Keep} */
export const shape = (first) => ({ shape: parse(first) });

/** @type {Keep} */
export const sha256 = (first) => ({ sha256: digest(first) });

/** @type {(...texts: string[]) => Keep} */
export function contains(...texts) {
  return () => ({ contains: texts });
}

/** @type {(pick: (reply: any) => unknown) => Keep} */
export const part = (pick) => (first) => ({ same: pick(parse(first)) });

/**
 * A table's rows but not its headings, which may be reworded.
 * @type {Keep}
 */
export const csvRows = (first) => ({ contains: first.toString().trim().split(/\r?\n/).slice(1) });
