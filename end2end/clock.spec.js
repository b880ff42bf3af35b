// A phone whose clock is wrong.

import { ageRecords } from "./support/ageing.js";
import { REQUESTS } from "./support/crew.js";
import { expect, test } from "./support/fixtures.js";
import { plainPhoto } from "./support/photos.js";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const WARNING = "端末の時計がずれています";

for (const [direction, jump] of Object.entries({ forward: 25 * HOUR, back: -25 * HOUR })) {
  test(`a clock that jumps ${direction} a day loses nothing, and a queued case keeps its age`, async ({ crew, hospital }) => {
    const first = await crew.register();
    await crew.startAnother();
    const mend = await crew.failRequests(REQUESTS.register);
    await crew.uploadPhotos(plainPhoto("red"));
    await crew.queue({ complaint: "待っていた患者" });
    await expect(crew.masthead).not.toContainText(WARNING);

    await crew.context.clock.setSystemTime(Date.now() + jump);
    await expect(crew.masthead).toContainText(WARNING);
    await crew.reload();
    await expect(crew.masthead).toContainText(WARNING);
    const sending = crew.page.waitForResponse(REQUESTS.register);
    await mend();
    const { queued_ms } = (await sending).request().postDataJSON().registration;
    expect(queued_ms).toBeGreaterThan(0);
    expect(queued_ms).toBeLessThan(3 * MINUTE);

    const second = await crew.registered();
    await expect((await hospital(1)).row(second)).toContainText(/待っていた患者.*写真1枚/);
    await crew.startAnother();
    await expect(crew.ownCases).toContainText([second, first]);
  });
}

test("an old case leaves the phone only once the server confirms its age", async ({ crew }) => {
  await crew.failRequests(REQUESTS.register);
  await crew.queue({ complaint: "昨日の患者" });
  await ageRecords(crew, 25 * HOUR);
  const mend = await crew.failRequests(/\/healthz$/);
  await crew.reload();
  await expect(crew.fact("主訴")).toHaveText("昨日の患者");

  await mend();
  await crew.reload();
  await expect(crew.title).toHaveText("この端末には、この患者の記録がありません");
  expect((await crew.stored()).text).not.toContain("昨日の患者");
});
