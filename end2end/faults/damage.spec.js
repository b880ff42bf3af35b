import path from "node:path";
import { expect, openDrill, test } from "../dispatch-support.js";
import { OPEN_CASES } from "../support/demo.js";
import { expectSoundScreen } from "../support/inspect.js";
import { Sqlite } from "../support/sqlite.js";

const databaseOf = (hanso) => new Sqlite(path.join(hanso.folder, "demo", "hanso.db"));

test("a damaged case is named on each list, and the list stays live", async ({ hanso, crew, hospital, dispatcher }) => {
  const [damaged, ...whole] = OPEN_CASES;
  const id = Number(damaged.slice("PA-".length));
  await databaseOf(hanso).query(`UPDATE cases SET sealed_content = substr(sealed_content, 1, 40) WHERE id = ${id}`);

  const [ward, desk] = [await hospital(1), await dispatcher()];
  const warning = new RegExp(`^${damaged}（.+救急隊）は、記録が壊れているため表示できません。.*電話`);
  for (const [name, device] of Object.entries({ ward, desk })) {
    await expect(device.page.getByRole("banner").getByRole("alert")).toHaveText(warning);
    await expectSoundScreen(device, `a damaged case on the ${name}`);
  }

  const number = await crew.register();
  await expect(ward.listed).toHaveText([number, ...whole]);
  await expect(desk.main).toContainText(number);
});

test("a damaged incident is not dropped in silence", async ({ hanso, hospital, dispatcher }) => {
  await openDrill(await dispatcher(), "火災");
  await databaseOf(hanso).query("UPDATE incidents SET sealed_content = substr(sealed_content, 1, 40)");

  for (const [name, device] of Object.entries({ ward: await hospital(1), desk: await dispatcher() })) {
    await expect(device.page.getByRole("banner").getByRole("alert")).toContainText("表示できない多数傷病者事案があります");
    await expectSoundScreen(device, `a damaged incident on the ${name}`);
  }
});
