// The figures beside their targets, as a table or as JSON.

import { availableParallelism, cpus, totalmem } from "node:os";
import { NATIONAL } from "./setup/plan.js";

/**
 * @import { Figures } from "./rig/rig.js"
 * @typedef {{ key: string, measure: string, most?: number, least?: number }} Target
 * @typedef {{ mode: string, database: string, areas: number, seconds: number, failures: string[] }} Run
 */

/**
 * @param {Figures} figures
 * @returns {Target[]}
 */
const targetsFor = (figures) => [
  { key: "delivery_p50_ms_35", measure: "Delivery, 35 streams, median" },
  { key: "delivery_p50_ms_1000", measure: "Delivery, 1,000 streams, median", most: 10 },
  {
    key: "delivery_p50_ms_10000",
    measure: "Delivery, 10,000 streams, median (1.5 times that of 35)",
    most: "delivery_p50_ms_35" in figures ? 1.5 * figures.delivery_p50_ms_35 : undefined,
  },
  { key: "delivery_p99_ms_10000", measure: "Delivery, 10,000 streams, p99", most: 50 },
  { key: "rss_mb_10000", measure: "Server memory, 10,000 streams", most: 400 },
  { key: "registrations_per_s", measure: "Sustained registrations delivered", least: 100 },
  { key: "lost", measure: "Registrations lost, in any phase", most: 0 },
  { key: "broadcast_ms", measure: "Incident broadcast to 300 hospitals", most: 500 },
  { key: "reconnect_s", measure: "All live again after a restart", most: 30 },
  { key: "form_typable_ms", measure: "Crew form, can type", most: 1000 },
  { key: "form_hydrated_cold_ms", measure: "Crew form, hydrated, first visit", most: 3500 },
  { key: "form_hydrated_warm_ms", measure: "Crew form, hydrated, second visit", most: 1000 },
];

const rounded = (/** @type {number} */ figure) => Math.round(figure * 100) / 100;

function hardware() {
  return { cpu: cpus()[0].model, cores: availableParallelism(), memory_gb: Math.round(totalmem() / 2 ** 30) };
}

/**
 * A figure with a target is always there, as null if it was not measured.
 * @param {Figures} figures
 * @param {Run} run
 */
export function asJson(figures, run) {
  const unmeasured = targetsFor(figures).map(({ key }) => [key, null]);
  const measured = Object.entries(figures).map(([key, figure]) => [key, rounded(figure)]);
  return JSON.stringify({ ...Object.fromEntries([...unmeasured, ...measured]), ...run, hardware: hardware() }, null, 2);
}

/**
 * @param {Figures} figures
 * @param {Run} run
 */
export function asTable(figures, { mode, database, areas, seconds, failures }) {
  const targets = targetsFor(figures).filter(({ key }) => key in figures);
  const others = Object.keys(figures).filter((key) => !targets.some((target) => target.key === key));
  const rows = [...targets, ...others.map((key) => ({ key, measure: "" }))].map((target) => {
    const figure = figures[target.key];
    return line(target.key, String(rounded(figure)), ...judge(figure, target), target.measure);
  });
  const { cpu, cores, memory_gb } = hardware();
  return [
    `${database}, ${mode} run of ${seconds} s, on ${cores} cores of ${cpu} with ${memory_gb} GB`,
    ...(areas < NATIONAL.areas ? [`Only ${areas} of ${NATIONAL.areas} areas: loads are smaller than named.`] : []),
    "",
    line("Key", "Figure", "Target", "", "Measure"),
    ...rows,
    ...failures.map((failure) => `FAILED ${failure}`),
  ].join("\n");
}

/**
 * @param {number} figure
 * @param {Target} target
 * @returns {[target: string, verdict: string]}
 */
function judge(figure, { most, least }) {
  if (most !== undefined) return [`<= ${rounded(most)}`, figure <= most ? "met" : "MISSED"];
  if (least !== undefined) return [`>= ${least}`, figure >= least ? "met" : "MISSED"];
  return ["", ""];
}

/** @param {string[]} cells */
function line(...[key, figure, target, verdict, measure]) {
  return `${key.padEnd(32)}${figure.padStart(9)}  ${target.padEnd(10)}${verdict.padEnd(8)}${measure}`.trimEnd();
}
