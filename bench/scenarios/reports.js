// The council's report on a year of cases, and delivery while it is asked for without pause.

import { deliveryDuring } from "../load/background.js";
import { series } from "../rig/database.js";
import { restartUnloaded } from "../rig/rig.js";
import { medianOf } from "../rig/timing.js";
import { range } from "../setup/plan.js";

/** @import { Region } from "../setup/plan.js" */
/** @import { Figures, Rig } from "../rig/rig.js" */

/** Few enough to write out as SQL, and enough to reach every hospital of the region. */
const KINDS_OF_CASE = 499;
const LEVELS = ["red1", "red2", "red2", "yellow", "yellow", "yellow", "green", "green"];
const CATEGORIES = ["重篤", "脳卒中", "心筋梗塞", "外傷", "小児", ""];

/** @param {Rig} rig */
export async function reports(rig) {
  const { server, country, fleet, lengths } = rig;
  const months = lastYear();
  const address = `/reports?by=hospital&from=${months[0]}&to=${months[11]}`;
  /** @type {Figures} */
  const figures = {};
  let present = 0;
  for (const cases of lengths.reportSizes) {
    await restartUnloaded(rig, insertFigures(country.regions[0], months, present, cases));
    present = cases;

    const report = async () => {
      const askedAt = performance.now();
      const page = await server.client.page(address, country.councilCookie);
      const ms = performance.now() - askedAt;
      if (!page.replaceAll(",", "").includes(`>${cases}`)) throw new Error(`The report did not count ${cases} cases.`);
      return ms;
    };
    figures[`report_ms_${cases}`] = await medianOf(lengths.repeats, report);
    await fleet.resize(35);
    const { p50, p99 } = await deliveryDuring(rig, 1, report);
    figures[`delivery_p50_ms_report_${cases}`] = p50;
    figures[`delivery_p99_ms_report_${cases}`] = p99;
  }
  return figures;
}

/** The months of the last calendar year to have ended everywhere, such as 2025-01. */
function lastYear() {
  const year = new Date(Date.now() - 2 * 24 * 3_600_000).getFullYear() - 1;
  return range(1, 13).map((month) => `${year}-${String(month).padStart(2, "0")}`);
}

/**
 * As crates/domain/src/report/figures.rs stores them.
 * @param {Region} region
 * @param {number} nth
 */
function figuresOfCase({ areas }, nth) {
  const area = areas[nth % areas.length];
  const hospital = (/** @type {number} */ after) => area.hospitals[(nth + after) % area.hospitals.length].id;
  const refusals = range(1, 1 + (nth % 3)).map((after) => [hospital(after), "unable", "no_bed"]);
  const firstAnswer = 15 + (nth % 150);
  return {
    area: area.id,
    crew: area.crews[nth % area.crews.length].serial,
    hospital: hospital(0),
    age_band: null,
    sex: null,
    category: CATEGORIES[nth % CATEGORIES.length],
    urgency: LEVELS[nth % LEVELS.length],
    call: nth % 2 === 0 ? "R2" : null,
    advice: null,
    verified: nth % 5 === 0 ? null : ["red", "yellow", "green"][nth % 3],
    first_answer: firstAnswer,
    confirmation: firstAnswer + (nth % 120) * (1 + refusals.length),
    on_scene: 480 + 2 * nth + 300 * refusals.length,
    calls: refusals.length,
    answered_first: nth % 4 > 0,
    hard: nth % 36 === 2,
    outside: nth % 20 === 0,
    answers: [...refusals, [hospital(0), "able", null]],
  };
}

/**
 * Brings the year from `present` cases up to `wanted`.
 * @param {Region} region
 * @param {string[]} months
 * @param {number} present
 * @param {number} wanted
 */
function insertFigures(region, months, present, wanted) {
  const kinds = range(0, KINDS_OF_CASE).map((nth) => `(${nth}, '${JSON.stringify(figuresOfCase(region, nth))}')`);
  const count = wanted - present;
  const january = months[0].replace("-", "");
  return `
    CREATE TEMPORARY TABLE kinds (kind BIGINT PRIMARY KEY, figures TEXT);
    INSERT INTO kinds VALUES ${kinds.join(",")};
    WITH ${series(count)}
    INSERT INTO case_figures (id, region_id, month, figures)
    SELECT n - ${wanted + 1}, ${region.id}, ${january} + (n - 1) * 12 / ${count}, figures
    FROM series JOIN kinds ON kind = n % ${KINDS_OF_CASE};`;
}
