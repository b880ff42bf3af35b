// Bodies and files that are too large, or cut short.

import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { PNG } from "pngjs";
import { CrewApi, HospitalApi, accepted, newId } from "../support/api.js";
import { expect, test } from "../support/fixtures.js";
import { plainPhoto } from "../support/photos.js";
import { workbook } from "../support/workbook.js";

const KIB = 1024;
const BODY_LIMITS = {
  "/api/v1/crew/register": 256 * KIB,
  "/login/password": 256 * KIB,
  [`/api/v1/crew/case/photos/${newId()}`]: 8 * KIB * KIB,
  "/admin/import": 15 * KIB * KIB,
};

/** Sends the start of a body and never its end, so any reply is one that did not wait for the rest. */
async function beginPosting(address, headers, start) {
  const posting = request(address, { method: "POST", headers, agent: false, signal: AbortSignal.timeout(30_000) });
  posting.write(start);
  const [response] = await once(posting, "response");
  posting.on("error", () => {});
  const reply = { status: response.statusCode, body: await text(response) };
  posting.destroy();
  return reply;
}

async function makeJpeg(browser) {
  const page = await browser.newPage();
  await page.setContent("<h1>お薬手帳（訓練用）</h1>".repeat(10));
  const jpeg = await page.screenshot({ type: "jpeg" });
  await page.close();
  return jpeg;
}

/** The same small file, with a header that claims 60,000 pixels each way. */
function withHugeHeader(jpeg) {
  const huge = Buffer.from(jpeg);
  const frame = huge.indexOf(Buffer.from([0xff, 0xc0, 0x00, 0x11]));
  huge.writeUInt16BE(60_000, frame + 5);
  huge.writeUInt16BE(60_000, frame + 7);
  return huge;
}

/** A true image, which compresses to almost nothing. */
function blankPng(side) {
  const image = { width: side, height: side, data: Buffer.alloc(side * side) };
  return PNG.sync.write(image, { colorType: 0, inputColorType: 0, inputHasAlpha: false, filterType: 0 });
}

test("an oversized body is refused before it has all been sent", async ({ demo }) => {
  for (const [address, limit] of Object.entries(BODY_LIMITS)) {
    const refusal = { status: 413, body: expect.stringContaining(`大きすぎます（上限 ${limit / KIB} KB）`) };
    const declared = await beginPosting(demo.url(address), { "content-length": limit + 1 }, "");
    expect(declared, `${address}, declared`).toEqual(refusal);
    const chunked = await beginPosting(demo.url(address), { "transfer-encoding": "chunked" }, Buffer.alloc(limit + 1));
    expect(chunked, `${address}, chunked`).toEqual(refusal);
  }
  await accepted((await CrewApi.ofDemo(demo)).register());
});

test("a huge or truncated photo is refused by cause, and a whole one still goes in", async ({ demo, browser }) => {
  const [crew, hospital, secret] = [await CrewApi.ofDemo(demo), await HospitalApi.ofDemo(demo), newId()];
  const { number } = (await accepted(crew.register({}, secret))).board;
  const whole = { JPEG: await makeJpeg(browser), PNG: plainPhoto("red").buffer };

  for (const [name, file] of Object.entries({ JPEG: withHugeHeader(whole.JPEG), PNG: blankPng(5001) })) {
    const refusal = { status: 413, body: { message: "写真は2500万画素までです。" } };
    expect.soft(await crew.uploadPhoto(secret, file), `a huge ${name}`).toMatchObject(refusal);
  }
  for (const [name, file] of Object.entries(whole)) {
    for (const length of [0, 20, file.length >> 1, file.length - 30]) {
      const refusal = { status: 422, body: { message: expect.stringContaining("写真を読み取れません") } };
      const reply = await crew.uploadPhoto(secret, file.subarray(0, length));
      expect.soft(reply, `${length} of a ${name}'s ${file.length} bytes`).toMatchObject(refusal);
    }
    await accepted(crew.uploadPhoto(secret, file));
  }
  expect((await accepted(hospital.open(number))).candidate.detail.photos).toHaveLength(2);
});

test("a truncated workbook is refused, and the whole one is still read", async ({ admin }) => {
  const whole = workbook(["医療機関名", "かえで記念病院"]);
  const preview = (buffer) =>
    admin.previewImport({ name: "list.xlsx", mimeType: "application/octet-stream", buffer }, { 二次医療圏: "中央" });
  for (const length of [20, whole.length >> 1, whole.length - 10]) {
    await preview(whole.subarray(0, length));
    await expect(admin.main).toContainText("Excelブックとして読めません");
    await expect(admin.button("取り込む")).toBeHidden();
  }
  await preview(whole);
  await expect(admin.main).toContainText("かえで記念病院");
  await expect(admin.button("取り込む")).toBeVisible();
});
