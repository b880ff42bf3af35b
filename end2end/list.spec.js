import { OPEN_CASES } from "./support/demo.js";
import { NOT_LIVE } from "./support/device.js";
import { expect, test } from "./support/fixtures.js";
import { REQUESTS } from "./support/hospital.js";

test("search takes a number however it is typed", async ({ hospital }) => {
  const ward = await hospital(1);
  const forms = { 2: "PA-000002", "ＰＡ－０００００３": "PA-000003", "pa-1": "PA-000001", "２": "PA-000002" };
  for (const [typed, number] of Object.entries(forms)) {
    await ward.search(typed);
    await expect(ward.listed).toHaveText([number]);
  }

  ward.allowStatus(404);
  await ward.search("240");
  await expect(ward.problem).toContainText("PA-000240");
  await ward.search("頭痛");
  await expect(ward.problem).toContainText("のように入力してください");
});

test("a search from the list does not show an earlier search's patient", async ({ hospital }) => {
  const ward = await hospital(1);
  await ward.open("/hospital/search?q=1");
  await ward.showOpenCases();
  await ward.search("2");
  await expect(ward.listed).toHaveText(["PA-000002"]);
});

test("the list says when the server is down, and is live again after a restart", async ({ demo, crew, hospital }) => {
  const ward = await hospital(1);
  const stayedLoaded = await ward.watchForReload();
  for (const each of [crew, ward]) each.allowNetworkErrors();
  await demo.stop();
  await expect(ward.linkStatus).toHaveText(NOT_LIVE);

  await demo.start();
  await ward.expectLive();
  await expect(ward.listed).toHaveText([await crew.register(), ...OPEN_CASES]);
  expect(await stayedLoaded()).toBe(true);
});

test("a tablet that was offline catches up on what it missed", async ({ crew, hospital }) => {
  const ward = await hospital(1);
  ward.allowNetworkErrors();
  await ward.context.setOffline(true);
  await expect(ward.linkStatus).toHaveText(NOT_LIVE);
  const number = await crew.register();

  await ward.context.setOffline(false);
  await ward.expectLive();
  await expect(ward.listed).toHaveText([number, ...OPEN_CASES]);
});

test("a hospital that confirms too late, from a stale screen, is told", async ({ hospital }) => {
  const [winner, loser] = [await hospital(1), await hospital(2)];
  await loser.holdRequests(REQUESTS.updates);
  for (const each of [winner, loser]) await each.openAddressOf(OPEN_CASES[0]);
  await loser.press("受入確定");
  await winner.confirm();

  loser.allowStatus(409);
  await loser.press("救急隊と電話し受入確定");
  await expect(loser.problem).toHaveText("この患者は他院が受入確定しました。");
});

test("rows do not move under a finger", async ({ demo, devices, crew, hospital }) => {
  const [taken, aimedAt, last] = OPEN_CASES;
  const [ward, other] = [await devices.tablet(demo), await hospital(2)];
  // With the clock stopped, the touch stays recent however slow this machine is.
  const touchedAt = Date.now();
  await ward.context.clock.setFixedTime(touchedAt);
  await ward.open("/demo/hospital/1");
  await ward.expectLive();
  // So that the next alert is the only one.
  await (await hospital(1)).acknowledgeAll();
  const target = ward.button("受入可", ward.row(aimedAt));
  await target.hover();
  const place = await target.boundingBox();

  const number = await crew.register();
  await expect(ward.banner).toContainText(number);
  expect(await target.boundingBox()).toEqual(place);

  await other.openCase(taken);
  await other.confirm();
  await expect(ward.row(taken)).toBeHidden();
  expect(await target.boundingBox()).toEqual(place);

  await ward.context.clock.setFixedTime(touchedAt + 10_000);
  await expect(ward.listed).toHaveText([number, aimedAt, last]);
});

test("text with markup stays text", async ({ crew, hospital }) => {
  const patient = { name: "<b>試験</b> &amp;", complaint: `血圧<90 </script><!-- <i>"頭痛"</i> \\n` };
  const ward = await hospital(1);
  const number = await crew.register(patient);
  await crew.showEntered();
  await expect(crew.fact("主訴")).toHaveText(patient.complaint);
  await expect(ward.row(number)).toContainText(patient.complaint);
  await ward.openCase(number);
  await ward.confirm();

  // Now it comes in the server's HTML and hydration data.
  await ward.reload();
  await ward.expectLive();
  await expect(ward.fact("氏名")).toHaveText(patient.name);
  await expect(ward.fact("主訴")).toHaveText(patient.complaint);
});
