import { readFile } from "node:fs/promises";
import { expect, inspect, test } from "./dispatch-support.js";
import { HOSPITALS, hotlineOf } from "./support/demo.js";

const TITLE = "【訓練】多数傷病者：バスの横転";
const [CENTRAL, CITY, SILENT, OFFLINE] = [HOSPITALS[1], HOSPITALS[2], "やまびこ町立病院", "しらかば厚生病院"];

const alarm = (hospital) => hospital.page.locator(".incident-alarm");
const totals = (device) => device.main.locator(".totals");
const tallyLine = (device, hospital) => device.main.locator(".tally > li").filter({ hasText: hospital });
const casualty = (device, tag) => device.main.locator(".casualties > li").filter({ hasText: `No.${tag}` });

async function answer(device, within, severe, lesser) {
  await device.press(severe, within.getByRole("group", { name: "重症" }));
  await device.press(lesser, within.getByRole("group", { name: "中等症以下" }));
}

async function acknowledgeAndAnswer(hospital, severe, lesser) {
  await hospital.press("確認", alarm(hospital));
  await answer(hospital, alarm(hospital), severe, lesser);
  await expect(alarm(hospital)).toHaveCount(0);
}

async function describeCasualty({ page }, tag, age, sex) {
  await page.getByLabel("タッグ番号").fill(tag);
  await page.getByLabel("年齢").fill(age);
  await page.getByLabel(sex, { exact: true }).check();
}

async function register(device, tag, age, sex, colour) {
  await describeCasualty(device, tag, age, sex);
  await device.press(colour);
  await expect(device.main).toContainText(`を「${colour}」で受け付けました。`);
}

