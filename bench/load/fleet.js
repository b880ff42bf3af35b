// The screens that are open, in the same mix at every size.

import { inParallel, progress } from "../rig/timing.js";
import { NATIONAL, areasOf } from "../setup/plan.js";
import { keepAskingForAnnouncement } from "./announcement.js";
import { Screen } from "./screen.js";

/** @import { Area, Country, Crew, Hospital, Region } from "../setup/plan.js" */
/** @import { Feed } from "./screen.js" */

const OPENING_AT_ONCE = 32;
const STREAMS_PER_AREA = NATIONAL.streams / NATIONAL.areas;

/** @type {(hospital: Hospital) => Feed} */
export const hospitalFeed = ({ cookie }) => {
  return { stream: "hospital/stream", credential: `cookie: ${cookie}`, poll: "hospital/desk", pollInput: {} };
};

/** @type {(crew: Crew) => Feed} */
const crewFeed = ({ secret }) => {
  const credential = `authorization: Bearer ${secret}`;
  return { stream: "crew/stream", credential, poll: "crew/cases", pollInput: { secrets: [secret] } };
};

/** @type {(region: Region) => Feed} */
const consoleFeed = ({ dispatcherCookie }) => {
  const credential = `cookie: ${dispatcherCookie}`;
  return { stream: "dispatch/stream", credential, poll: "dispatch/console", pollInput: {} };
};

export class Fleet {
  /** Those with every hospital and crew connected. @type {Area[]} */
  areas = [];
  /** @type {Map<string, Screen>} */
  #screens = new Map();
  #port;
  #country;
  #deliveries;

  /**
   * @param {number} port
   * @param {Country} country
   * @param {import("./deliveries.js").Deliveries} deliveries
   */
  constructor(port, country, deliveries) {
    this.#port = port;
    this.#country = country;
    this.#deliveries = deliveries;
    keepAskingForAnnouncement(port, () => this.#screens.size);
  }

  get screens() {
    return [...this.#screens.values()];
  }

  /**
   * Opens and closes screens until this many are live, or as many as a smaller country has.
   * @param {number} streams
   * @param {number} firstArea
   */
  async resize(streams, firstArea = 0) {
    const available = areasOf(this.#country).slice(firstArea);
    const wanted = Math.round(streams / STREAMS_PER_AREA);
    this.areas = available.slice(0, wanted);
    const feeds = this.#feeds(wanted > available.length ? Math.round(available.length * STREAMS_PER_AREA) : streams);

    for (const [name, screen] of this.#screens) {
      if (feeds.has(name)) continue;
      screen.close();
      this.#screens.delete(name);
    }
    const missing = [...feeds].filter(([name]) => !this.#screens.has(name));
    await inParallel(missing, OPENING_AT_ONCE, ([name, feed]) => {
      const screen = new Screen(this.#port, feed);
      this.#screens.set(name, screen);
      return screen.open();
    });
    if (missing.length > 0) progress(`${feeds.size} streams are open over ${this.areas.length} areas`);
  }

  closeAll() {
    return this.resize(0);
  }

  /**
   * Each hospital, crew and dispatch console of the areas, and second screens in hospitals for the rest.
   * @param {number} streams
   */
  #feeds(streams) {
    /** @type {Map<string, Feed>} */
    const feeds = new Map();
    for (const area of this.areas) {
      for (const hospital of area.hospitals) {
        const onEvents = (/** @type {string} */ events) => this.#deliveries.notice(hospital.id, events);
        feeds.set(hospital.name, { ...hospitalFeed(hospital), onEvents });
      }
      for (const crew of area.crews) feeds.set(crew.name, crewFeed(crew));
    }
    for (const region of this.#country.regions) {
      if (region.areas.some((area) => this.areas.includes(area))) feeds.set(region.name, consoleFeed(region));
    }
    for (let nth = 0; feeds.size < streams; nth++) {
      const hospital = this.areas[nth % this.areas.length].hospitals[Math.floor(nth / this.areas.length)];
      feeds.set(`${hospital.name}, second screen`, hospitalFeed(hospital));
    }
    return feeds;
  }
}
