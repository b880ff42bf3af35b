import { describeDrill, expect, openDrill, test } from "./dispatch-support.js";
import { CREW, HOSPITALS, OPEN_CASES, PATIENT } from "./support/demo.js";

const FIRST_CALL = { address: "あおば市本町1-2-3", estimated_age: "68", sex: "男性", complaint: "胸が苦しい" };
const SECOND_CALL = { address: "ひだまり町4-5", estimated_age: "", sex: "女性", complaint: "転倒" };

const recallWarning = (crew) => crew.main.getByText("先ほどの指令は、取り消されたか終了しました。");
const casualties = (device) => device.main.locator(".casualties > li");
const joining = (kind) => `参加する：【訓練】多数傷病者：${kind}（みどり駅前）`;

async function register(crew, tag, colour) {
  await crew.page.getByLabel("タッグ番号").fill(tag);
  await crew.press(colour);
  await expect(crew.main).toContainText(`No.${tag} を「${colour}」で受け付けました。`);
}

async function pair(desk, crew) {
  await desk.follow("隊の端末");
  await desk.send("登録コードを発行", desk.tableRows("救急隊").filter({ hasText: CREW.name }));
  await crew.pair(await desk.page.locator("#pairing-code").textContent());
  await expect(crew.main).toContainText("119番通報の内容が、この端末に届きます。");
  await desk.open("/dispatch/call");
}

async function sendCrew(desk, crew, { address, estimated_age, sex, complaint }) {
  await expect(desk.main.getByLabel("住所")).toBeFocused();
  await desk.fillIn({ 住所: address, 年齢: estimated_age, 主訴: complaint, 緊急度: "R2", 出動させる救急隊: CREW.name });
  await desk.main.getByLabel(sex, { exact: true }).check();
  await desk.press("指令・記録");
  await expect(crew.main).toContainText(address);
}

async function recall(desk) {
  await desk.main.getByLabel("出動させる救急隊").selectOption("");
  await desk.press("指令・記録");
  await expect(desk.main).toContainText("指令を取り消しました。");
}

test("a case that reaches the region's thresholds tops the console, with an alert for each dispatcher", async ({
  admin,
  dispatcher,
  crew,
}) => {
  await admin.open("/admin/regions/1");
  await admin.save({ 搬送困難とする照会回数: "2", 搬送困難とする現場滞在の分数: "0" });
  const [desk, colleague] = [await dispatcher(), await dispatcher()];
  await colleague.link("119番通報").click();
  const cases = desk.main.locator(".open-case");
  const number = await crew.register(PATIENT);
  await expect(cases.locator(".number")).toHaveText([...OPEN_CASES.toReversed(), number]);

  await crew.ring(HOSPITALS[1]);
  await crew.choose("閉じる");
  await expect(cases.filter({ hasText: number })).toContainText("照会 1回");
  await expect(desk.main).not.toContainText("搬送困難");
  await expect(desk.banner).toHaveCount(0);

  await crew.ring(HOSPITALS[2]);
  await crew.choose("閉じる");
  await expect(cases.first()).toContainText(new RegExp(`${number}.*搬送困難`));
  const alert = `搬送困難：${number}（${CREW.name}、照会 2回）`;
  await expect(desk.banner).toContainText(alert);
  await desk.acknowledge();
  await expect(desk.banner).toHaveCount(0);
  await expect(cases.first()).toContainText("搬送困難");
  await expect(colleague.banner).toContainText(alert);

  await crew.agreeWith(HOSPITALS[2]);
  await expect(cases.last()).toContainText(number);
  await expect(desk.main).not.toContainText("搬送困難");
  await expect(colleague.banner).toHaveCount(0);
});

test("an incident's recipients are chosen by tier and by distance", async ({ dispatcher }) => {
  const desk = await dispatcher();
  const chosen = desk.main.getByRole("group", { name: "配信先の病院" }).locator("label:has(:checked)");
  const expectChosen = (...numbers) => expect(chosen).toHaveText(numbers.map((number) => new RegExp(`^${HOSPITALS[number]}`)));
  const tier = (name) => desk.main.getByRole("group", { name: "救急医療体制" }).getByLabel(name);
  await describeDrill(desk, "火災");

  await desk.fillIn({ 距離: "５" });
  await expect(desk.main).toContainText("現場の位置か最寄りの病院を指定してください");
  await expect(chosen).toHaveCount(8);
  await desk.fillIn({ 現場に最も近い病院: HOSPITALS[1] });
  await expectChosen(1, 2);
  await expect(chosen.last()).toContainText("4km");

  await desk.fillIn({ 距離: "" });
  await tier(/二次/).uncheck();
  await tier(/初期|一次/).uncheck();
  await expectChosen(1, 6);

  // A position typed in outranks the nearest hospital.
  await desk.fillIn({ 現場の位置: "38.73,140.36", 距離: "10" });
  await expectChosen(6);
  await desk.press("配信先を確認");
  await expect(desk.dialog).toContainText("【訓練】1施設に配信しますか");
  await desk.press("配信する");
  await expect(desk.main.locator(".tally > li")).toContainText([HOSPITALS[6]]);
  await expect(desk.main.locator(".totals")).toContainText("未回答 1施設");
});

