import { expect, test } from "./support/fixtures.js";
import { plainPhoto } from "./support/photos.js";
import { picture, split } from "./support/qr-picture.js";

const READER = /\/(medicine-qr\.js|qr\.js|qr_bg\.wasm)$/;
const MEDICINES = "プラザキサカプセル110mg、アムロジピン錠5mg";

function notebook(daysAgo = 3) {
  const dispensed = new Date(Date.now() - daysAgo * 86_400_000).toISOString().slice(0, 10).replaceAll("-", "");
  const records = ["JAHISTC08,1", "1,髙橋 花子,2,S180304", "2,1,卵,1", `5,${dispensed},1`, "51,あおば市民病院,06,1,0000002,1"];
  return split([...records, "201,1,ｱﾑﾛｼﾞﾋﾟﾝ錠5mg,1,錠,1,,1", "201,1,ﾌﾟﾗｻﾞｷｻｶﾌﾟｾﾙ110mg,2,Ｃ,1,,1"].join("\r\n"), 3);
}

async function show(crew, file) {
  const camera = crew.dialog.getByLabel("QRを撮影");
  await expect(camera).toBeEnabled();
  await camera.setInputFiles(file);
}

const warnings = (crew) => crew.dialog.getByRole("alert");

test("a split code is read in any order, fills the form and raises its flag", async ({ crew }) => {
  const [first, second, third] = notebook();
  await crew.press("お薬QR");
  await show(crew, picture(third));
  await expect(warnings(crew)).toHaveText([/3個に分かれたQRコードの1・2個目がまだです/]);
  await show(crew, plainPhoto("red"));
  await expect(warnings(crew)).toHaveText([/QRコードが見つからない/, /1・2個目がまだです/]);
  await show(crew, { name: "broken.png", mimeType: "image/png", buffer: Buffer.from("not a picture") });
  await expect(warnings(crew)).toHaveText([/読み込めない写真/, /1・2個目がまだです/]);
  await expect(crew.button("この内容を入力")).toHaveCount(0);

  await show(crew, picture(second, third, first));
  await expect(crew.dialog).toContainText("昭和18年3月4日");
  await expect(warnings(crew)).toHaveCount(0);
  await crew.press("この内容を入力");
  await crew.expectFilled({ name: "髙橋 花子", sex: "女性", birth_year: "18", medicines: MEDICINES, allergies: "卵" });
  await expect(crew.field("usual_hospital")).toHaveValue("あおば市民病院");
  await expect(crew.page.getByText("抗凝固薬").filter({ visible: true }).first()).toBeVisible();

  // Nothing is left over for the next patient.
  await crew.press("お薬QR");
  await show(crew, picture(first));
  await expect(warnings(crew)).toHaveText([/2・3個目がまだです/]);
});

test("another patient's old notebook warns, and overwrites nothing", async ({ crew }) => {
  await crew.fill({ sex: "男性" });
  await crew.press("お薬QR");
  await show(crew, picture(...notebook(400)));
  await expect(warnings(crew)).toHaveText([/別の人のものかもしれません。入力済みの性別（男性）と違います/, /古い情報です/]);
  await expect(crew.button("この内容を入力")).toHaveCount(0);
  await crew.press("本人のものと確認して入力");
  await expect(crew.field("medicines")).toHaveValue(/^プラザキサカプセル110mg（\d+年\d+月）、/);
  await crew.expectFilled({ sex: "男性" });
});

test("the reader is fetched on first use, and then works offline, even after an upgrade", async ({ network, devices }) => {
  const crew = await devices.phone(network);
  const kept = async () => (await crew.keptFiles()).filter((path) => READER.test(path));
  await crew.open("/demo/crew");
  await crew.expectInstalled();
  expect(network.carried.filter(({ path }) => READER.test(path))).toEqual([]);

  const restoreSignal = await crew.loseSignal();
  await crew.press("お薬QR");
  await expect(warnings(crew)).toHaveText([/初回は通信が必要です/]);
  await restoreSignal();
  await show(crew, picture(...notebook()));
  await expect(crew.dialog).toContainText("髙橋 花子");
  await expect.poll(kept).toHaveLength(3);

  const release = network.changeRelease();
  await crew.reload();
  await expect.poll(async () => (await kept()).map((path) => path.startsWith(release))).toEqual([true, true, true]);
  await crew.emptyBrowserCache();
  await crew.loseSignal();
  await crew.reload();
  await crew.press("お薬QR");
  await show(crew, picture(...notebook()));
  await crew.press("この内容を入力");
  await crew.expectFilled({ medicines: MEDICINES });
});
