import { AREAS, BIRTH_SHOWN, PATIENT } from "./support/demo.js";
import { expect, test } from "./support/fixtures.js";
import { plainPhoto } from "./support/photos.js";

test("what is typed, ticked and chosen before the WASM arrives is registered", async ({ demo, devices }) => {
  const crew = await devices.phone(demo);
  const letWasmArrive = await crew.openBeforeWasm();
  await crew.fill(PATIENT);
  await crew.untick("areas", AREAS.north);
  await crew.choosePhotos(plainPhoto("red"));

  await letWasmArrive();
  await crew.expectFilled(PATIENT);
  await expect(crew.ageEcho).toContainText(BIRTH_SHOWN);
  await crew.expectUploaded(1);
  await crew.register();
  await crew.showEntered();
  await expect(crew.fact("氏名")).toHaveText(PATIENT.name);
  await expect(crew.fact("意識")).toHaveText("JCS 10");
  await expect(crew.recipients).toHaveCount(5);
  await expect(crew.main).toContainText("写真 1枚");
});

test("errors are summarised with focus, link to their fields, and keep what was typed", async ({ crew }) => {
  const typed = { name: PATIENT.name, birth: ["25", "2", "30"], gcs: "556", spo2: "140" };
  const errors = { birth_year: /生年月日が存在しない日付/, gcs: /GCSはE（1〜4）/, spo2: /SpO2は0〜100/ };
  await crew.fill(typed);
  await crew.goTo("step-4");
  await crew.press("確認へ");

  await expect(crew.errorSummary).toBeFocused();
  await expect(crew.errorLinks).toHaveText(Object.values(errors));
  for (const [field, message] of Object.entries(errors)) {
    const link = crew.errorLinks.filter({ hasText: message });
    await link.click();
    await expect(crew.field(field)).toBeFocused();
    await expect(crew.field(field)).toBeInViewport();
    await expect(crew.errorBeside(field)).toHaveText(await link.textContent());
  }
  await crew.expectFilled(typed);

  await crew.fill({ birth: ["25", "2", "28"], gcs: "456", spo2: "100", pulse: "0" });
  await crew.review();
  await expect(crew.fact("意識")).toHaveText("GCS 15（E4V5M6）");
  await expect(crew.fact("脈拍")).toHaveText(/^0\D/);
});

test("the phone number defaults to the crew's, must be registered, and + skips it", async ({ crew }) => {
  await crew.review();
  await expect(crew.fact("SMS")).toHaveText("090-****-**01");
  await crew.press("前へ");

  crew.allowStatus(422);
  await crew.fill({ phone: "090-0000-0099" });
  await crew.press("確認へ");
  await expect(crew.errorSummary).toBeFocused();
  await expect(crew.errorBeside("phone")).toContainText("この電話番号は登録されていません");

  await crew.fill({ phone: "０９０－００００－０００１" });
  await crew.review();
  await expect(crew.fact("SMS")).toHaveText(/^090-?0000-?0001$/);
  await crew.press("前へ");

  await crew.fill({ phone: "+" });
  await crew.review();
  await expect(crew.fact("SMS")).toHaveText("受け取らない");
  await crew.submit();
});

test("前へ, the back button and a reload keep everything", async ({ crew }) => {
  await crew.fill(PATIENT);
  await crew.untick("areas", AREAS.north);
  await crew.uploadPhotos(plainPhoto("red"));
  await crew.holdBackPhoto(0);

  for (const goBack of [() => crew.page.goBack(), () => crew.press("前へ")]) {
    await crew.review();
    await crew.reload();
    await expect(crew.title).toHaveText("入力内容の確認");
    await expect(crew.fact("通知先")).toHaveText(AREAS.central);
    await expect(crew.reviewedPhotos).toHaveText(["確定まで隠す"]);
    await goBack();
    await expect(crew.title).toHaveText("患者情報の入力");
    await crew.reload();
    await crew.expectFilled(PATIENT);
    await expect(crew.choice("areas", AREAS.north)).not.toBeChecked();
    await crew.expectUploaded(1);
  }
});

test("dates are read in either calendar, and numbers in either width", async ({ crew }) => {
  await crew.fill({ era: "西暦", birth: ["１９５０", "３", "４"] });
  await expect(crew.ageEcho).toHaveText(new RegExp(`^\\d+歳\\s${BIRTH_SHOWN}$`));

  await crew.fill({ era: "昭和", birth: ["64", "1", "8"] });
  await crew.press("確認へ");
  await expect(crew.errorBeside("birth_year")).toContainText("この日は平成元年1月8日");

  await crew.fill({ era: "平成", birth: ["元", "１", "８"], pulse: "８８", temperature: "３６．５" });
  await crew.register();
  await crew.showEntered();
  await expect(crew.fact("生年月日")).toHaveText("平成元年1月8日（1989年）");
  await expect(crew.fact("脈拍")).toContainText("88");
  await expect(crew.fact("体温")).toContainText("36.5");
});

test("a patient of whom nothing is known is registered with no typing and no GPS", async ({ demo, devices, hospital }) => {
  const crew = await devices.phone(demo, { permissions: [] });
  await crew.open("/demo/crew");
  const number = await crew.register();

  const ward = await hospital(1);
  await ward.openCase(number);
  await expect(ward.fact("年齢・性別")).toHaveText("年齢不明 性別不明");
  await expect(ward.fact("出動場所")).toHaveText("位置情報なし");
  await ward.confirm();
  await expect(ward.fact("氏名")).toHaveText("未入力");
});

test("the next patient starts from an empty form", async ({ crew }) => {
  await crew.uploadPhotos(plainPhoto("red"));
  const first = await crew.register(PATIENT);
  await crew.startAnother();
  await crew.expectFilled({ name: "", complaint: "", pulse: "" });
  await expect(crew.photos).toHaveCount(0);
  expect(await crew.register()).not.toBe(first);
});
