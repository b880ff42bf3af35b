import { execFile } from "node:child_process";
import { readFile, readdir } from "node:fs/promises";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "../support/fixtures.js";
import { binary } from "../support/hanso.js";
import { freePort } from "../support/port.js";
import { linkIn } from "../support/providers.js";

const execute = promisify(execFile);
const SCRIPT = fileURLToPath(new URL("../../scripts/package", import.meta.url));

test("the tarball runs outside the checkout, with nothing in its environment", async ({ hanso, devices }) => {
  const inFolder = { cwd: hanso.folder, env: { ...process.env, HANSO_BINARY: binary() } };
  const tarball = (await execute(SCRIPT, ["."], inFolder)).stdout.trim().split("\n").at(-1);
  expect(path.basename(tarball)).toMatch(/^hanso-\d+\.\d+\.\d+-\w+-linux\.tar\.gz$/);
  await execute("sha256sum", ["--check", `${tarball}.sha256`], inFolder);
  await execute("tar", ["-xzf", tarball], inFolder);
  const release = tarball.replace(/\.tar\.gz$/, "");
  const program = path.join(release, "hanso");

  await test.step("it has what the manual names", async () => {
    const manual = await Promise.all(["operations", "proxy"].map((page) => readFile(path.join(release, `docs/${page}.md`), "utf8")));
    const named = manual.join().match(/\bdeploy\/[\w/.-]*\w/g);
    const expected = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "THIRD-PARTY-LICENSES", ...named];
    expect(await readdir(release, { recursive: true })).toEqual(expect.arrayContaining(expected));
  });

  await test.step("the binary is stripped, and needs only the C library and libgcc", async () => {
    const { stdout } = await execute("objdump", ["--private-headers", "--syms", program]);
    expect(stdout).toContain("no symbols");
    const libraries = [...stdout.matchAll(/NEEDED +(\S+)/g)].map(([, name]) => name);
    expect(libraries).toContain("libc.so.6");
    expect(libraries.filter((name) => !/^(libc|libm|libgcc_s|ld-linux[\w-]*)\.so/.test(name))).toEqual([]);
  });

  await test.step("an administrator enrols, which takes a hydrated page", async () => {
    const port = await freePort();
    const bare = { program, wrapper: ["env", "-i"] };
    const { output } = await hanso.run(["init", "--listen", `127.0.0.1:${port}`], bare);
    const admin = await devices.office(await hanso.start(["serve"], { ...bare, port }));
    await admin.enrol(linkIn(output));
    await expect(admin.title).toHaveText("管理メニュー");
  });
});
