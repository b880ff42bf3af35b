import { expect, test } from "./support/fixtures.js";

const A4 = [210, 297];

test("each guide prints on one A4 page", async ({ admin }) => {
  for (const reader of ["救急隊", "医療機関"]) {
    await admin.open("/admin");
    await admin.goTo(`${reader}向けの使い方`);
    await expect(admin.title).toContainText(`${reader}向け`);
    expect(await admin.printedSheets(), reader).toEqual([A4]);
  }
});

test("the form and the sign-in page link to the privacy policy, as edited", async ({ admin, crew, demo, devices }) => {
  const wording = "患者情報は搬送先の調整にだけ使います。";
  await admin.goTo("プライバシーポリシー");
  await admin.save({ 本文: `# 利用目的\n${wording}` });

  await crew.fill({ complaint: "腹痛" });
  await crew.openMenu();
  await crew.follow("プライバシーポリシー");
  await expect(crew.main).toContainText(wording);
  await crew.page.goBack();
  await crew.expectFilled({ complaint: "腹痛" });

  const visitor = await devices.tablet(demo);
  await visitor.open("/login");
  await visitor.follow("プライバシーポリシー");
  await visitor.follow("みどり県のプライバシーポリシー");
  await expect(visitor.main).toContainText(wording);
});
