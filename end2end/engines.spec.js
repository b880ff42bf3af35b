import { HOSPITALS, PATIENT } from "./support/demo.js";
import { ENGINE, Engine } from "./support/engine.js";
import { test as base, expect } from "./support/fixtures.js";
import { plainPhoto } from "./support/photos.js";

// eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
async function engine({}, use, testInfo) {
  const browser = new Engine();
  try {
    await browser.start();
    await use(browser);
    if (testInfo.status !== testInfo.expectedStatus) {
      await testInfo.attach("screen", { body: await browser.screenshot(), contentType: "image/png" });
    }
  } finally {
    await browser.stop();
  }
}

const test = base.extend({ phone: engine, ward: engine });

/** The middle pixel of the hospital's thumbnail, once it has loaded. */
function thumbnailColour() {
  const image = document.querySelector("main img[alt$='を拡大']");
  if (!image?.complete || !image.naturalWidth) return null;
  const context = document.createElement("canvas").getContext("2d");
  context.drawImage(image, image.naturalWidth / 2, image.naturalHeight / 2, 1, 1, 0, 0, 1, 1);
  const [red, green, blue] = context.getImageData(0, 0, 1, 1).data;
  return red > 180 && green < 70 && blue < 70 ? "red" : "other";
}

test(`in ${ENGINE}, a patient and a photo go from the QR code to 受入確定, live on both sides`, async ({ demo, phone, ward }) => {
  await ward.open(demo.url("/"));
  await phone.open(await ward.scan("救急隊のQRコード"));
  await ward.open(demo.url("/demo/hospital/1"));
  await ward.expectText("[data-link]").toBe("自動更新中");
  for (const each of [phone, ward]) {
    await each.expectText("#cannot-start:not([hidden])").toBe("");
    await each.evaluate(() => (window.stillLoaded = true));
  }

  await phone.click("#sex label", PATIENT.sex);
  const openSidePage = async (name) => {
    await phone.click(".steps a", "1 患者");
    await phone.click(`a[href="#step-1-${name}"]`);
  };
  await openSidePage("name");
  await phone.type("#name", PATIENT.name);
  await openSidePage("complaint");
  await phone.type("#complaint", PATIENT.complaint);
  await openSidePage("photos");
  await phone.chooseFile("写真を選ぶ", plainPhoto("red"));
  await phone.expectText(".picked > li").toContain("アップロード済み");
  await phone.press("確認へ");
  await phone.expectText("h1").toContain("入力内容の確認");
  await phone.press("登録");
  await phone.expectText("main .number.large").toMatch(/^PA-\d{6}$/);
  const number = await phone.evaluate(() => document.querySelector("main .number.large").textContent);

  await ward.expectText(`main [data-case="${number}"]`).toContain(PATIENT.complaint);
  await ward.click(`main [data-case="${number}"] a`);
  await ward.expectText("h1").toContain(number);
  await ward.evaluate(() => document.querySelector("main img")?.scrollIntoView());
  await expect.poll(() => ward.evaluate(thumbnailColour)).toBe("red");
  await ward.expectText("main").not.toContain(PATIENT.name);
  await ward.press("受入可", "main");
  await phone.expectText("main li:has(.standing)").toMatch(new RegExp(`${HOSPITALS[1]}.*受入可`));

  await ward.press("受入確定", "main");
  await ward.press("救急隊と電話し受入確定", "dialog");
  await ward.expectText("main .response-standing").toBe("受入確定");
  await ward.expectText("main").toContain(PATIENT.name);
  await phone.expectText("main .response-standing").toBe(`搬送先確定：${HOSPITALS[1]}`);
  for (const each of [phone, ward]) {
    await each.expectText("[data-link]").toBe("自動更新中");
    expect(await each.evaluate(() => window.stillLoaded)).toBe(true);
  }
});
