import { AREAS, HOSPITALS, IDENTITY, OPEN_CASES, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { plainPhoto } from "./support/photos.js";

test("name and birth date reach only the holder, in HTML, JSON and the stream", async ({ crew, hospital }) => {
  const [holder, other] = [await hospital(1), await hospital(2)];
  const [holderReceived, otherReceived] = [await holder.recordTraffic(), await other.recordTraffic()];
  const number = await crew.register(PATIENT);

  for (const each of [holder, other]) {
    await each.reload();
    await each.openCase(number);
    await each.reload();
    await each.expectLive();
    await each.answer("受入可");
  }
  await expect.poll(async () => (await otherReceived()).stream).toContain(PATIENT.complaint);
  expect(JSON.stringify(await holderReceived())).not.toMatch(IDENTITY);

  other.allowStatus(409);
  await holder.confirm();
  await expect(holder.fact("氏名")).toHaveText(PATIENT.name);
  expect((await holderReceived()).replies).toMatch(IDENTITY);

  await expect(other.problem).toContainText("他院が受入確定しました");
  const refusal = await other.openAddressOf(number);
  await expect(other.problem).toContainText("他院が受入確定しました");
  expect(refusal.status()).toBe(409);
  expect(await refusal.text()).not.toContain(PATIENT.complaint);
  await other.search(number);
  await expect(other.problem).toContainText("他院が受入確定しました");

  const { replies, stream } = await otherReceived();
  expect(replies).toContain(PATIENT.complaint);
  expect(replies + stream).not.toMatch(IDENTITY);
});

test("a photo's address stops working for the others once a hospital confirms", async ({ crew, hospital }) => {
  const [holder, other] = [await hospital(1), await hospital(2)];
  await crew.uploadPhotos(plainPhoto("red"));
  await holder.openCase(await crew.register());
  const [photo] = await holder.photoAddresses();
  const statuses = (device) => Promise.all([photo.thumbnail, photo.full].map(async (at) => (await device.fetch(at)).status()));
  expect(await statuses(other)).toEqual([200, 200]);
  expect(await statuses(crew)).toEqual([401, 401]);

  await holder.confirm();
  expect(await statuses(holder)).toEqual([200, 200]);
  expect(await statuses(other)).toEqual([409, 409]);
});

test("a hospital in an area that was not ticked cannot see the case", async ({ crew, hospital }) => {
  await crew.untick("areas", AREAS.north);
  const number = await crew.register(PATIENT);
  await expect(crew.recipients).toHaveCount(5);
  await expect(crew.answerOf(HOSPITALS[6])).toHaveCount(0);

  const northern = await hospital(6);
  await expect(northern.listed).toHaveText(OPEN_CASES);
  northern.allowStatus(404);
  const refusal = await northern.openAddressOf(number);
  await expect(northern.problem).toBeVisible();
  expect(await refusal.text()).not.toContain(PATIENT.complaint);
});
