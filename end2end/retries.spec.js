import { REQUESTS } from "./support/crew.js";
import { OPEN_CASES, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { REQUESTS as HOSPITAL_REQUESTS } from "./support/hospital.js";

test.describe("one case is made", () => {
  test.beforeEach(async ({ crew }) => {
    await crew.fill({ complaint: PATIENT.complaint });
    await crew.review();
  });

  test("when 登録 is pressed twice", async ({ crew, hospital }) => {
    // Both presses land before the button can be drawn as disabled.
    await crew.button("登録").evaluate((button) => [button.click(), button.click()]);
    const number = await crew.registered();
    await expect((await hospital(1)).listed).toHaveText([number, ...OPEN_CASES]);
  });

  test("when the reply is lost after the server has committed", async ({ crew, hospital }) => {
    const lost = await crew.loseNextReply(REQUESTS.register);
    const number = await crew.submit();
    expect(lost.status).toBe(200);
    await expect((await hospital(1)).listed).toHaveText([number, ...OPEN_CASES]);
  });

  test("when there is no signal until after the page is reopened", async ({ crew, hospital }) => {
    const ward = await hospital(1);
    const mend = await crew.failRequests(REQUESTS.register);
    await crew.press("登録");
    await expect(crew.title).toHaveText("未送信");
    await expect(crew.link("に電話").first()).toHaveAttribute("href", /^tel:\d+$/);

    await crew.reload();
    await mend();
    await expect(ward.listed).toHaveText([await crew.registered(), ...OPEN_CASES]);
  });
});

test("a crew's step whose reply is lost is sent again and recorded once", async ({ crew, hospital }) => {
  const ward = await hospital(1);
  await ward.openCase(await crew.register({ pulse: "80" }));
  const lost = await crew.loseNextReply(REQUESTS.step);
  await crew.addVitals({ pulse: "96" });
  await expect.poll(() => lost.status).toBe(200);
  // Steps go in order, so any repeat of the first comes before this.
  await crew.addVitals({ pulse: "104" });
  await crew.expectAllSent();
  await expect.poll(() => ward.trendOf("脈拍")).toEqual(["80", "96", "104"]);
  await expect(crew.problem).toBeHidden();
  await expect(crew.banner).toHaveCount(0);
});

test("a confirmation whose reply is lost still shows as confirmed", async ({ hospital }) => {
  const ward = await hospital(1);
  await ward.openCase(OPEN_CASES[0]);
  const lost = await ward.loseNextReply(HOSPITAL_REQUESTS.step);
  await ward.confirm();
  await expect(ward.button("受入確定の取り下げ")).toBeEnabled();
  expect(lost.status).toBe(200);
  await expect(ward.problem).toBeHidden();
});
