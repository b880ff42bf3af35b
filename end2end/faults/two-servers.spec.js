// Two servers that share one PostgreSQL.

import { setTimeout as sleep } from "node:timers/promises";
import { CrewApi, HospitalApi, accepted, readiness, shown } from "../support/api.js";
import { HOSPITALS, OPEN_CASES, PATIENT } from "../support/demo.js";
import { NOT_LIVE } from "../support/device.js";
import { expect, test } from "../support/fixtures.js";
import { allowOutage, recordTexts } from "../support/outage.js";

async function expectQueueEmptied(postgres) {
  const unsent = () => postgres.query("SELECT COUNT(*) FROM messages WHERE channel = 'sms' AND state <> 'sent'");
  await expect.poll(unsent, { message: "unsent SMS", timeout: 60_000 }).toBe("0");
}

async function expectEachSmsOnce(postgres, sms) {
  await expectQueueEmptied(postgres);
  const queued = await postgres.query("SELECT id FROM messages WHERE channel = 'sms'");
  expect(sms.received.map(({ id }) => id).sort()).toEqual(queued.split("\n").sort());
}

test("a crew on one server reaches a hospital on the other, and the answer comes back", async ({ node, devices }) => {
  const [crew, ward] = [await devices.phone(await node("first")), await devices.tablet(await node("second"))];
  await ward.open("/demo/hospital/1");
  await ward.expectLive();
  await crew.open("/demo/crew");
  const number = await crew.register(PATIENT);
  await crew.expectLive();
  // A screen that reconnected would have the news from its snapshot, and prove nothing.
  const statuses = [await recordTexts(crew.linkStatus), await recordTexts(ward.linkStatus)];
  await expect(ward.listed).toHaveText([number, ...OPEN_CASES]);

  await ward.openCase(number);
  await ward.answer("受入可");
  await expect(crew.answerOf(HOSPITALS[1])).toHaveText("受入可");
  await ward.confirm();
  await expect(crew.standing).toHaveText(`搬送先確定：${HOSPITALS[1]}`);
  await expect(ward.fact("氏名")).toHaveText(PATIENT.name);
  for (const seen of statuses) expect(await seen()).toEqual(["自動更新中"]);
});

test("with both servers sending, each SMS reaches the gateway once", async ({ node, postgres, sms }) => {
  const crews = [await CrewApi.ofDemo(await node("first")), await CrewApi.ofDemo(await node("second"))];
  await expectQueueEmptied(postgres);
  const earlier = sms.received.length;
  const registerFive = async (crew) => {
    for (let count = 0; count < 5; count++) await accepted(crew.register());
  };
  await Promise.all([...crews, ...crews, ...crews].map(registerFive));

  await expectEachSmsOnce(postgres, sms);
  expect(new Set(sms.received.slice(earlier).map(({ sender }) => sender))).toEqual(new Set(["first", "second"]));
});

test("an SMS that a killed server was sending is sent by the other", async ({ node, postgres, sms }) => {
  // A claim lapses five seconds after this limit.
  const doomed = await node("doomed", { flags: ["--send-timeout-seconds", "5"] });
  await node("survivor");
  await expectQueueEmptied(postgres);

  const crew = await CrewApi.ofDemo(doomed);
  let claimed, killed;
  sms.ignores = ({ id, sender }) => {
    if (sender !== "doomed") return false;
    claimed ??= id;
    killed ??= doomed.stop("SIGKILL");
    return true;
  };
  // Either server may claim a message, so go on until the right one has.
  await expect(async () => {
    await crew.register();
    expect(claimed).toBeDefined();
  }).toPass({ timeout: 30_000 });
  await killed;

  await expectEachSmsOnce(postgres, sms);
  expect(sms.received.find(({ id }) => id === claimed).sender).toBe("survivor");
  expect(await postgres.query(`SELECT attempts, timeouts FROM messages WHERE id = ${claimed}`)).toBe("2|0");
});

test("screens outlive the killing of either server, and lose nothing", async ({ node, balancer, devices }) => {
  const servers = [await node("first"), await node("second")];
  balancer.servers = servers;
  const [crew, ward] = [await devices.phone(balancer), await devices.tablet(balancer)];
  allowOutage(crew, ward);
  await ward.open("/demo/hospital/1");
  await crew.open("/demo/crew");
  const numbers = [await crew.register(), ...OPEN_CASES];

  for (const [doomed, survivor] of [servers, [...servers].reverse()]) {
    const [otherCrew, otherWard] = [await CrewApi.ofDemo(doomed, 2), await HospitalApi.ofDemo(survivor, 2)];
    await Promise.all([crew.expectLive(), ward.expectLive()]);
    const statuses = [await recordTexts(crew.linkStatus), await recordTexts(ward.linkStatus)];
    const [followed] = numbers;
    expect(balancer.active).toBe(doomed);

    // One write just before the kill, and one while the screens are away.
    numbers.unshift(shown((await accepted(otherCrew.register())).board.number));
    await doomed.stop("SIGKILL");
    await accepted(otherWard.answer(Number(followed.replace("PA-", "")), "able"));

    for (const seen of statuses) await expect.poll(seen).toContainEqual(expect.stringMatching(NOT_LIVE));
    await Promise.all([crew.expectLive(), ward.expectLive()]);
    await expect(crew.answerOf(HOSPITALS[2])).toHaveText("受入可");
    await crew.startAnother();
    numbers.unshift(await crew.register());
    await expect(ward.listed).toHaveText(numbers);
    await doomed.start();
  }
});

test("restarting the servers in turn fails no request", async ({ node, balancer, postgres, sms }) => {
  const flags = ["--drain-seconds", "3"];
  const servers = [await node("first", { flags }), await node("second", { flags })];
  const expectReady = (server) => expect.poll(() => readiness(server)).toBe("200 ready");
  await Promise.all(servers.map(expectReady));
  balancer.servers = servers;
  balancer.followReadiness();

  const replies = [];
  const expectTraffic = (count = replies.length) => expect.poll(() => replies.length).toBeGreaterThan(count + 5);
  let isOver = false;
  const keepRegistering = async (crew) => {
    for (let count = 0; count < 500 && !isOver; count++) {
      // Paced to stay within a crew's rate limit.
      const [reply] = await Promise.all([crew.register(), sleep(150)]);
      replies.push(reply);
    }
  };
  const crews = await Promise.all([1, 2, 3].map((number) => CrewApi.ofDemo(balancer, number)));
  const load = Promise.all(crews.map(keepRegistering));
  try {
    for (const server of servers) {
      await expectTraffic();
      expect(await server.stop("SIGTERM"), "exit status").toBe(0);
      await server.start();
      await expectReady(server);
    }
    await expectTraffic();
  } finally {
    isOver = true;
    await load;
  }

  expect(replies.filter(({ status }) => status !== 200)).toEqual([]);
  expect(Number(await postgres.query("SELECT COUNT(*) FROM cases"))).toBe(OPEN_CASES.length + replies.length);
  await expectEachSmsOnce(postgres, sms);
});
