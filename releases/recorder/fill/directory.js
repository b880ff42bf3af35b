// @ts-check
// Regions, areas, hospitals, crews and their phone numbers.

import { scan } from "../../../end2end/support/qr-svg.js";
import { find } from "../http.js";
import { AREA, CREW, CREW_PHONE, DEPARTMENT, HOSPITAL, REGION } from "../installation.js";
import { form, get } from "../requests.js";

/** @typedef {Awaited<ReturnType<typeof addDirectory>>} Tokens The token in each crew's QR code. */

/** At their longest, so that nothing changes by itself during a replay. */
const TIMERS = { retention_days: 3650, widen_after_seconds: 3600, widen_after_refusals: 100 };

/** @type {(nth: number, name: string, area_id: number, tier: string) => Record<string, string | number>} */
const hospital = (nth, name, area_id, tier) => ({
  name,
  area_id,
  tier,
  hotline: `03-0000-001${nth}`,
  mail: `hospital${nth}@example.test`,
  address: `みどり市本町${nth}丁目`,
  latitude: `38.2${nth}`,
  longitude: `140.3${nth}`,
});

/** @type {Record<string, Record<string, string | number>[]>} */
const REGISTERS = {
  regions: [
    { name: "みどり県", ...TIMERS, own_area_by_default: 1, hard_after_inquiries: 2, hard_after_minutes: 600 },
    { name: "しずか県", ...TIMERS, sms_omits_complaint: 1, alert_everyone: 1 },
  ],
  areas: [
    { name: "みどり中央", region_id: REGION.main },
    { name: "みどり北部", region_id: REGION.main },
    { name: "しずか", region_id: REGION.quiet },
  ],
  neighbours: [{ area_id: AREA.centre, neighbour_id: AREA.north }],
  hospitals: [
    hospital(HOSPITAL.central, "みどり県立中央病院", AREA.centre, "tertiary"),
    hospital(HOSPITAL.aoba, "あおば市民病院", AREA.centre, "secondary"),
    hospital(HOSPITAL.hidamari, "ひだまり総合病院", AREA.centre, "secondary"),
    hospital(HOSPITAL.komorebi, "こもれび記念病院", AREA.centre, "primary"),
    hospital(HOSPITAL.north, "みどり北部医療センター", AREA.north, "tertiary"),
    { name: "しずか町立病院", area_id: AREA.quiet },
    { name: "旧みどり診療所", area_id: AREA.centre },
  ],
  "hospital-phones": [{ number: "090-0000-0011", hospital_id: HOSPITAL.aoba }],
  crews: [
    { name: "中央救急1", department: DEPARTMENT, vehicle: "みどり800あ1", area_id: AREA.centre },
    { name: "中央救急2", department: DEPARTMENT, vehicle: "みどり800あ2", area_id: AREA.centre },
    { name: "北部救急1", department: "みどり北部消防本部", vehicle: "みどり800あ3", area_id: AREA.north },
  ],
  "crew-phones": [{ number: CREW_PHONE, crew_id: CREW.first }],
};

/**
 * @param {import("../http.js").Client} client
 * @param {import("../requests.js").Credential} admin
 */
export async function addDirectory(client, admin) {
  for (const [register, records] of Object.entries(REGISTERS)) {
    await client.inTurn(records.map((record) => form(`/admin/${register}/new`, record, admin)));
  }
  const inThreeDays = new Date(Date.now() + 3 * 86_400_000).toISOString().slice(0, 10);
  await client.inTurn([
    form(`/admin/hospitals/${HOSPITAL.retired}/retire`, {}, admin),
    form(`/admin/crews/${CREW.north}/replace-token`, {}, admin),
    form("/admin/privacy", { text: "# 個人情報の取り扱い\n全国共通の架空の文面です。" }, admin),
    form("/admin/announcement", { text: "明朝3時から10分間停止します。", ends_at: `${inThreeDays}T03:10` }, admin),
  ]);

  const token = async (/** @type {number} */ crew) => find(/\/c\/(\S+)/, scan(await client.text(get(`/admin/cards?crew=${crew}`, admin))));
  return { first: await token(CREW.first), second: await token(CREW.second), north: await token(CREW.north) };
}