test("the scene page opens with no signal after one visit to the form, and its casualty arrives later", async ({
  network,
  devices,
  dispatcher,
}) => {
  const [desk, crew] = [await dispatcher(), await devices.phone(network)];
  await openDrill(desk, "火災");
  // The first try at fetching it ahead is lost.
  const dropped = network.drop((request) => request.url.endsWith("/scene"));
  await crew.open("/demo/crew");
  await dropped;
  network.mend();
  await expect.poll(() => crew.keptFiles()).toContain(`${new URL(crew.page.url()).pathname}/scene`);
  await crew.emptyBrowserCache();
  const regainSignal = await crew.loseSignal();

  await crew.follow("多数傷病者事案が発生しています");
  await register(crew, "301", "赤");
  await crew.reopen(crew.page.url());
  await expect(crew.section("未送信 1件")).toContainText("赤 No.301");

  await regainSignal();
  await crew.press(joining("火災"));
  await expect(casualties(desk)).toContainText(["赤 No.301"]);
  await expect(crew.section("未送信")).toBeHidden();
});

test("a casualty entered offline after the closing is held with its re-triage until the crew sends it", async ({
  network,
  devices,
  dispatcher,
}) => {
  const [desk, crew] = [await dispatcher(), await devices.phone(network)];
  crew.allowStatus("(409|422)");
  await openDrill(desk, "火災");
  await crew.open("/demo/crew");
  await crew.follow("多数傷病者事案が発生しています");
  await crew.press(joining("火災"));
  await expect(desk.main.locator(".totals")).toContainText("参加 1隊");
  await expect(crew.section("未送信")).toBeHidden();

  const regainSignal = await crew.loseSignal();
  await desk.press("事案を終了");
  await desk.press("終了する");
  await expect(desk.main.locator(".totals")).toContainText("受入れ枠は解除されました");
  await register(crew, "401", "黄");
  await crew.press("区分", crew.section("未送信"));
  await crew.choose("赤");
  await regainSignal();
  await expect(crew.problem).toContainText("この事案は終了しています。");
  await expect(crew.section("未送信 2件")).toContainText("赤 No.401");
  await expect(casualties(desk)).toHaveCount(0);

  // Steps go in order, so a later casualty's arrival shows that the held one was passed over.
  await openDrill(desk, "列車事故");
  await crew.press(joining("列車事故"));
  await register(crew, "402", "緑");
  await expect(casualties(desk)).toContainText(["緑 No.402"]);
  await expect(casualties(desk)).toHaveCount(1);
  await expect(crew.section("未送信 2件")).toContainText("赤 No.401");

  await crew.press("1人を送る：【訓練】多数傷病者：列車事故（みどり駅前）");
  await expect(casualties(desk).filter({ hasText: "赤 No.401" })).toContainText(/\d\d:\d\d 黄→\d\d:\d\d 赤/);
  await expect(crew.section("未送信")).toBeHidden();
});

test("a second 119 call replaces the first in the form, once the crew takes it", async ({ dispatcher, crew }) => {
  const desk = await dispatcher();
  await pair(desk, crew);
  await sendCrew(desk, crew, FIRST_CALL);
  await desk.press("記録して次の通報へ");
  await sendCrew(desk, crew, SECOND_CALL);
  await crew.expectFilled(FIRST_CALL);
  await crew.press("通報内容を反映");
  await crew.press("別の傷病者");
  await crew.expectFilled(SECOND_CALL);
  await expect(crew.button("通報内容を反映")).toBeHidden();
});

test("a recalled 119 call warns the crew", async ({ dispatcher, crew }) => {
  const desk = await dispatcher();
  await pair(desk, crew);
  await sendCrew(desk, crew, FIRST_CALL);
  await expect(recallWarning(crew)).toBeHidden();
  await recall(desk);
  await expect(recallWarning(crew)).toBeVisible();
  await expect(crew.main).not.toContainText("の119番通報（");
});

test("the 119 trauma questions give G for a minor injury and Y1 for any other", async ({ dispatcher }) => {
  const desk = await dispatcher();
  const questions = desk.page.getByRole("region", { name: "質問" });
  await desk.link("119番通報").click();
  for (const [injury, level] of [
    ["指趾の切創", "G"],
    ["上記以外", "Y1"],
  ]) {
    await expect(desk.main.getByLabel("住所")).toBeFocused();
    for (const [question, answer] of [
      ["次の言葉", "いずれもなし"],
      ["けいれん", "ない"],
      ["呼吸", "はい"],
      ["冷や汗", "いいえ"],
      ["顔色", "悪くない"],
      ["話ができますか", "はい"],
      ["どのような訴え", "外傷・事故"],
      ["事故の概要", "その他"],
      ["高エネルギー外傷", "上記以外"],
      ["軽微な外傷", injury],
    ]) {
      await expect(questions.getByRole("heading")).toContainText(question);
      await questions.getByRole("button", { name: answer }).click();
    }
    await expect(questions.getByRole("status")).toContainText(new RegExp(`判定 ${level}\\s`));
    await desk.press("指令・記録");
    await expect(desk.main).toContainText(`緊急度「${level}」で記録しました。`);
  }
});

test("recalling a second 119 call warns the crew, and does not bring the first back", async ({ dispatcher, crew }) => {
  const desk = await dispatcher();
  await pair(desk, crew);
  await sendCrew(desk, crew, FIRST_CALL);
  await desk.press("記録して次の通報へ");
  await sendCrew(desk, crew, SECOND_CALL);
  await crew.press("通報内容を反映");
  await recall(desk);
  await expect(recallWarning(crew)).toBeVisible();
  await expect(crew.main).not.toContainText(FIRST_CALL.address);
});

test("a crew sent before any level was reached can be recalled", async ({ dispatcher }) => {
  const desk = await dispatcher();
  await desk.open("/dispatch/call");
  await desk.fillIn({ 住所: FIRST_CALL.address, 出動させる救急隊: CREW.name });
  await desk.press("指令・記録");
  await expect(desk.button("記録して次の通報へ")).toBeVisible();
  await recall(desk);
});
