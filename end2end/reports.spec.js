import { readFile } from "node:fs/promises";
import path from "node:path";
import { CREW, HOSPITALS, IDENTITY, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { expectSoundScreen } from "./support/inspect.js";

const A4 = [210, 297];

/** Also keeps the whole page and its printout, when SCREENSHOTS is set. */
async function inspect(device, name) {
  await expectSoundScreen(device, name);
  if (!process.env.SCREENSHOTS) return;
  const file = path.join(process.env.SCREENSHOTS, name);
  await device.page.screenshot({ path: `${file}.png`, fullPage: true });
  await device.page.pdf({ path: `${file}.pdf`, preferCSSPageSize: true });
}

/** Presses a control that opens a tab, and moves the device to it. */
async function openTab(device, control) {
  [device.page] = await Promise.all([device.context.waitForEvent("page"), control.click()]);
  await device.ready();
}

async function confirmedPatient({ admin, crew, hospital }, patient) {
  await admin.alertEveryone();
  const number = await crew.register(patient);
  const central = await hospital(1);
  await central.openAddressOf(number);
  await central.confirm();
  return { number, central };
}

async function downloadCsv(device, link) {
  const [download] = await Promise.all([device.page.waitForEvent("download"), device.link(link).click()]);
  const text = await readFile(await download.path(), "utf8");
  expect(download.suggestedFilename()).toMatch(/^made-up-.+\.csv$/);
  expect(text, "a byte-order mark, and CRLF").toMatch(/^\uFEFF([^\r\n]+\r\n)+$/);
  return text
    .trim()
    .split("\r\n")
    .map((line) => line.split(","));
}

test("a hospital records an outcome from its worklist, and the crew's phone shows it once paired", async ({
  admin,
  crew,
  demo,
  devices,
  hospital,
}) => {
  const { number, central } = await confirmedPatient({ admin, crew, hospital }, PATIENT);
  await openTab(central, await central.menuLink("転帰・統計"));
  await expect(central.main).not.toContainText(IDENTITY);
  await central.follow(number, central.tableRows("未記録の患者"));
  await expect(central.main).not.toContainText(IDENTITY);
  await central.fillIn({ カルテ番号: "K-7788", 傷病名: "くも膜下出血" });
  for (const choice of ["重症", "ICU入院", "緊急気管挿管"]) await central.main.getByLabel(choice, { exact: true }).check();
  await inspect(central, "outcome-form");
  await central.send("記録する");
  await expect(central.news).toHaveText(`${number} の転帰を記録しました。`);
  await expect(central.tableRows("未記録の患者").filter({ hasText: number })).toHaveCount(0);
  await expect(central.tableRows("記録済みの患者").filter({ hasText: number })).toContainText(/K-7788.*重症.*ICU入院/);
  await inspect(central, "worklist");

  await crew.startAnother();
  await crew.openMenu();
  const outcomes = crew.page.locator("details", { hasText: "搬送した患者の転帰" });
  await outcomes.locator("summary").click();
  crew.allowStatus("40[03]");
  await crew.press("転帰を表示");
  await expect(outcomes.getByRole("status")).toContainText("登録");
  await expect(outcomes.getByRole("listitem")).toHaveCount(0);

  const desk = await devices.tablet(demo);
  await desk.open("/demo/dispatch");
  await desk.follow("隊の端末");
  await desk.send("登録コードを発行", desk.tableRows("救急隊").filter({ hasText: CREW.name }));
  await crew.pair(await desk.page.locator("#pairing-code").textContent());
  await expect(crew.main).toContainText("この端末に届きます。");
  await crew.press("転帰を表示");
  await expect(outcomes.getByRole("listitem").filter({ hasText: number })).toContainText(`${HOSPITALS[1]}：重症 ICU入院 くも膜下出血`);
  await expect(outcomes).not.toContainText(/K-7788|試験|三郎/);
  await inspect(crew, "crew-outcomes");
});

test("the transport record prints on one A4 page, for the crew and for the hospital", async ({ admin, crew, hospital }) => {
  const details = { systolic: "184", diastolic: "102", temperature: "36.8", medicines: "ワルファリン", allergies: "ペニシリン" };
  const { number, central } = await confirmedPatient({ admin, crew, hospital }, { ...PATIENT, ...details });
  await central.showPanel("印刷・コピー");
  await crew.addVitals({ pulse: "104", spo2: "97" });
  await crew.expectAllSent();
  await crew.showEntered();
  for (const [name, device, control] of [
    ["record-crew", crew, crew.button("救急搬送票を開く")],
    ["record-hospital", central, central.link("救急搬送票")],
  ]) {
    await openTab(device, control);
    await expect(device.title).toHaveText(`救急搬送票 ${number}`);
    await expect(device.fact("氏名")).toHaveText(PATIENT.name);
    await expect(device.fact("アレルギー")).toHaveText("ペニシリン");
    await expect(device.fact("搬送先")).toHaveText(HOSPITALS[1]);
    await expect(device.fact("受入確定")).toContainText(/\d\d:\d\d/);
    await expect(device.fact("病院到着")).toHaveText("記録なし");
    await expect(device.tableRows("バイタルサイン")).toContainText(["112", "104"]);
    expect.soft(await device.printedSheets(), name).toEqual([A4]);
    await inspect(device, name);
  }
});

test("the council's charts, table and CSV agree, follow a filter, and are marked as made up", async ({ demo, devices }) => {
  const council = await devices.tablet(demo);
  await council.open("/demo/council");
  await expect(council.main).toContainText("架空のデータ");
  const [bars, rows] = [council.section("件数").locator("tr"), council.tableRows("集計表")];
  const total = async () => Number(await rows.first().locator("> *").nth(1).textContent());
  await expect(bars).toHaveCount(12);
  expect((await bars.first().locator("rect").boundingBox()).width).toBeGreaterThan(20);
  await expect(council.main).toContainText(/感度 \d+\.\d%/);
  await inspect(council, "report");
  const everyone = await total();

  await council.fillIn({ 集計の単位: "医療機関", 救急隊: CREW.name });
  await council.send("集計する");
  await expect(bars.filter({ hasText: HOSPITALS[1] })).toHaveCount(1);
  const counts = (await bars.locator("td:last-child").allTextContents()).map(Number);
  expect(counts.reduce((sum, count) => sum + count)).toBe(await total());
  expect(await total()).toBeLessThan(everyone);

  const shown = await rows.evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
  const [headings, ...lines] = await downloadCsv(council, "集計表をCSVで書き出す");
  expect(headings.slice(0, 2)).toEqual(["医療機関", "件数"]);
  expect(lines.map((line) => line.slice(0, shown[0].length))).toEqual(shown);
  const [, , count, of, percent] = (await downloadCsv(council, "検証表をCSVで書き出す")).find(([, item]) => item === "感度");
  await expect(council.main).toContainText(`感度 ${percent}%（${count}／${of}）`);

  await council.page.emulateMedia({ media: "print" });
  await expect(council.main.getByText("架空のデータ")).toBeVisible();
  await expect(council.button("集計する")).toBeHidden();
});