test("a drill runs from the first alarm, through a second poll, to the closing record", async ({
  demo,
  network,
  devices,
  dispatcher,
  hospital,
  listeningHospital,
}) => {
  test.slow();
  const desk = await dispatcher();
  const central = await listeningHospital(1);
  const others = [];
  for (const number of [2, 3, 4, 5, 6, 7]) others.push(await hospital(number));
  const [silent, city] = [others.pop(), others[0]];
  const commander = await devices.phone(demo);
  const crews = [];

  const offline = await devices.tablet(network);
  await offline.open("/demo/hospital/8");
  await offline.expectLive();
  offline.allowNetworkErrors();
  network.cut();

  await test.step("the dispatcher reviews the recipients and sends", async () => {
    await desk.link("多数傷病者事案").click();
    await expect(desk.main).toContainText("おおむね20人以上");
    await desk.fillIn({ 発生場所: "みどり駅前", 災害種別: "バスの横転", 傷病者数: "２５" });
    await desk.press("配信先を確認");
    await expect(desk.problem).toHaveText("実災害か訓練かを選んでください。");
    await desk.main.getByLabel("訓練", { exact: true }).check();
    await desk.main.getByLabel("みどり北部", { exact: true }).uncheck();
    await expect(desk.section("配信先")).toContainText("配信先 5施設");
    await desk.main.getByLabel("みどり北部", { exact: true }).check();
    await inspect(desk, "new-incident");
    await desk.press("配信先を確認");
    await expect(desk.dialog).toContainText("【訓練】8施設に配信しますか");
    await desk.press("配信する");
    await expect(totals(desk)).toContainText("未回答 8施設");
  });

  await test.step("the commander follows by a link", async () => {
    await desk.press("現場指揮用のリンク");
    await desk.press("リンクを発行");
    await commander.open(await desk.dialog.getByRole("link").getAttribute("href"));
    await desk.press("閉じる");
    await commander.expectLive();
    await expect(commander.main).toContainText(TITLE);
    await expect(commander.main.getByRole("button")).toHaveCount(0);
  });

  await test.step("音停止 quiets the alarm, and only 確認 tells the dispatcher", async () => {
    await expect(alarm(central)).toContainText(TITLE);
    await central.expectRinging();
    await inspect(central, "hospital-alarm");
    await central.press("音停止");
    await central.expectQuiet();
    await central.press("1人", alarm(central).getByRole("group", { name: "重症" }));
    await expect(tallyLine(desk, CENTRAL)).toContainText("重症 残り1／1");
    await expect(central.button("2人", alarm(central).getByRole("group", { name: "重症" }))).toBeDisabled();
    await expect(tallyLine(desk, CENTRAL)).toContainText("未確認");
    await central.press("確認", alarm(central));
    await expect(tallyLine(desk, CENTRAL)).not.toContainText("未確認");
    await central.press("5人", alarm(central).getByRole("group", { name: "中等症以下" }));
  });

  await test.step("five more answer, one by telephone, and one on its return", async () => {
    for (const other of others) await acknowledgeAndAnswer(other, other === city ? "2人" : "受入れ不能", "3人");
    await expect(totals(commander)).toContainText(/重症 残り3／3\s中等症以下 残り20／20\s未回答 2施設/);
    await expect(desk.link(`${SILENT}に電話`)).toHaveAttribute("href", hotlineOf(7));
    await inspect(commander, "commander");

    await desk.press("電話の回答を記録", tallyLine(desk, SILENT));
    await answer(desk, desk.dialog, "受入れ不能", "7人");
    await inspect(desk, "answer-by-telephone");
    await desk.press("閉じる");
    await expect(tallyLine(commander, SILENT)).toContainText("残り7／7（電話）");
    await expect(alarm(silent)).toContainText("中等症以下：残り7／7");

    await expect(alarm(offline)).toHaveCount(0);
    network.mend();
    await acknowledgeAndAnswer(offline, "1人", "2人");
    await expect(tallyLine(commander, OFFLINE)).toContainText("重症 残り1／1");
    await expect(totals(desk)).toContainText(/重症 残り4／4\s中等症以下 残り29／29\s未回答 0施設/);
    for (const done of [silent, offline, ...others.slice(1)]) await done.page.close();
  });

  await test.step("three crews join and register, one of them with no signal", async () => {
    for (const number of [1, 2, 3]) {
      const crew = await devices.phone(demo);
      await crew.open(`/demo/crew/${number}`);
      await crew.follow("多数傷病者事案が発生しています");
      await crew.press(`参加する：${TITLE}（みどり駅前）`);
      await expect(totals(desk)).toContainText(`参加 ${number}隊`);
      crews.push(crew);
    }
    const [first, second, third] = crews;
    await register(first, "１０１", "45", "男性", "赤");

    await describeCasualty(second, "102", "30", "女性");
    await second.press("START法で判定する");
    for (const finding of ["歩ける", "気道を確保しても呼吸がない", "気道を確保したときだけ呼吸がある"]) {
      await expect(second.dialog).toContainText(finding);
      await second.press("当てはまらない");
    }
    await expect(second.dialog).toContainText("呼吸数");
    await inspect(second, "start");
    await second.choose("当てはまる（赤）");
    await expect(casualty(desk, 102)).toContainText(/赤 No.102\s30歳 女性/);

    const regainSignal = await third.loseSignal();
    await register(third, "103", "8", "女性", "緑");
    await register(third, "101", "70", "男性", "黄");
    await expect(third.main).toContainText("未送信 2件");
    await inspect(third, "scene-unsent");
    await expect(casualty(desk, 103)).toHaveCount(0);
    await regainSignal();
    await expect(totals(commander)).toContainText(/赤 2（未割当2）\s黄 1（未割当1）\s緑 1（未割当1）/);
    await expect(third.section("未送信")).toBeHidden();
  });

  await test.step("a repeated tag is flagged, and re-triage keeps its history", async () => {
    const third = crews[2];
    await expect(casualty(desk, 101)).toContainText(["タッグ番号が重複しています", "タッグ番号が重複しています"]);
    await expect(casualty(third, 101)).toContainText("タッグ番号が重複しています");
    await third.press("区分・取消", casualty(third, 101));
    await third.choose("この登録を取り消す", "取り消す");
    await expect(casualty(desk, 101)).toHaveCount(1);
    await third.press("区分・取消", casualty(third, 103));
    await third.choose("黄");
    await expect(casualty(desk, 103)).toContainText(/\d\d:\d\d 緑→\d\d:\d\d 黄/);
  });

  await test.step("an assignment uses a place, and going over is deliberate and shown", async () => {
    const first = crews[0];
    await first.press("搬送先", casualty(first, 101));
    await first.choose(`${CENTRAL} 残り1／1`);
    await expect(tallyLine(desk, CENTRAL)).toContainText("重症 残り0／1");
    await inspect(first, "scene");
    await desk.press("搬送先", casualty(desk, 102));
    await desk.press(`${CENTRAL} 残り0／1`);
    await desk.press("超過して割り当てる");
    await expect(casualty(desk, 102)).toContainText("枠を超過");
    await expect(tallyLine(commander, CENTRAL)).toContainText("（1人超過）");
    await expect(commander.main).not.toContainText("No.10");
  });

  await test.step("the hospital marks an arrival and adds a walk-in", async () => {
    await central.link(/^多数傷病者/).click();
    await expect(casualty(central, 10)).toHaveCount(2);
    await central.press("到着", casualty(central, 101));
    await expect(casualty(crews[0], 101)).toContainText(/\d\d:\d\d 到着/);
    await central.main.getByText("直接来院した傷病者を追加").click();
    await register(central, "201", "52", "女性", "緑");
    await expect(casualty(desk, 201)).toContainText("直接来院");
    await expect(tallyLine(desk, CENTRAL)).toContainText("中等症以下 残り4／5");
    await inspect(central, "hospital-incident");
    await inspect(desk, "incident");
  });

  await test.step("an update and a second poll ring again, and replace the answers", async () => {
    await desk.press("続報を配信");
    await expect(desk.dialog.getByLabel("発生場所")).toHaveValue("みどり駅前");
    await desk.dialog.getByLabel("続報").fill("車内に要救助者あり");
    await desk.press("配信する");
    await expect(alarm(city)).toContainText("車内に要救助者あり");
    await desk.press("受入れ可能数を照会");
    await desk.press("照会する");
    await expect(commander.main).toContainText("2回目の照会");
    await expect(totals(commander)).toContainText("未回答 8施設");
    await expect(alarm(central)).toContainText("搬送中の1人のほかに");
    await central.expectRinging();
    await acknowledgeAndAnswer(central, "受入れ不能", "10人");
    await acknowledgeAndAnswer(city, "3人", "5人");
    await expect(totals(commander)).toContainText(/重症 残り3／3\s中等症以下 残り15／15\s未回答 6施設/);
    await desk.press("搬送先", casualty(desk, 103));
    await desk.press(`${CITY} 残り5／5`);
    await expect(tallyLine(commander, CITY)).toContainText("中等症以下 残り4／5");
  });

  await test.step("a revoked link shows nothing more", async () => {
    commander.allowStatus("40[134]");
    await desk.press("現場指揮用のリンク");
    await desk.press("無効にする");
    await expect(desk.dialog).toContainText("リンクを無効にしました。");
    await desk.press("閉じる");
    await expect(commander.problem).toContainText("このリンクは無効になりました。");
    await commander.reload();
    await expect(commander.title).toHaveText("表示できません");
  });

  await test.step("closing ends the capacities and leaves a record", async () => {
    await desk.press("事案を終了");
    await desk.press("終了する");
    await expect(totals(desk)).toContainText("受入れ枠は解除されました");
    await expect(central.main).toContainText(`${TITLE}（終了）`);
    await expect(crews[0].main).toContainText("現在、事案はありません。");

    await desk.follow("記録の印刷・CSV");
    await expect(desk.title).toHaveText("【訓練】多数傷病者事案の記録");
    await expect(desk.tableRows("傷病者")).toHaveCount(5);
    await expect(desk.tableRows("回答").filter({ hasText: "1回目" })).toHaveCount(16);
    await expect(desk.tableRows("回答").filter({ hasText: "2回目" })).toHaveCount(4);
    await expect(desk.tableRows("回答").filter({ hasText: SILENT })).toContainText(["電話", "電話"]);
    await inspect(desk, "record");
    expect((await desk.printedSheets())[0]).toEqual([210, 297]);

    const [download] = await Promise.all([desk.page.waitForEvent("download"), desk.link("CSVで書き出す").click()]);
    const lines = (await readFile(await download.path(), "utf8")).replaceAll('"', "").trim().split(/\r?\n/);
    expect(lines.slice(1)).toEqual([
      expect.stringMatching(`^訓練,101,赤,.*,男性,45,あおば第1救急隊,${CENTRAL},[^,]+,[^,]+,$`),
      expect.stringMatching(`^訓練,102,赤,.*,${CENTRAL},[^,]+,,枠を超過$`),
      expect.stringMatching(`^訓練,103,黄,.*緑 → .*黄,.*,${CITY},`),
      expect.stringMatching("^訓練,101,黄,.*,未定,,,取り消し$"),
      expect.stringMatching(`^訓練,201,緑,.*,${CENTRAL},.*,直接来院$`),
    ]);
  });
});
