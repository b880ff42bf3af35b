// The shape of a fictional country, the size of Japan unless it is given fewer areas.

export const NATIONAL = { regions: 47, areas: 330, crews: 5400, streams: 10_000 };
export const HOSPITALS_PER_AREA = 13;
/** Enough that an incident there can be sent to 300 hospitals. */
const AREAS_OF_LARGEST_REGION = 24;

/**
 * Ids, tokens and cookies are blank until the country is installed.
 * @typedef {{ serial: number, name: string, id: number, cookie: string }} Hospital
 * @typedef {{ serial: number, name: string, token: string, secret: string }} Crew its secret is of an accepted case
 * @typedef {{ latitude: number, longitude: number }} Position
 * @typedef {{ name: string, id: number, position: Position, hospitals: Hospital[], crews: Crew[] }} Area
 * @typedef {{ name: string, id: number, areas: Area[], dispatcherCookie: string }} Region
 * @typedef {{ regions: Region[], councilCookie: string }} Country the council is the first region's
 */

/** @param {Country} country */
export const areasOf = (country) => country.regions.flatMap((region) => region.areas);

/**
 * The whole numbers from `from` up to, but not including, `to`.
 * @param {number} from
 * @param {number} to
 */
export const range = (from, to) => Array.from({ length: to - from }, (_, nth) => from + nth);

/**
 * The largest region comes last, so that the smaller loads fall on ordinary ones.
 * @param {number} areaCount
 * @returns {Country}
 */
export function planCountry(areaCount) {
  const areas = range(0, areaCount).map(planArea);
  const largest = areas.splice(-Math.min(AREAS_OF_LARGEST_REGION, Math.floor(areaCount / 2)));
  const others = Math.ceil((areas.length * (NATIONAL.regions - 1)) / (NATIONAL.areas - AREAS_OF_LARGEST_REGION));
  const areasBefore = (/** @type {number} */ region) => Math.floor((region * areas.length) / others);
  const groups = range(0, others).map((region) => areas.slice(areasBefore(region), areasBefore(region + 1)));
  const regions = [...groups, largest].map((areas, nth) => {
    return { name: `第${nth + 1}県`, id: 0, areas, dispatcherCookie: "" };
  });
  return { regions, councilCookie: "" };
}

/**
 * @param {number} nth
 * @returns {Area}
 */
function planArea(nth) {
  const crewsBefore = (/** @type {number} */ area) => Math.floor((area * NATIONAL.crews) / NATIONAL.areas);
  const hospitals = range(nth * HOSPITALS_PER_AREA + 1, (nth + 1) * HOSPITALS_PER_AREA + 1);
  const crews = range(crewsBefore(nth) + 1, crewsBefore(nth + 1) + 1);
  return {
    name: `第${nth + 1}区`,
    id: 0,
    // A grid over the Kanto plain, so that every position has an address to be looked up.
    position: { latitude: 35.7 + (nth % 18) * 0.035, longitude: 139.4 + Math.floor(nth / 18) * 0.035 },
    hospitals: hospitals.map((serial) => ({ serial, name: `訓練第${serial}病院`, id: 0, cookie: "" })),
    crews: crews.map((serial) => ({ serial, name: `訓練第${serial}救急隊`, token: "", secret: "" })),
  };
}
