import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { promisify } from "node:util";
import Ajv from "ajv/dist/2020.js";
import { Fhir } from "fhir";
import { CREW, HOSPITALS, IDENTITY, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { expectSoundScreen } from "./support/inspect.js";

const DEPARTMENT = "あおば市消防本部";
const SCOPES = { cases: "患者の登録", activity: "活動記録", confirmed: "受入確定した患者" };

async function issueToken(admin, scope, owner) {
  await admin.open("/admin/connections");
  await admin.fillIn({ トークンの名称: `${scope}の接続`, 利用者: owner, できること: SCOPES[scope] });
  await admin.send("トークンを発行");
  return admin.page.locator("#secret").textContent();
}

/** The manual's shell blocks, by the heading above each. */
async function walkThrough() {
  const manual = await readFile(new URL("../docs/connections.md", import.meta.url), "utf8");
  const blocks = [...manual.matchAll(/^```sh\n(.*?)^```/gms)];
  const headingAbove = ({ index }) => [...manual.slice(0, index).matchAll(/^#+ (.+)/gm)].at(-1)[1];
  const named = new Map(blocks.map((block) => [headingAbove(block), block[1]]));
  expect(named.size, "one block under a heading").toBe(blocks.length);
  return named;
}

/** The served description leaves room for new fields. A field that it does not describe yet is still a fault. */
function closed(name, schema) {
  return schema?.properties ? { ...schema, additionalProperties: false } : schema;
}

async function description(request, demo) {
  const { paths } = JSON.parse(await (await request.get(demo.url("/api/v1/openapi.json"))).text(), closed);
  const ajv = new Ajv({ allErrors: true, allowUnionTypes: true, validateFormats: false });
  const unchecked = new Set(Object.entries(paths).flatMap(([path, methods]) => Object.keys(methods).map((method) => `${method} ${path}`)));
  const problems = (operation, body, response = "200") => {
    const [method, path] = operation.split(" ");
    const [{ schema }] = Object.values(paths[path][method].responses[response].content);
    unchecked.delete(operation);
    return ajv.validate(schema, body) ? [] : ajv.errors;
  };
  return { problems, unchecked };
}

function fhirErrors(bundle) {
  const { messages } = new Fhir().validate(bundle, { errorOnUnexpected: true });
  return messages.filter(({ severity }) => ["error", "fatal"].includes(severity)).map(({ location, message }) => `${location}: ${message}`);
}

function resources(bundle, type) {
  return bundle.entry.map(({ resource }) => resource).filter(({ resourceType }) => resourceType === type);
}

/** Each quantity as its LOINC code (or its text, without one), value and UCUM code. */
function quantities(bundle) {
  const parts = resources(bundle, "Observation").flatMap((observation) => observation.component ?? [observation]);
  return parts
    .filter(({ valueQuantity }) => valueQuantity)
    .map(({ code, valueQuantity }) => {
      expect(valueQuantity.system).toBe("http://unitsofmeasure.org");
      const loinc = code.coding?.find(({ system }) => system === "http://loinc.org");
      return [loinc?.code ?? code.text, valueQuantity.value, valueQuantity.code];
    });
}

async function downloadBundle(hospital) {
  await hospital.showPanel("印刷・コピー");
  const [download] = await Promise.all([hospital.page.waitForEvent("download"), hospital.link("FHIRで保存").click()]);
  expect(download.suggestedFilename()).toMatch(/^PA-\d{6}\.fhir\.json$/);
  return JSON.parse(await readFile(await download.path(), "utf8"));
}

test("the manual's walk-through runs, and its responses fit the OpenAPI description", async ({ admin, demo, hospital, request }) => {
  await admin.alertEveryone();
  const env = {
    PATH: process.env.PATH,
    HANSO: demo.origin,
    CASES_TOKEN: await issueToken(admin, "cases", DEPARTMENT),
    ACTIVITY_TOKEN: await issueToken(admin, "activity", DEPARTMENT),
    CONFIRMED_TOKEN: await issueToken(admin, "confirmed", HOSPITALS[1]),
  };
  const [blocks, api] = [await walkThrough(), await description(request, demo)];
  const run = (heading, operation) =>
    test.step(heading, async () => {
      const { stdout } = await promisify(execFile)("bash", ["-euc", blocks.get(heading)], { env });
      blocks.delete(heading);
      const body = JSON.parse(stdout);
      expect(api.problems(operation, body), stdout).toEqual([]);
      return body;
    });

  const crews = await run("List the crews", "get /api/v1/crews");
  expect(crews.map(({ name }) => name)).toEqual([CREW.name, "あおば第2救急隊", "ひだまり救急隊"]);
  env.CREW = crews[0].id;

  const registered = await run("Register", "post /api/v1/cases");
  expect(registered).toMatchObject({ status: "seeking", confirmed_by: null, warnings: [] });
  const number = (env.NUMBER = registered.number);
  expect(await run("Retry", "post /api/v1/cases")).toEqual(registered);
  const amended = await run("Amend", "patch /api/v1/cases/{number}");
  expect(amended.version).toBeGreaterThan(registered.version);
  expect((await run("Add vital signs", "post /api/v1/cases/{number}/vitals")).version).toBeGreaterThan(amended.version);

  const warned = await run("Check the warnings", "post /api/v1/cases/{number}/vitals");
  expect(warned.warnings).toMatchObject([{ field: "allergies" }]);

  const central = await hospital(1);
  await central.openAddressOf(`PA-${String(number).padStart(6, "0")}`);
  await expect(central.fact("既往歴")).toContainText("心房細動");
  await central.answer("受入可");
  await central.confirm();
  const status = await run("Read the answers", "get /api/v1/cases/{number}");
  expect(status).toMatchObject({ status: "confirmed", confirmed_by: 1 });
  expect(status.answers).toContainEqual({ hospital: { id: 1, name: HOSPITALS[1] }, answer: "able", reason: null, standing: "confirmed" });

  const first = await run("Read activity records", "get /api/v1/activity");
  expect(first.records).toHaveLength(2);
  expect(first.records[0]).toMatchObject({ number, destination: HOSPITALS[1] });
  env.NEXT = first.next;
  const second = await run("Read the next page", "get /api/v1/activity");
  expect(second.records).not.toEqual([]);
  const paged = [...first.records, ...second.records].map((record) => record.number);
  expect(paged).toEqual([...new Set(paged)].sort((a, b) => b - a));

  const record = await run("Read a confirmed case", "get /api/v1/confirmed/{number}");
  expect(record).toMatchObject({ name: PATIENT.name, birth_date: "1950-03-04", history: "心房細動", crew: { name: CREW.name } });
  expect(record.vitals).toMatchObject([
    { jcs: 10, pulse: 112, temperature: 36.8 },
    { gcs: 13, pulse: 104, oxygen: 4 },
    { breathing: 20, pulse: null },
  ]);
  const headers = { authorization: `Bearer ${env.CONFIRMED_TOKEN}` };
  const listed = await (await request.get(demo.url("/api/v1/confirmed"), { headers })).json();
  expect(api.problems("get /api/v1/confirmed", listed)).toEqual([]);
  expect(listed.records[0]).toEqual(record);
  expect(api.problems("get /api/v1/confirmed/{number}", { ...record, status: "lost" })).not.toEqual([]);

  const bundle = await run("Read it as FHIR", "get /api/v1/confirmed/{number}/fhir");
  expect([...blocks.keys()], "blocks not run").toEqual([]);
  expect([...api.unchecked], "operations not checked").toEqual([]);

  await test.step("the Bundle is valid FHIR, by API and by download", async () => {
    const downloaded = await downloadBundle(central);
    expect(fhirErrors(bundle)).toEqual([]);
    expect(fhirErrors(downloaded)).toEqual([]);
    expect(downloaded.entry).toEqual(bundle.entry);

    expect(bundle).toMatchObject({ type: "collection", meta: { security: [{ code: "HTEST" }] } });
    expect(resources(bundle, "Patient")).toMatchObject([{ name: [{ text: PATIENT.name }], gender: "male", birthDate: "1950-03-04" }]);
    expect(resources(bundle, "Encounter")).toMatchObject([{ status: "in-progress", class: { code: "EMER" } }]);
    const [observations, addresses] = [resources(bundle, "Observation"), bundle.entry.map(({ fullUrl }) => fullUrl)];
    expect(new Set(addresses).size).toBe(addresses.length);
    for (const observation of observations) {
      expect(observation).toMatchObject({ status: "final", subject: { reference: addresses[0] }, encounter: { reference: addresses[1] } });
    }
    expect(quantities(bundle)).toEqual([
      ["9279-1", 22, "/min"],
      ["8867-4", 112, "/min"],
      ["8480-6", 184, "mm[Hg]"],
      ["8462-4", 102, "mm[Hg]"],
      ["2708-6", 93, "%"],
      ["8310-5", 36.8, "Cel"],
      ["8867-4", 104, "/min"],
      ["2708-6", 98, "%"],
      ["酸素投与量", 4, "L/min"],
      ["9269-2", 13, "{score}"],
      ["9279-1", 20, "/min"],
    ]);
    const named = (text) => observations.find(({ code }) => code.text === text);
    expect(named("血圧").code.coding).toEqual([{ system: "http://loinc.org", code: "85354-9" }]);
    expect(named("JCS").valueInteger).toBe(10);
    expect(named("アレルギー").valueString).toBe("ペニシリン");
  });

  await test.step("the validator rejects a broken Bundle", () => {
    for (const [type, element, value] of [
      ["Patient", "gender", "man"],
      ["Patient", "nickname", "三郎"],
      ["Encounter", "class", undefined],
      ["Observation", "status", "done"],
      ["Observation", "code", undefined],
    ]) {
      const broken = structuredClone(bundle);
      resources(broken, type)[0][element] = value;
      expect.soft(fhirErrors(JSON.parse(JSON.stringify(broken))), `${type}.${element}`).not.toEqual([]);
    }
  });
});

test("a patient of whom nothing is known is valid FHIR too", async ({ admin, crew, hospital }) => {
  await admin.alertEveryone();
  await crew.declare("CPA");
  const number = await crew.submit();
  const central = await hospital(1);
  await central.openAddressOf(number);
  await central.showPanel("印刷・コピー");
  await expect(central.link("FHIRで保存")).toHaveCount(0);
  await central.confirm();
  const bundle = await downloadBundle(central);
  expect(fhirErrors(bundle)).toEqual([]);
  expect(resources(bundle, "Patient")).toMatchObject([{ gender: "unknown" }]);
  expect(JSON.stringify(bundle)).not.toMatch(/null|""|\[]|\{}/);
});

test("refusals are as the manual says, and a revoked token stops working", async ({ admin, demo, request }) => {
  const cases = await issueToken(admin, "cases", DEPARTMENT);
  await expectSoundScreen(admin, "a new token");
  const confirmed = await issueToken(admin, "confirmed", HOSPITALS[1]);
  const api = await description(request, demo);
  const expectRefusal = async (status, code, token, path, { data, key = "key" } = {}) => {
    const headers = { authorization: `Bearer ${token}`, ...(key && { "idempotency-key": key }) };
    const response = await request.fetch(demo.url(`/api/v1/${path}`), { method: data ? "POST" : "GET", headers, data });
    const text = await response.text();
    expect.soft(response.status(), `${path}: ${text}`).toBe(status);
    expect(text, path).toContain(`"code":"${code}"`);
    expect(api.problems("post /api/v1/cases", JSON.parse(text), "default")).toEqual([]);
    return JSON.parse(text);
  };

  await expectRefusal(400, "bad_request", cases, "cases", { data: { crew: 1, form: {} }, key: null });
  await expectRefusal(400, "bad_request", cases, "cases", { data: { crew: 1, form: { plus: "80" } } });
  await expectRefusal(403, "forbidden", cases, "activity");
  await expectRefusal(403, "forbidden", confirmed, "confirmed/1/fhir");
  await expectRefusal(404, "not_found", cases, "cases/999");
  await expectRefusal(422, "invalid", confirmed, "confirmed?limit=201");
  const invalid = await expectRefusal(422, "invalid", cases, "cases", { data: { crew: 1, form: { name: PATIENT.name, pulse: "999" } } });
  expect(invalid.fields).toMatchObject([{ field: "pulse" }]);
  expect(JSON.stringify(invalid)).not.toMatch(IDENTITY);

  await admin.goTo("システム連携");
  await expect(admin.main).not.toContainText(cases);
  await expectSoundScreen(admin, "connections");
  const row = admin.tableRows("トークン").filter({ hasText: DEPARTMENT });
  await row.locator("summary").click();
  await admin.send("無効化を実行", row);
  await expectRefusal(401, "signed_out", cases, "crews");

  await expectRefusal(400, "bad_request", confirmed, "confirmed/PA-000001");
  await expectRefusal(413, "too_large", cases, "cases", { data: { crew: 1, form: { history: "x".repeat(256 * 1024) } } });
});
