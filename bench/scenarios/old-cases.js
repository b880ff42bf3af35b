// A hospital's live list with no old cases and with a million, and delivery with them in place.

import { hospitalFeed } from "../load/fleet.js";
import { registerSteadily } from "../load/registrations.js";
import { Screen } from "../load/screen.js";
import { series } from "../rig/database.js";
import { restartUnloaded } from "../rig/rig.js";
import { medianOf, progress } from "../rig/timing.js";
import { NATIONAL, areasOf } from "../setup/plan.js";

/** @import { Area } from "../setup/plan.js" */
/** @import { Rig } from "../rig/rig.js" */

const OLD_CASES = 1_000_000;
/** Not the first, where the smallest load has left hundreds of recent cases. */
const AREA = 1;
const LIST_SAMPLES = 260;
const NEWEST_AGE_MS = 3 * 24 * 3_600_000;
/** Spreads a million over about three years, well within retention. */
const APART_MS = 90_000;

/** @param {Rig} rig */
export async function oldCases(rig) {
  const areas = areasOf(rig.country);
  const count = Math.round((OLD_CASES * areas.length) / NATIONAL.areas);
  // Restarted for this too, so that the old cases are the only difference.
  await restartUnloaded(rig);
  const withNone = await timeList(rig, areas[AREA]);

  progress(`Inserting ${count} old cases`);
  await restartUnloaded(rig, insertOldCases(areas[AREA], count));
  const withOld = await timeList(rig, areas[AREA]);

  await rig.fleet.resize(35, AREA);
  const { p50, p99 } = await registerSteadily(rig, { seconds: rig.lengths.sideSeconds });
  return {
    old_cases: count,
    list_ms_no_old_cases: withNone,
    list_ms_old_cases: withOld,
    delivery_p50_ms_old_cases: p50,
    delivery_p99_ms_old_cases: p99,
  };
}

/**
 * From connecting to having the snapshot.
 * @param {Rig} rig
 * @param {Area} area
 */
function timeList({ server }, { hospitals }) {
  return medianOf(LIST_SAMPLES, async (nth) => {
    const screen = new Screen(server.port, hospitalFeed(hospitals[nth % hospitals.length]));
    const openedAt = performance.now();
    return (await screen.open().finally(() => screen.close())) - openedAt;
  });
}

/**
 * Each was handed over to one of the area's hospitals. Its content is a stub that cannot be opened,
 * so a list that read one would fail.
 * @param {Area} area
 * @param {number} count
 */
function insertOldCases({ id, hospitals }, count) {
  const at = `${Date.now() - NEWEST_AGE_MS} - (${count} - n) * ${APART_MS}`;
  const choices = hospitals.map((hospital, nth) => `WHEN ${nth} THEN ${hospital.id}`).join(" ");
  return `
    WITH ${series(count)}
    INSERT INTO cases (crew_id, region_id, secret_hash, crew_token_hash, registered_at, version, holder_id,
                       ending, ended_at, sealed_content)
    SELECT (SELECT MIN(id) FROM crews WHERE area_id = ${id}), (SELECT region_id FROM areas WHERE id = ${id}),
           'old' || (${10 * OLD_CASES} + n), 'old', ${at}, 3, CASE n % ${hospitals.length} ${choices} END,
           'handed_over', ${at} + 3600000, (SELECT sealed_proof FROM installation)
    FROM series;
    INSERT INTO recipients (case_id, hospital_id, notified_at, answer, answered_at, seen_at, alert_version)
    SELECT id, holder_id, registered_at, 'able', registered_at, registered_at, 1
    FROM cases WHERE crew_token_hash = 'old';`;
}
