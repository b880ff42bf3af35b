// A region's hospitals, crews and mobile numbers, through `hanso import`.

import { rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { HOSPITALS_PER_AREA } from "./plan.js";

const fourDigits = (/** @type {number} */ serial) => String(serial).padStart(4, "0");

/**
 * @param {import("./plan.js").Area} area
 * @param {import("./plan.js").Hospital} hospital
 */
function hospitalRow(area, { serial, name }) {
  const nth = serial % HOSPITALS_PER_AREA;
  return {
    name,
    area: area.name,
    phone: `023-000-${fourDigits(serial)}`,
    tier: nth === 0 ? "三次" : "二次",
    latitude: (area.position.latitude + nth * 0.002).toFixed(4),
    longitude: (area.position.longitude - nth * 0.002).toFixed(4),
  };
}

/**
 * @param {import("./plan.js").Area} area
 * @param {import("./plan.js").Crew} crew
 */
function crewRow(area, { serial, name }) {
  const phone = `080-0000-${fourDigits(serial)}`;
  return { name, area: area.name, department: `${area.name}消防本部`, vehicle: `救急${serial}`, phone };
}

/** @param {import("./plan.js").Hospital} hospital */
function mobileRow({ serial, name }) {
  return { hospital: name, phone: `090-0000-${fourDigits(serial)}` };
}

/**
 * @param {import("../rig/server.js").Server} server
 * @param {import("./plan.js").Region} region
 */
export async function importLists(server, { name, areas }) {
  const lists = {
    hospitals: areas.flatMap((area) => area.hospitals.map((hospital) => hospitalRow(area, hospital))),
    crews: areas.flatMap((area) => area.crews.map((crew) => crewRow(area, crew))),
    phones: areas.flatMap((area) => area.hospitals.map(mobileRow)),
  };
  const file = path.join(server.folder, "list.csv");
  for (const [subject, rows] of Object.entries(lists)) {
    const lines = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))];
    await writeFile(file, lines.map((cells) => cells.join(",")).join("\n"));
    await server.run("import", subject, file, "--region", name);
  }
  await rm(file);
}
