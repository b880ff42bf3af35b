import { REQUESTS } from "./support/crew.js";
import { OPEN_CASES, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { plainPhoto } from "./support/photos.js";

const RUN_OUT = "写真の有効時間が過ぎました";
const RESTART = "もう一度開き直してください";

test("the first upload starts a countdown from ten minutes", async ({ crew }) => {
  await expect(crew.main).not.toContainText("写真の有効時間");
  await crew.uploadPhotos(plainPhoto("red"));
  await expect(crew.countdown).toHaveText(/残り (10:00|9:\d\d)$/);
  await expect(crew.countdown).not.toHaveText(await crew.countdown.textContent());
  await crew.review();
  await expect(crew.countdown).toHaveText(/残り 9:\d\d$/);
});

test.describe("once the window has run out", () => {
  test.use({ demoFlags: "--photo-window-seconds 1" });

  test("確認へ leads to the restart screen, and reopening offers the text back", async ({ crew }) => {
    await crew.fill(PATIENT);
    await crew.uploadPhotos(plainPhoto("red"));
    await expect(crew.countdown).toHaveText(RUN_OUT);
    await crew.press("確認へ");
    await expect(crew.title).toHaveText(RESTART);

    await crew.reopen();
    await expect(crew.field("name")).toBeEmpty();
    await crew.press("入力を復元する");
    await crew.expectFilled(PATIENT);
    await expect(crew.photos).toHaveCount(0);
    await crew.register();
    await crew.showEntered();
    await expect(crew.fact("氏名")).toHaveText(PATIENT.name);
    await expect(crew.main).toContainText("写真 0枚");
  });

  test("登録 leads to the restart screen and makes no case", async ({ crew, hospital }) => {
    // Held, so that the window cannot close before the review is showing.
    const release = await crew.holdRequests(REQUESTS.draftPhoto);
    await crew.fill({ complaint: PATIENT.complaint });
    await crew.choosePhotos(plainPhoto("red"));
    await crew.review();
    release();
    await expect(crew.countdown).toHaveText(RUN_OUT);
    await crew.press("登録");
    await expect(crew.title).toHaveText(RESTART);
    await expect((await hospital(1)).listed).toHaveText(OPEN_CASES);

    await crew.reload();
    await crew.press("入力を復元する");
    await crew.expectFilled({ complaint: PATIENT.complaint });
  });

  test("the server refuses a phone whose clock says there is time left", async ({ crew, demo, devices }) => {
    const stopped = await devices.phone(demo);
    await stopped.uploadWithSlowClock(plainPhoto("red"));
    await stopped.review();
    // A window that opened later has closed, so this one has too.
    await crew.uploadPhotos(plainPhoto("blue"));
    await expect(crew.countdown).toHaveText(RUN_OUT);

    await expect(stopped.countdown).toContainText("残り");
    stopped.allowStatus(410);
    await stopped.press("登録");
    await expect(stopped.title).toHaveText(RESTART);
  });
});
