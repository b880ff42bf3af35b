// Notices the moment when the last hospital that should have something has it.

/** What has not reached every hospital by then is lost. */
export const LOST_AFTER_MS = 10_000;

const MARKER = /#bench\d+#/g;

export class Deliveries {
  /** @type {Map<string, { waiting: Set<number>, done: (at: number) => void }>} */
  #expected = new Map();
  #count = 0;

  /**
   * Calls `send` with a marker to put in its text, then waits for that on every hospital's stream.
   * @param {{ id: number }[]} hospitals
   * @param {number} due when it should have been sent
   * @param {(marker: string) => Promise<unknown>} send
   * @returns {Promise<number>} the milliseconds from `due`. Fails if it is refused or lost.
   */
  async time(hospitals, due, send) {
    const marker = `#bench${++this.#count}#`;
    /** @type {NodeJS.Timeout | undefined} */
    let deadline;
    /** @type {Promise<number>} */
    const arrival = new Promise((done, fail) => {
      const waiting = new Set(hospitals.map(({ id }) => id));
      this.#expected.set(marker, { waiting, done });
      const giveUp = () => fail(new Error(`${waiting.size} of ${hospitals.length} hospitals did not get it in time`));
      deadline = setTimeout(giveUp, due + LOST_AFTER_MS - performance.now());
    });
    try {
      const [at] = await Promise.all([arrival, send(marker)]);
      return at - due;
    } finally {
      clearTimeout(deadline);
      this.#expected.delete(marker);
    }
  }

  /**
   * @param {number} hospital
   * @param {string} events that its screen has just read
   */
  notice(hospital, events) {
    for (const marker of events.match(MARKER) ?? []) {
      const expected = this.#expected.get(marker);
      if (expected?.waiting.delete(hospital) && expected.waiting.size === 0) expected.done(performance.now());
    }
  }
}
