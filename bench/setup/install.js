// Sets a country up as its administrator, staff and crews would: by the product's commands and pages.

import { registration } from "../load/patient.js";
import { extract, jsonOf, newId } from "../rig/http.js";
import { inParallel, progress } from "../rig/timing.js";
import { importLists } from "./lists.js";
import { enrol } from "./passkey.js";
import { areasOf } from "./plan.js";
import { scanCards } from "./qr-cards.js";

/** @import { Area, Country, Region } from "./plan.js" */
/** @import { Server } from "../rig/server.js" */

const AT_ONCE = 8;

/**
 * The product's defaults, but for two at their maximum: nobody answers the measured cases, which
 * would all widen to their whole region, and the old cases must not be erased.
 */
const REGION_SETTINGS = {
  widen_after_seconds: "3600",
  retention_days: "3650",
  alert_first: "3",
  widen_after_refusals: "3",
  hard_after_inquiries: "4",
  hard_after_minutes: "30",
};

class Administrator {
  /**
   * @param {Server} server
   * @param {string} cookie
   */
  constructor(server, cookie) {
    this.server = server;
    this.headers = { cookie };
  }

  /**
   * Gives the new record's id.
   * @param {string} register
   * @param {Record<string, string>} fields
   */
  async add(register, fields) {
    const { headers } = this;
    const reply = await this.server.client.submit(`/admin/${register}/new`, fields, { headers, expect: 303 });
    return Number(extract(/\/(\d+)\?/, reply.headers.location));
  }

  /**
   * Adds and invites a user, who enrols. Gives the session's cookie.
   * @param {string} register
   * @param {Record<string, string>} fields
   */
  async addUser(register, fields) {
    const { server, headers } = this;
    const id = await this.add(register, fields);
    const invitation = await server.client.submit(`/admin/${register}/${id}/invite`, {}, { headers });
    return enrol(server, invitation.body.toString());
  }
}

/**
 * Fills in the country's ids, tokens and cookies, and leaves the server stopped.
 * @param {Server} server
 * @param {Country} country
 */
export async function install(server, country) {
  const invitation = await server.run("init");
  await server.start();
  const admin = new Administrator(server, await enrol(server, invitation));
  const areas = areasOf(country);

  progress(`Importing ${country.regions.length} regions of ${areas.length} areas`);
  for (const region of country.regions) await addRegion(admin, region);
  const council = { name: "協議会", login: "council", region_id: String(country.regions[0].id) };
  country.councilCookie = await admin.addUser("council-users", council);

  progress("Enrolling a user for each hospital, and scanning each crew's card");
  await Promise.all([addHospitalUsers(admin, areas), handOutCards(admin, areas)]);

  progress("Giving each crew a case that a hospital has accepted");
  await inParallel(areas, AT_ONCE, (area) => placePatients(server, area));
  await server.stop();
}

/**
 * @param {Administrator} admin
 * @param {Region} region
 */
async function addRegion(admin, region) {
  region.id = await admin.add("regions", { name: region.name, ...REGION_SETTINGS });
  const region_id = String(region.id);
  for (const area of region.areas) area.id = await admin.add("areas", { name: area.name, region_id });
  await importLists(admin.server, region);

  const cookie = await admin.addUser("dispatchers", { name: "指令員", login: `dispatcher${region.id}`, region_id });
  region.dispatcherCookie = cookie;
  /** @type {{ id: number, name: string }[]} */
  const listed = jsonOf(await admin.server.client.call("dispatch/addressees", {}, { headers: { cookie } }));
  const ids = new Map(listed.map(({ id, name }) => [name, id]));
  for (const hospital of region.areas.flatMap((area) => area.hospitals)) hospital.id = lookUp(ids, hospital.name);
}

/**
 * @param {Administrator} admin
 * @param {Area[]} areas
 */
function addHospitalUsers(admin, areas) {
  return inParallel(
    areas.flatMap((area) => area.hospitals),
    AT_ONCE,
    async (hospital) => {
      const user = { name: "救急外来", login: `hospital${hospital.id}`, hospital_id: String(hospital.id) };
      hospital.cookie = await admin.addUser("users", user);
    },
  );
}

/**
 * @param {Administrator} admin
 * @param {Area[]} areas
 */
async function handOutCards(admin, areas) {
  const tokens = await scanCards(await admin.server.client.page("/admin/cards", admin.headers.cookie));
  for (const crew of areas.flatMap((area) => area.crews)) crew.token = lookUp(tokens, crew.name);
}

/**
 * @param {Server} server
 * @param {Area} area
 */
async function placePatients({ client }, area) {
  for (const [nth, crew] of area.crews.entries()) {
    const input = registration(area, crew, "");
    crew.secret = input.registration.secret;
    const { number } = jsonOf(await client.call("crew/register", input)).board;
    const { cookie } = area.hospitals[nth % area.hospitals.length];
    await client.call("hospital/step", { number, command: newId(), step: "confirm" }, { headers: { cookie } });
  }
}

/**
 * @template T
 * @param {Map<string, T>} found
 * @param {string} name
 */
function lookUp(found, name) {
  const value = found.get(name);
  if (value === undefined) throw new Error(`${name} was imported, but the server does not list it.`);
  return value;
}
