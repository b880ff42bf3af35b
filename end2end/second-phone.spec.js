import { CREW, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";

async function anotherPhone(devices, demo) {
  const phone = await devices.phone(demo);
  await phone.open("/demo/crew");
  await phone.page.locator("a[href='#step-1-menu']").first().click();
  return phone;
}

function unfold(phone, title) {
  return phone.page.locator("summary", { hasText: title }).click();
}

test("a partner joins with a code, even if the reply is lost, and both phones stay live", async ({ crew, demo, devices, hospital }) => {
  const number = await crew.register(PATIENT);
  await crew.press("そのほかの操作");
  await crew.press("別の端末でも開く");
  const code = crew.page.locator(".join-code");
  await expect(code).toHaveText(/^\d{4} \d{4}$/);

  const partner = await anotherPhone(devices, demo);
  await unfold(partner, "別の端末の患者を開く");
  partner.allowStatus(403);
  await partner.press("隊の患者から選ぶ");
  await expect(partner.page.getByRole("alert").filter({ hasText: "登録されていません" })).toBeVisible();

  await partner.page.getByLabel("参加コード", { exact: true }).fill(await code.textContent());
  await partner.loseNextReply(/\/api\/v1\/crew\/join$/);
  await partner.press("コードで開く");
  await expect(partner.page.getByRole("alert").filter({ hasText: "通信できませんでした" })).toBeVisible();
  await partner.press("コードで開く");
  await expect(partner.caseNumber).toHaveText(number);
  await crew.press("閉じる");

  const ward = await hospital(1);
  await ward.openCase(number);
  await ward.confirm();
  for (const phone of [crew, partner]) {
    await expect(phone.destination).toBeVisible();
    await phone.expectLive();
  }
});

test("a phone paired on the spot takes over, and the first says so", async ({ crew, demo, devices }) => {
  const number = await crew.register(PATIENT);
  const [spare, desk] = [await anotherPhone(devices, demo), await devices.tablet(demo)];
  await desk.open("/demo/dispatch");
  await desk.follow("隊の端末");
  await desk.send("登録コードを発行", desk.tableRows("救急隊").filter({ hasText: CREW.name }));
  await unfold(spare, "この端末を隊に登録");
  await spare.lineBox("登録コード").fill(await desk.page.locator("#pairing-code").textContent());
  await spare.press("端末を登録");
  await expect(spare.main).toContainText("この端末に届きます。");

  crew.allowStatus(403);
  await unfold(spare, "別の端末の患者を開く");
  await spare.page.getByLabel("この端末に引き継ぐ").check();
  await spare.press("隊の患者から選ぶ");
  await spare.page.getByRole("button", { name: number }).click();
  await expect(spare.caseNumber).toHaveText(number);
  await spare.reload();
  await spare.expectLive();

  await expect(crew.banner).toContainText(`${number}：別の端末に引き継がれました`);
  await expect(crew.linkStatus).toHaveText("この画面はもう更新されません。");
  await expect(crew.recipients).toHaveCount(0);
});
