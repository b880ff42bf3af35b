// A real installation, set up as an operator would, for what the demo cannot show.

import { writeFile } from "node:fs/promises";
import path from "node:path";
import { expect } from "@playwright/test";
import { CrewApi, HospitalApi } from "./api.js";
import { CREW } from "./demo.js";
import { freePort } from "./port.js";
import { linkIn } from "./providers.js";

const LISTS = {
  hospitals: "医療機関名\nさくら市立病院\nかえで記念病院",
  crews: `救急隊名,消防本部,車両番号,電話番号\n${CREW.name},あおば市消防本部,1191,${CREW.phone}`,
  phones: "携帯電話番号,医療機関名\n09000000101,さくら市立病院\n09000000102,かえで記念病院",
};

/** One area, with a crew and two hospitals, each with a number for SMS. The first hospital is signed in. */
export async function install(hanso, devices, { flags, env }) {
  const port = await freePort();
  const run = async (...args) => {
    const { status, output } = await hanso.run([...args, "--listen", `127.0.0.1:${port}`], { env });
    expect(status, output).toBe(0);
    return output;
  };
  const invitation = linkIn(await run("init"));
  for (const [subject, list] of Object.entries(LISTS)) {
    await writeFile(path.join(hanso.folder, "list.csv"), list);
    await run("import", subject, "list.csv", "--area", "中央");
  }

  const server = await hanso.start(["serve", ...flags], { port, env });
  const [admin, ward] = [await devices.office(server), await devices.tablet(server)];
  await admin.enrol(invitation);
  await admin.create("医療機関ユーザー", { 表示名: "救急外来", ユーザー名: "sakura-er", 医療機関: "さくら" });
  await ward.enrol(linkIn(await run("invite", "sakura-er")));
  const token = (await admin.scanPrintedCard(CREW.name)).split("/").at(-1);
  const cookie = (await ward.context.cookies()).map(({ name, value }) => `${name}=${value}`).join("; ");
  await Promise.all([admin.page.close(), ward.page.close()]);
  return { server, crew: new CrewApi(server, token), hospital: new HospitalApi(server, cookie) };
}
