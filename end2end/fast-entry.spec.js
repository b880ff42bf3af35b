import { BIRTH_SHOWN, HOSPITALS } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";

for (const declared of ["CPA", "重篤"]) {
  test(`a ${declared} patient is registered in at most three taps, with no typing`, async ({ demo, devices, hospital }) => {
    const [crew, ward] = [await devices.phone(demo), await hospital(1)];
    const effort = await crew.countEffort();
    await crew.open("/demo/crew");
    await expect(crew.choice("declared", declared)).toBeInViewport();
    await crew.declare(declared);
    await expect(crew.button("登録")).toBeInViewport();
    const number = await crew.submit();

    // The third is the tap that opens the scanned QR code.
    expect(await effort()).toEqual({ taps: 2, keyboards: [] });
    await expect(ward.row(number)).toContainText(declared);
    await expect(ward.banner).toContainText(new RegExp(`${number}.*${declared}`));
  });
}

test("an ordinary patient needs only chips and digits, and the cursor moves on by itself", async ({ demo, devices, hospital }) => {
  const crew = await devices.phone(demo);
  const effort = await crew.countEffort();
  await crew.open("/demo/crew");
  const typeThrough = async (numbers) => {
    await (await crew.reveal(crew.field(Object.keys(numbers)[0]))).tap();
    for (const [field, digits] of Object.entries(numbers)) {
      await expect(crew.field(field)).toBeFocused();
      await crew.page.keyboard.type(digits);
    }
    await crew.expectFilled(numbers);
  };
  await crew.fill({ sex: "女性", complaint_chips: "胸痛", history_chips: "高血圧" });
  await typeThrough({ birth_year: "25", birth_month: "3", birth_day: "4" });
  await typeThrough({ jcs: "0", breathing: "18", pulse: "88", systolic: "132", diastolic: "84", spo2: "100", temperature: "36.5" });
  const number = await crew.register();

  const { taps, keyboards } = await effort();
  // The ten of wizard.spec.js are with an age. A birth date is on a side page.
  expect(taps).toBeLessThanOrEqual(11);
  expect(new Set(keyboards)).toEqual(new Set(["numeric", "none"]));
  await crew.showEntered();
  await expect(crew.fact("生年月日")).toHaveText(BIRTH_SHOWN);
  const ward = await hospital(1);
  await ward.openCase(number);
  const facts = { 主訴: "胸痛", 既往歴: "高血圧", 呼吸: "18", 脈拍: "88", 血圧: "132/84", SpO2: "100", 体温: "36.5" };
  for (const [label, value] of Object.entries(facts)) await expect(ward.fact(label)).toContainText(value);
});

test("the optional details are folded away, and reach the hospital when given", async ({ crew, hospital }) => {
  const details = [
    ["usual_hospital", "かかりつけ", HOSPITALS[2]],
    ["event", "発生状況", "夕食中に倒れた"],
    ["medicines", "服薬", "ワルファリン"],
    ["allergies", "アレルギー", "そば"],
    ["daily_activity", "日常生活", "一部介助"],
    ["care_level", "要介護度", "要介護2"],
    ["residence", "生活の場", "施設"],
    ["companion", "同乗者", "施設職員"],
    ["treatment", "処置", "静脈路確保"],
  ];
  const patient = Object.fromEntries(details.map(([field, , value]) => [field, value]));
  Object.assign(patient, { onset_day: "昨日", onset_time: "1830", oxygen: "6", arrival_minutes: "15" });
  for (const field of Object.keys(patient)) await expect(crew.field(field)).toBeHidden();

  const ward = await hospital(1);
  await ward.openCase(await crew.register(patient));
  for (const [, label, value] of details) await expect(ward.fact(label)).toHaveText(value);
  await expect(ward.fact("発症時刻")).toHaveText(/^\d+\/\d+ 18:30$/);
  await expect(ward.fact("到着予定")).toHaveText(/^\d\d:\d\d$/);
  await expect(ward.main).toContainText(/酸素\D*6/);
});

test("IME composition doubles no digit and moves no cursor, and its Enter submits nothing", async ({ crew }) => {
  await crew.unfold("name");
  await crew.field("name").tap();
  await (await crew.compose("し", "しけ", "しけん")).commit("試験");
  await expect(crew.field("name")).toBeFocused();

  await crew.unfold("pulse");
  await crew.field("pulse").tap();
  const digits = await crew.compose("５", "５０");
  await expect(crew.field("pulse")).toBeFocused();
  await digits.commit("５０");
  await crew.expectFilled({ name: "試験", pulse: "５０", systolic: "" });
  await expect(crew.title).toHaveText("患者情報の入力");

  await crew.register();
  await crew.showEntered();
  await expect(crew.fact("氏名")).toHaveText("試験");
  await expect(crew.fact("脈拍")).toHaveText(/^50\D/);
});

test("IME composition in a question survives a live update, and its Enter sends nothing", async ({ crew, hospital }) => {
  const ward = await hospital(1);
  await ward.openCase(await crew.register());
  await ward.showPanel("隊に質問");
  await ward.lineBox("質問").tap();
  const word = await ward.compose("ない", "ないふく");
  await crew.addVitals({ pulse: "96" });
  await expect(ward.fact("脈拍")).toContainText("96");
  await word.commit("内服");
  await (await ward.compose("は")).commit("は");
  await expect(ward.lineBox("質問")).toHaveValue("内服は");

  await ward.press("質問する");
  await expect(ward.questions).toHaveText([/内服は\s*→ 回答待ち/]);
});
