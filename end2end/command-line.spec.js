import { once } from "node:events";
import { copyFile, readdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { CREW, OPEN_CASES, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { binary } from "./support/hanso.js";
import { freePort } from "./support/port.js";
import { coloursOf, plainPhoto } from "./support/photos.js";
import { linkIn } from "./support/providers.js";
import { SHEET_HOSPITALS, UNTIDY_SHEET } from "./support/sheets.js";

function expectRefusal({ status, output }, advice) {
  expect(output).toMatch(advice);
  expect(output).not.toContain("panicked");
  expect(status).toBeGreaterThan(0);
}

test("init prints an invitation, and serve enrols the administrator from it", async ({ hanso, devices }) => {
  const port = await freePort();
  const { status, output } = await hanso.run(["init", "--listen", `127.0.0.1:${port}`]);
  expect(status).toBe(0);
  const [invitation] = /http:\S+\/invite\/\S+/.exec(output);

  const admin = await devices.tablet(await hanso.start(["serve"], { port }));
  await admin.enrol(invitation);
  await admin.signOut();
  await admin.signIn();
  await expect(admin.title).toHaveText("管理メニュー");
  await expect(admin.drillBanner).toBeHidden();
});

test("serve has none of the demo's ways in", async ({ hanso, devices }) => {
  await hanso.run(["init"]);
  const visitor = await devices.tablet(await hanso.start(["serve"]));
  for (const address of ["/demo/crew", "/demo/hospital/1", "/demo/invitation/1", "/demo/admin", "/demo/inbox"]) {
    expect((await visitor.fetch(address)).status(), address).toBe(404);
  }
  await visitor.open("/");
  await expect(visitor.title).toHaveText("Hanso にログイン");
});

test("the demo refuses real data, and serve refuses demo data", async ({ hanso, demo }) => {
  await demo.stop();
  await hanso.run(["init", "--data", "real"]);
  expectRefusal(await hanso.run(["demo", "--data", "real"]), /holds real data.*`hanso serve`/);
  expectRefusal(await hanso.run(["serve", "--data", "demo"]), /holds demo data.*`hanso init`/);
});

test("serve before init, and init twice, each name the command to run", async ({ hanso }) => {
  expectRefusal(await hanso.run(["serve"]), /Run `hanso init`/);
  await hanso.run(["init"]);
  expectRefusal(await hanso.run(["init"]), /already set up.*`hanso invite admin`/);
});

test("a wrong or missing key names --key-file", async ({ hanso }) => {
  await hanso.run(["init"]);
  await hanso.run(["init", "--data", "other"]);
  expectRefusal(await hanso.run(["serve", "--key-file", "other/hanso.key"]), /not this database's key.*--key-file/);
  expectRefusal(await hanso.run(["serve", "--key-file", "missing.key"]), /cannot read the key file.*--key-file/);
});

test("a bad --listen, --public-url or DATABASE_URL names the fix", async ({ hanso, demo }) => {
  expectRefusal(await hanso.run(["demo", "--listen", "3000"]), /--listen.*such as 127\.0\.0\.1:3000/);
  expectRefusal(await hanso.run(["demo", "--listen", `127.0.0.1:${demo.port}`]), /another address with --listen/);
  expectRefusal(await hanso.run(["demo", "--public-url", "hanso.example"]), /--public-url.*such as https:/);

  const withDatabase = (url) => hanso.run(["init"], { env: { DATABASE_URL: url } });
  expectRefusal(await withDatabase("hanso.db"), /DATABASE_URL must look like postgres:/);
  // The test's own folder has no PostgreSQL socket in it.
  const unreachable = await withDatabase(`postgres:///hanso?host=${hanso.folder}&user=hanso&password=not-for-logs`);
  expectRefusal(unreachable, /cannot connect to PostgreSQL\. Check DATABASE_URL/);
  expect(unreachable.output).not.toContain("not-for-logs");
});

test("a copy of the binary, alone in a folder, is the whole product", async ({ hanso, devices }) => {
  const program = path.join(hanso.folder, "hanso");
  await copyFile(binary(), program);
  const ward = await devices.tablet(await hanso.start(["demo"], { program }));
  await ward.open("/demo/hospital/1");
  await ward.expectLive();
  await expect(ward.listed).toHaveText(OPEN_CASES);
});

test("import --dry-run --json needs no database, and asks about an unclear column", async ({ hanso }) => {
  await writeFile(path.join(hanso.folder, "list.csv"), UNTIDY_SHEET.buffer);
  const dryRun = ["import", "hospitals", "list.csv", "--dry-run", "--json"];
  const unclear = await hanso.run(dryRun);
  expectRefusal(unclear, /ホットラインの列の候補が複数あります/);
  expect(unclear.output).toMatch(/--column FIELD=HEADING \(.*\bphone\b/);
  expect(JSON.parse(unclear.stdout).problems).toMatchObject([{ row: 3 }]);

  const { status, stdout } = await hanso.run([...dryRun, "--column", "phone=電話（夜間）"]);
  expect(JSON.parse(stdout)).toMatchObject({ hospitals: SHEET_HOSPITALS, problems: [] });
  expect(status).toBe(0);
  expect(await readdir(hanso.folder)).toEqual(["list.csv"]);
});

test("a second import changes nothing, not even the audit trail that verify checks", async ({ hanso }) => {
  await writeFile(path.join(hanso.folder, "list.csv"), UNTIDY_SHEET.buffer);
  await hanso.run(["init"]);
  const command = ["import", "hospitals", "list.csv", "--area", "中央", "--column", "phone=4", "--json"];
  const imported = async () => JSON.parse((await hanso.run(command)).stdout);

  expect(await imported()).toMatchObject({ created: 2, unchanged: 0, new_areas: ["中央"], problems: [] });
  const verified = await hanso.run(["audit", "verify"]);
  expect(verified).toMatchObject({ status: 0, stdout: expect.stringMatching(/intact: [1-9]\d* entries/) });
  expect(await imported()).toMatchObject({ created: 0, unchanged: 2, new_areas: [], problems: [] });
  expect(await hanso.run(["audit", "verify"])).toEqual(verified);
});

test("a refused import keeps no region that was made for it", async ({ hanso }) => {
  await writeFile(path.join(hanso.folder, "list.csv"), "医療機関名\nさくら市立病院");
  await hanso.run(["init"]);
  const command = ["import", "hospitals", "list.csv"];
  const refused = await hanso.run([...command, "--region", "打ち間違い"]);
  expectRefusal(refused, /Answer with --area NAME/);
  expect(refused.output).not.toContain("Made the region");

  const { status, output } = await hanso.run([...command, "--area", "中央"]);
  expect(output).toContain("Made the region 名称未設定の地域.");
  expect(status).toBe(0);
});

test("key rotate under a running server loses no patient, photo or QR code", async ({ hanso, devices }) => {
  const port = await freePort();
  const { output } = await hanso.run(["init", "--listen", `127.0.0.1:${port}`]);
  const lists = { hospitals: "医療機関名\nさくら市立病院", crews: `救急隊名,消防本部,車両番号\n${CREW.name},あおば市消防本部,1191` };
  for (const [subject, list] of Object.entries(lists)) {
    await writeFile(path.join(hanso.folder, "list.csv"), list);
    expect((await hanso.run(["import", subject, "list.csv", "--area", "中央"])).status).toBe(0);
  }
  const server = await hanso.start(["serve"], { port });
  const [admin, ward, crew] = [await devices.office(server), await devices.tablet(server), await devices.phone(server)];
  await admin.enrol(linkIn(output));
  await admin.create("医療機関ユーザー", { 表示名: "救急外来", ユーザー名: "sakura-er" });
  await ward.enrol(linkIn((await hanso.run(["invite", "sakura-er", "--listen", `127.0.0.1:${port}`])).output));
  const card = await admin.scanPrintedCard(CREW.name);
  await crew.open(card);
  await crew.uploadPhotos(plainPhoto("red"));
  const before = await crew.register({ ...PATIENT, phone: "+" });

  const rotated = await hanso.run(["key", "rotate"]);
  expect(rotated).toMatchObject({ status: 0, stdout: expect.stringMatching(/Added key 2 .*Re-encrypted [1-9]/s) });

  expect(await admin.scanPrintedCard(CREW.name)).toBe(card);
  await crew.open(card);
  await expect(ward.listed).toHaveText([await crew.register({ phone: "+" }), before]);
  await ward.openCase(before);
  await ward.confirm();
  await expect(ward.fact("氏名")).toHaveText(PATIENT.name);
  expect(await coloursOf(ward.thumbnails)).toEqual(["red"]);
  expect((await hanso.run(["audit", "verify"])).status).toBe(0);
});

test("serve warns at start of each sender that is missing, and only then", async ({ hanso, mail, sms }) => {
  await hanso.run(["init"]);
  await (await hanso.start(["serve", ...mail.flags, ...sms.flags])).stop();
  expect(hanso.output).not.toContain("will be sent");

  await (await hanso.start(["serve"])).stop();
  expect(hanso.output).toMatch(/no SMS will be sent.*HANSO_SMS_URL/);
  expect(hanso.output).toMatch(/no mail will be sent.*HANSO_SMTP_URL/);
});

test("a queued SMS survives kill -9", async ({ hanso, devices, sms }) => {
  sms.isDown = true;
  // A message that was being sent at the kill waits out this limit before its next try.
  const server = await hanso.start(["demo", "--data", "demo", "--send-timeout-seconds", "3", ...sms.flags]);
  const crew = await devices.phone(server);
  await crew.open("/demo/crew");
  const number = await crew.register(PATIENT);
  crew.allowNetworkErrors();
  await server.stop("SIGKILL");

  sms.isDown = false;
  await server.start();
  expect(await sms.read(CREW.phone, number)).toContain(PATIENT.complaint);
});

async function assess(hanso, input, flags = ["--json"]) {
  const running = hanso.spawn(["assess", ...flags]);
  // A refused protocol ends it before it reads anything.
  running.child.stdin.on("error", () => {}).end(input);
  const [status] = await running.ended;
  const results = flags.includes("--json")
    ? running.stdout
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line))
    : [];
  return { status, results, output: running.output };
}

const CHEST_PAIN = "74歳女性、20分前から胸痛。血圧146の88、脈96、サット94、エリキュース内服中";

test("assess reads a report on each line, with no database", async ({ hanso }) => {
  const reports = [
    CHEST_PAIN,
    "",
    "生後10か月の女の子、E1V1M1、体温38度5分",
    "31歳男性、足首の捻挫。胸痛なし。意識清明、血圧122の74、脈70、サット99",
  ];
  const { status, results } = await assess(hanso, `\uFEFF${reports.join("\r\n")}`);
  expect(status).toBe(0);
  expect(results.map(({ read }) => read)).toEqual([
    { age: 74, sex: "female", systolic: 146, diastolic: 88, pulse: 96, spo2: 94 },
    {},
    { age: 0, sex: "female", gcs: "111", temperature: 38.5 },
    { age: 31, sex: "male", jcs: 0, systolic: 122, diastolic: 74, pulse: 70, spo2: 99 },
  ]);
  expect(results.map(({ level }) => level)).toEqual(["red2", null, "red1", "green"]);
  expect(results[0]).toMatchObject({ categories: ["心筋梗塞"], flags: ["抗凝固薬"], reasons: ["急性冠症候群の疑い"], onset: "20分前" });
  expect(results[0].entries[0]).toEqual({ kind: "age", meaning: "74歳", words: "74歳", span: [0, 3] });
  expect(results[2]).toMatchObject({ months: 10, categories: ["重篤", "小児"] });

  const { output } = await assess(hanso, CHEST_PAIN, []);
  expect(output).toMatch(/^1行目\n {2}緊急度：赤2以上\n {2}理由：急性冠症候群の疑い\n/);
  expect(output).toContain("収縮期血圧 146 ←「血圧146」\n    拡張期血圧 88 ←「血圧146の88」");
  expect(await readdir(hanso.folder)).toEqual([]);
});

test("assess takes Shift_JIS, and answers a line that it cannot read with an error in its place", async ({ hanso }) => {
  const lines = [
    // 80歳女性
    Buffer.from("38308dce8f9790ab", "hex"),
    Buffer.from("あ".repeat(4000)),
    Buffer.from("あ".repeat(4001)),
    Buffer.from("あ".repeat(100_000)),
    Buffer.from([0xff, 0xfe]),
    // Cut in the middle of a character, which leaves valid Shift_JIS.
    Buffer.from("ああああああああ").subarray(0, 8),
    Buffer.from("55歳"),
  ];
  const refused = await assess(hanso, Buffer.concat(lines.flatMap((line) => [line, Buffer.from("\n")])));
  const [tooLong, notText] = [expect.stringContaining("4000文字まで"), expect.stringContaining("読めない文字")];
  const answers = refused.results.map(({ error, read }) => error ?? read);
  expect(answers).toEqual([{ age: 80, sex: "female" }, {}, tooLong, tooLong, notText, notText, { age: 55 }]);
  expectRefusal(refused, /4 of 7 lines could not be read/);
});

test("assess answers each line as it comes, and ends quietly when nobody reads", async ({ hanso }) => {
  const running = hanso.spawn(["assess", "--json"]);
  running.child.stdin.write(`${CHEST_PAIN}\n`);
  await expect.poll(() => running.stdout).toMatch(/"red2".*\n$/);
  running.child.stdout.destroy();
  await once(running.child.stdout, "close");
  running.child.stdin.write(`${CHEST_PAIN}\n`);
  const [status] = await running.ended;
  expect({ status, output: running.output }).toEqual({ status: 0, output: running.stdout });
});

test("assess judges by a council's own protocol, and says what is wrong with a bad one", async ({ hanso }) => {
  const findings = [{ id: "hiccups", label: "しゃっくり", level: "yellow", words: ["しゃっくり|吃逆"] }];
  const own = { stage: "field", version: "県1", title: "県版", groups: [{ id: "local", title: "所見", origin: "試験", findings }] };
  const judgedBy = async (protocol) => {
    await writeFile(path.join(hanso.folder, "own.json"), JSON.stringify(protocol));
    return assess(hanso, "60歳、吃逆\n60歳、吃逆なし\n", ["--json", "--protocol", "own.json"]);
  };
  expect((await judgedBy(own)).results).toMatchObject([{ level: "yellow", reasons: ["しゃっくり"], protocol: "県1" }, { level: null }]);
  expectRefusal(await judgedBy({ ...own, stage: "call" }), /own\.json.*reports need field/);
  expectRefusal(await judgedBy({ ...own, groups: [{ ...own.groups[0], origin: "" }] }), /「local」に origin/);
  expectRefusal(await assess(hanso, "", ["--protocol", "missing.json"]), /cannot use missing\.json/);
});
