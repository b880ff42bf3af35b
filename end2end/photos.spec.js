import { writeFile } from "node:fs/promises";
import { REQUESTS } from "./support/crew.js";
import { expect, test } from "./support/fixtures.js";
import { CAMERA_MAKE, colourOf, coloursOf, notebookPhoto, plainPhoto } from "./support/photos.js";

test("a rotated 12-megapixel photo arrives upright, small and with no EXIF", async ({ browser, crew, hospital }, testInfo) => {
  const original = await notebookPhoto(browser);
  expect(original.buffer.length).toBeGreaterThan(3_000_000);
  await crew.uploadPhotos(original);
  const number = await crew.register();

  const ward = await hospital(1);
  await ward.openCase(number);
  await ward.thumbnails.click();
  for (const image of [ward.thumbnails, ward.enlargedPhoto]) expect(await colourOf(image, [0.04, 0.03])).toBe("red");
  const [width, height] = await ward.enlargedPhoto.evaluate((image) => [image.naturalWidth, image.naturalHeight]);
  expect(width / height).toBeCloseTo(3 / 4);
  expect(height, "enough pixels for small print").toBeGreaterThanOrEqual(1600);

  const [{ full }] = await ward.photoAddresses();
  const arrived = await (await ward.fetch(full)).body();
  // Kept, so that legibility can be judged by eye.
  await writeFile(testInfo.outputPath("notebook.jpg"), arrived);
  expect(arrived.length).toBeLessThanOrEqual(400 * 1024);
  expect(arrived.includes("Exif\0")).toBe(false);
  expect(arrived.includes(CAMERA_MAKE)).toBe(false);
});

test("of three photos, one is shown, one left out, and one held until confirmation", async ({ crew, hospital }) => {
  const [holder, other] = [await hospital(1), await hospital(2)];
  await crew.uploadPhotos(plainPhoto("red"), plainPhoto("green"), plainPhoto("blue"));
  await crew.leaveOutPhoto(1);
  await crew.holdBackPhoto(2);
  await crew.review();
  await expect(crew.reviewedPhotos).toHaveText(["すぐに表示", "確定まで隠す"]);
  await holder.openCase(await crew.submit());

  await expect(holder.main).toContainText("受入確定後に表示される写真・動画が1件あります");
  expect(await coloursOf(holder.thumbnails)).toEqual(["red"]);
  await holder.confirm();
  await expect(holder.thumbnails).toHaveCount(2);
  expect(await coloursOf(holder.thumbnails)).toEqual(["red", "blue"]);

  const [, held] = await holder.photoAddresses();
  await holder.withdraw();
  await expect(holder.thumbnails).toHaveCount(1);
  for (const each of [holder, other]) {
    for (const address of [held.thumbnail, held.full]) expect((await each.fetch(address)).status()).toBe(403);
  }
});

test("the pop-up zooms, turns to the next photo and closes", async ({ crew, hospital }) => {
  const ward = await hospital(1);
  await crew.uploadPhotos(plainPhoto("red"), plainPhoto("blue"));
  await ward.openCase(await crew.register());

  await ward.thumbnails.first().click();
  expect(await colourOf(ward.enlargedPhoto)).toBe("red");
  const width = async () => (await ward.enlargedPhoto.boundingBox()).width;
  const fitted = await width();
  await ward.press("拡大");
  await expect.poll(width).toBeGreaterThan(fitted * 1.5);
  await ward.press("縮小");
  await expect.poll(width).toBe(fitted);

  await ward.press("次の写真");
  await expect.poll(() => colourOf(ward.enlargedPhoto)).toBe("blue");
  await ward.press("閉じる");
  await expect(ward.dialog).toBeHidden();
});

test("a failed upload says so and is retried by itself", async ({ crew }) => {
  const mend = await crew.failRequests(REQUESTS.draftPhoto);
  await crew.choosePhotos(plainPhoto("red"));
  await expect(crew.photos).toContainText("自動で再送します");

  await mend();
  await crew.expectUploaded(1);
  await crew.register();
  await crew.showEntered();
  await expect(crew.main).toContainText("写真 1枚");
});

test("a photo still uploading at 登録 follows the case", async ({ crew, hospital }) => {
  const ward = await hospital(1);
  const release = await crew.holdRequests(REQUESTS.anyPhoto);
  await crew.choosePhotos(plainPhoto("green"));
  await expect(crew.photos).toHaveCount(1);
  const givenUp = crew.page.waitForEvent("requestfailed", (request) => request.url().includes("/crew/drafts/"));
  await ward.openCase(await crew.register());
  await expect(crew.main).toContainText("写真1枚を送信しています");
  await expect(ward.thumbnails).toHaveCount(0);
  expect((await givenUp).failure().errorText, "the draft's copy").toBe("net::ERR_ABORTED");

  release();
  await expect(ward.thumbnails).toHaveCount(1);
  expect(await colourOf(ward.thumbnails)).toBe("green");
  await expect(crew.main).not.toContainText("送信しています");
});

test("a file that cannot be decoded gets a message, and the others still go", async ({ crew }) => {
  const broken = { name: "broken.jpg", mimeType: "image/jpeg", buffer: Buffer.from("not a picture") };
  await crew.choosePhotos(broken, plainPhoto("red"));
  await crew.expectUploaded(1);
  await expect(crew.problem).toContainText("写真を読み込めませんでした");
  await expect(crew.photos).toHaveCount(1);
});
