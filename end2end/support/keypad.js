// The vital signs pad and the findings step. Each function takes a page that is already showing them.

/** Text inputs, which `fill` and `toHaveValue` work on. JCS is one of them, and the scale follows by itself. */
export const TILES = ["jcs", "breathing", "pulse", "systolic", "diastolic", "spo2", "temperature", "oxygen", "spo2_on_oxygen", "gcs"];

/** A key of the set that is showing: a digit, a JCS level, 消す or 次の欄. */
export function key(page, label) {
  return page.locator(".pad-keys").getByRole("button", { name: label, exact: true });
}

/** Taps each digit in turn. */
export async function tapDigits(page, digits) {
  for (const digit of digits) await key(page, digit).tap();
}

/** 整, 不整 or 未確認. */
export async function chooseRhythm(page, label) {
  await page.getByRole("button", { name: "整・不整" }).click();
  await page.locator("#rhythm").getByLabel(label, { exact: true }).check();
}

/** The arrow on an abnormal value. */
export function mark(page, name) {
  return page.locator(`#${name}-mark`);
}

export function findingSearch(page) {
  return page.getByRole("searchbox", { name: "所見を検索" });
}

/** Ticks one of the protocol's findings, by searching for it. `group` is part of its group's title. */
export async function observe(page, group, finding) {
  await findingSearch(page).fill(`${group} ${finding}`);
  const found = page.getByRole("group", { name: "検索結果" });
  // An answer in a group that takes only one is shown after the group's title.
  const toggle = found.getByLabel(finding, { exact: true }).or(found.getByLabel(`：${finding}`));
  await toggle.check();
  await findingSearch(page).fill("");
}
