import { BIRTH_SHOWN, CREW, HOSPITALS, OPEN_CASES, PATIENT } from "./support/demo.js";
import { SCENE, expect, test } from "./support/fixtures.js";

/** Each way that a moment from `since` until now reads in Japan, such as 12/20 09:05. */
function japanTimesSince(since) {
  const format = new Intl.DateTimeFormat("ja-JP", {
    timeZone: "Asia/Tokyo",
    month: "numeric",
    day: "numeric",
    hour: "2-digit",
    minute: "2-digit",
  });
  const moments = [Date.now()];
  for (let moment = since; moment < moments[0]; moment += 60_000) moments.push(moment);
  return new RegExp(moments.map((moment) => format.format(moment)).join("|"));
}

test("a crew registers a patient, three hospitals see it live, and one takes it", async ({ demo, devices, hospital }) => {
  const began = Date.now();
  const [crew, first] = [await devices.phone(demo), await devices.tablet(demo)];
  const [second, third] = [await hospital(2), await hospital(3)];
  const secondStayedLoaded = await second.watchForReload();

  await test.step("the phone scans the QR code", async () => {
    await first.open("/");
    await crew.open(await first.scan("救急隊のQRコード"));
    await expect(crew.masthead).toContainText(CREW.name);
    await expect(crew.masthead).toContainText(CREW.vehicle);
  });

  await test.step("the first hospital enrols a passkey, signs out, and signs in with one tap", async () => {
    await first.enrol("/demo/invitation/1");
    await first.signOut();
    await first.signIn();
    await expect(first.name).toHaveText(HOSPITALS[1]);
    await first.expectLive();
  });

  const number = await test.step("the crew enters, reviews and registers", async () => {
    await crew.fill(PATIENT);
    await crew.review();
    await expect(crew.fact("氏名")).toHaveText(PATIENT.name);
    await expect(crew.fact("位置情報")).toHaveText("取得済み");
    const number = await crew.submit();
    await expect(crew.recipients).toHaveCount(8);
    return number;
  });

  await test.step("it is on every list", async () => {
    for (const each of [first, second, third]) {
      await expect(each.listed).toHaveText([number, ...OPEN_CASES]);
      await expect(each.row(number)).toContainText(PATIENT.complaint);
    }
  });

  await test.step("the detail page has the findings, the time in Japan and the place", async () => {
    await first.openCase(number);
    await expect(first.fact("既往歴")).toHaveText(PATIENT.history);
    await expect(first.fact("意識")).toHaveText("JCS 10");
    await expect(first.fact("脈拍")).toContainText(PATIENT.pulse);
    await expect(first.fact("登録日時")).toHaveText(japanTimesSince(began));
    await expect(first.fact("出動場所")).toHaveText(/^山形県山形市.+ 付近$/);
    await first.showPanel("詳細・修正");
    await expect(first.link("地図で見る")).toHaveAttribute("href", new RegExp(`${SCENE.latitude},${SCENE.longitude}$`));
    await first.showPanel("概要");
    await expect(first.fact("氏名")).toBeHidden();
  });

  await test.step("hospitals answer from the list and the detail page, and change their minds", async () => {
    await second.answer("受入可", second.row(number));
    await expect(crew.answerOf(HOSPITALS[2])).toHaveText("受入可");
    await second.answer("受入不可", second.row(number));
    await second.giveReason("ベッド満床", second.row(number));
    await first.answer("受入不可");
    await first.giveReason("医師不在");
    await expect(crew.answerOf(HOSPITALS[1])).toHaveText("受入不可（医師不在）");
    await first.answer("受入可");

    await third.openCase(number);
    for (const each of [crew, first, third]) {
      await expect(each.answerOf(HOSPITALS[1])).toHaveText("受入可");
      await expect(each.answerOf(HOSPITALS[2])).toHaveText("受入不可（ベッド満床）");
      await expect(each.answerOf(HOSPITALS[3])).toHaveText("既読・未回答");
    }
  });

  await test.step("the first confirms and learns who the patient is; the others lose the case", async () => {
    await first.confirm();
    await expect(first.fact("氏名")).toHaveText(PATIENT.name);
    await expect(first.fact("生年月日")).toHaveText(BIRTH_SHOWN);
    await expect(crew.standing).toHaveText(`搬送先確定：${HOSPITALS[1]}`);
    await expect(second.listed).toHaveText(OPEN_CASES);
    third.allowStatus(409);
    await expect(third.problem).toHaveText("この患者は他院が受入確定しました。");
    await expect(third.main).not.toContainText(PATIENT.complaint);
  });

  await test.step("it moves to the holder's confirmed list", async () => {
    await first.showOpenCases();
    await expect(first.listed).toHaveText([number, ...OPEN_CASES]);
    await expect(first.listedUnder("coming")).toHaveText([number]);
    await first.showConfirmedCases();
    await expect(first.listed).toHaveText([number]);
  });

  await test.step("withdrawal returns it to everyone, and another takes it", async () => {
    await first.openCase(number);
    await first.withdraw();
    await expect(first.fact("氏名")).toBeHidden();
    await expect(second.listed).toHaveText([number, ...OPEN_CASES]);
    await first.showConfirmedCases();
    await expect(first.listed).toHaveCount(0);

    await third.confirm();
    await expect(third.fact("氏名")).toHaveText(PATIENT.name);
    await expect(crew.standing).toHaveText(`搬送先確定：${HOSPITALS[3]}`);
    await expect(crew.main).not.toContainText(HOSPITALS[1]);
  });

  expect(await secondStayedLoaded()).toBe(true);
});
