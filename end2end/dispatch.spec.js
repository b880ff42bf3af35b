import { expect, inspect, test } from "./dispatch-support.js";
import { CREW, IDENTITY, OPEN_CASES, PATIENT } from "./support/demo.js";

const questions = (desk) => desk.page.getByRole("region", { name: "質問" });

async function tabTo(desk, control, key = "Tab") {
  for (let presses = 0; presses < 30; presses++) {
    if (await control.evaluate((element) => element === document.activeElement)) return;
    await desk.page.keyboard.press(key);
  }
  await expect(control).toBeFocused();
}

/** From the address, where the screen starts, to the questions. The caller is a man. */
async function typeCaller(desk, { address, age, complaint }) {
  const { keyboard } = desk.page;
  await expect(desk.main.getByLabel("住所")).toBeFocused();
  await keyboard.type(address);
  await keyboard.press("Tab");
  await keyboard.type(age);
  await keyboard.press("Tab");
  await keyboard.press("Space");
  await keyboard.press("Tab");
  await keyboard.type(complaint);
  await keyboard.press("Tab");
  await expect(questions(desk)).toBeFocused();
}

async function answerByKeys(desk, answers) {
  for (const [question, key] of answers) {
    await expect(questions(desk).getByRole("heading")).toContainText(question);
    await desk.page.keyboard.press(key);
  }
}

test("a 119 call, taken by keyboard alone, fills in the form on the crew's paired phone only", async ({
  demo,
  devices,
  dispatcher,
  crew,
}) => {
  const desk = await dispatcher();
  const { keyboard } = desk.page;
  const unpaired = await devices.phone(demo);
  const traffic = await unpaired.recordTraffic();
  await unpaired.open("/demo/crew");

  await desk.follow("隊の端末");
  await inspect(desk, "devices");
  await desk.send("登録コードを発行", desk.tableRows("救急隊").filter({ hasText: CREW.name }));
  await inspect(desk, "pairing-code");
  await crew.pair(await desk.page.locator("#pairing-code").textContent());
  await expect(crew.main).toContainText("119番通報の内容が、この端末に届きます。");

  await desk.open("/dispatch/call");
  await typeCaller(desk, { address: "あおば市本町1-2-3", age: "６８", complaint: "胸が苦しい" });
  await inspect(desk, "call");
  await answerByKeys(desk, [
    ["次の言葉", "6"],
    ["けいれん", "2"],
    ["呼吸", "1"],
    ["冷や汗", "Backspace"],
    ["呼吸", "6"],
    ["冷や汗", "1"],
    ["顔色", "1"],
    ["話ができますか", "1"],
    ["どのような訴え", "2"],
  ]);
  await expect(questions(desk).getByRole("status")).toContainText("R2");
  await expect(questions(desk)).toContainText("担当者が緊急度を判断してください。");
  await expect(desk.main.getByLabel("緊急度")).toBeFocused();
  await keyboard.press("Tab");
  await keyboard.press("ArrowDown");
  await expect(desk.main.locator("#crew option:checked")).toHaveText(CREW.name);
  await keyboard.press("Tab");
  await keyboard.press("Enter");

  await crew.expectFilled({ address: "あおば市本町1-2-3", estimated_age: "68", sex: "男性", complaint: "胸が苦しい" });
  await expect(crew.main).toContainText("の119番通報（R2）");
  await expect(desk.main).toContainText(new RegExp(`${CREW.name}の端末が \\d\\d:\\d\\d に受信しました。`));
  await inspect(desk, "call-received");
  await inspect(crew, "dispatched");

  await tabTo(desk, desk.main.getByLabel("住所"), "Shift+Tab");
  await keyboard.type("あおば市本町7-8-9");
  await tabTo(desk, desk.button("指令・記録"));
  await keyboard.press("Enter");
  await crew.expectFilled({ address: "あおば市本町7-8-9" });
  await expect(desk.main).toContainText("に受信しました。");

  await tabTo(desk, desk.button("記録して次の通報へ"));
  await keyboard.press("Enter");
  await expect(desk.main).toContainText("緊急度「R2」で記録しました。");
  await expect(desk.main.getByLabel("住所")).toBeFocused();
  await expect(desk.main.getByLabel("住所")).toHaveValue("");

  await unpaired.reload();
  await unpaired.expectFilled({ address: "", complaint: "" });
  expect(JSON.stringify(await traffic())).not.toContain("あおば市本町");

  const number = await crew.register();
  await desk.link("搬送状況").click();
  await expect(desk.main.locator(`[data-case="${number}"]`)).toContainText("68歳");
});

test("a red result of telephone advice passes to the 119 screen with its answers", async ({ dispatcher }) => {
  const [operator, desk] = [await dispatcher(), await dispatcher()];
  await desk.link("119番通報").click();
  await operator.link("電話相談").click();
  await typeCaller(operator, { address: "ひだまり町4-5", age: "72", complaint: "息が苦しい" });
  await answerByKeys(operator, [
    ["次の言葉", "6"],
    ["呼吸", "1"],
    ["冷や汗", "2"],
    ["顔色", "2"],
    ["話ができますか", "1"],
    ["どのような症状", "1"],
    ["いつから", "1"],
    ["伴っていますか", "1"],
  ]);
  await expect(questions(operator).getByRole("status")).toContainText("未判定");
  await inspect(operator, "advice");
  await operator.main.getByLabel("緊急度").selectOption("赤");
  await operator.press("記録（赤は119番へ）");
  await expect(operator.title).toHaveText("119番通報");

  await desk.main.getByRole("button", { name: /電話相談からの引き継ぎ.*息が苦しい/ }).click();
  for (const screen of [operator, desk]) {
    await expect(screen.main.getByLabel("住所")).toHaveValue("ひだまり町4-5");
    await expect(screen.main.getByLabel("年齢")).toHaveValue("72");
    await expect(screen.main.getByLabel("男性")).toBeChecked();
    await expect(screen.main.getByText("電話相談での回答")).toContainText("急に息苦しくなった");
    await expect(questions(screen)).toBeFocused();
    await expect(questions(screen).getByRole("heading")).toBeInViewport();
  }
  await inspect(desk, "referral");
});

test("the console shows a new case as it is registered, without its name", async ({ dispatcher, crew }) => {
  const desk = await dispatcher();
  const traffic = await desk.recordTraffic();
  await desk.reload();
  await desk.expectLive();
  await expect(desk.main.locator(".open-case")).toHaveCount(OPEN_CASES.length);

  const number = await crew.register(PATIENT);
  await expect(desk.main.locator(`[data-case="${number}"]`)).toContainText(CREW.name);
  await expect(desk.main).not.toContainText(IDENTITY);
  const { replies, stream } = await traffic();
  expect(stream).toContain(CREW.name);
  expect(replies + stream).not.toMatch(IDENTITY);
  expect(replies + stream).not.toContain("一郎");
  await inspect(desk, "console");
});
