import { test as base, expect } from "@playwright/test";
import { Admin } from "./admin.js";
import { Balancer } from "./balancer.js";
import { Cable } from "./cable.js";
import { Crew } from "./crew.js";
import { SCREENS } from "./device.js";
import { Hanso } from "./hanso.js";
import { Hospital, byNumber } from "./hospital.js";
import { Postgres } from "./postgres.js";
import { MailServer, SmsGateway } from "./providers.js";
import { Proxy } from "./proxy.js";
import { PushService } from "./push.js";

export { expect };

/** Outside Yamagata's prefectural office. */
export const SCENE = { latitude: 38.2404, longitude: 140.3633 };

const PHONE = { viewport: SCREENS.phone, isMobile: true, hasTouch: true, geolocation: SCENE, permissions: ["geolocation"] };
const TABLET = { viewport: SCREENS.tablet, hasTouch: true };

function provider(Kind) {
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  return async ({}, use) => {
    const running = await new Kind().start();
    await use(running);
    await running.stop();
  };
}

export const test = base.extend({
  /** More flags for `hanso demo`, as one string. */
  demoFlags: ["", { option: true }],

  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  hanso: async ({}, use, testInfo) => {
    const hanso = await Hanso.inNewFolder();
    await use(hanso);
    await hanso.dispose();
    if (testInfo.status !== testInfo.expectedStatus) await testInfo.attach("hanso's output", { body: hanso.output });
  },

  selectorEngines: [
    async ({ playwright }, use) => {
      await playwright.selectors.register("by-number", byNumber);
      await use();
    },
    { scope: "worker", auto: true },
  ],

  mail: provider(MailServer),
  sms: provider(SmsGateway),
  push: provider(PushService),

  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  postgres: async ({}, use) => {
    const postgres = new Postgres();
    try {
      await use(await postgres.start());
    } finally {
      await postgres.dispose();
    }
  },

  demo: async ({ hanso, demoFlags }, use) => {
    await use(await hanso.start(["demo", "--data", "demo", ...demoFlags.split(" ").filter(Boolean)]));
  },

  /** A proxy before the demo. A device that is given it as its server goes through it. */
  network: async ({ demo }, use) => {
    const proxy = await new Proxy().start(demo);
    await use(proxy);
    await proxy.stop();
  },

  /** The network between a server and `postgres`. A server that is given its `url` goes through it. */
  cable: async ({ postgres }, use) => {
    const cable = await new Cable().start(postgres);
    await use(cable);
    await cable.stop();
  },

  /** `await node("first")` starts one of several demo servers that share `postgres`, a key and `sms`. */
  node: async ({ postgres, sms, hanso }, use) => {
    await use((name, { flags = [], database = postgres } = {}) => {
      const args = ["demo", "--data", "demo", ...sms.flagsFor(name), ...flags];
      return hanso.start(args, { env: { DATABASE_URL: database.url } });
    });
  },

  balancer: provider(Balancer),

  /** Makes devices, each with its own cookies and storage. An undeclared error on any of them fails the test. */
  devices: async ({ browser }, use) => {
    const made = [];
    const make = async (Kind, server, options) => {
      const context = await browser.newContext(options);
      made.push(new Kind(await context.newPage(), server));
      return made.at(-1);
    };
    await use({
      phone: (server, options) => make(Crew, server, { ...PHONE, ...options }),
      tablet: (server) => make(Hospital, server, TABLET),
      office: (server) => make(Admin, server, TABLET),
    });
    const errors = made.flatMap((device) => device.unexpectedErrors());
    await Promise.all(made.map((device) => device.context.close()));
    expect(errors, "console errors and page errors").toEqual([]);
  },

  /** A crew's phone, showing the empty form. */
  crew: async ({ demo, devices }, use) => {
    const crew = await devices.phone(demo);
    await crew.open("/demo/crew");
    await use(crew);
  },

  /** The demo's administrator, at the menu. */
  admin: async ({ demo, devices }, use) => {
    const admin = await devices.office(demo);
    await admin.open("/demo/admin");
    await use(admin);
  },

  /** `await hospital(2)` is the demo's second hospital, signed in and watching its list. */
  hospital: async ({ demo, devices }, use) => {
    await use(async (number) => {
      const hospital = await devices.tablet(demo);
      await hospital.open(`/demo/hospital/${number}`);
      await hospital.expectLive();
      return hospital;
    });
  },

  /** Like `hospital`, with its sound on and listened to, and the demo's own alerts acknowledged. */
  listeningHospital: async ({ demo, devices }, use) => {
    const acknowledged = new Set();
    await use(async (number) => {
      const hospital = await devices.tablet(demo);
      await hospital.listen();
      await hospital.open(`/demo/hospital/${number}`);
      await hospital.expectLive();
      await hospital.allowSound();
      // A hospital that suits none of the demo's patients has no alerts.
      if (!acknowledged.has(number) && (await hospital.banner.count())) await hospital.acknowledgeAll();
      acknowledged.add(number);
      await expect(hospital.banner).toHaveCount(0);
      return hospital;
    });
  },
});
