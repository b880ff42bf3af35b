import { expect } from "@playwright/test";
import { Device } from "./device.js";

export const REQUESTS = {
  wasm: /\.wasm$/,
  register: /\/api\/v1\/crew\/register$/,
  draftPhoto: /\/api\/v1\/crew\/drafts\/.+\/photos\//,
  anyPhoto: /\/api\/v1\/crew\/.*photos\//,
};

const CHOICES = ["sex", "era", "scale", "jcs"];
const BIRTH = ["birth_year", "birth_month", "birth_day"];
const VITALS = ["scale", "jcs", "gcs", "breathing", "pulse", "systolic", "diastolic", "spo2", "temperature"];

/** A crew's phone. Fields go by their input names, and choices by their labels. */
export class Crew extends Device {
  field(name) {
    return this.page.locator(`#${name}`);
  }

  choice(name, label) {
    return this.field(name).getByLabel(label, { exact: true });
  }

  errorBeside(name) {
    return this.page.locator(`#${name}-error`);
  }

  get errorSummary() {
    return this.page.locator("#error-summary");
  }

  get errorLinks() {
    return this.errorSummary.getByRole("link");
  }

  get ageEcho() {
    return this.page.locator(".birth output");
  }

  get countdown() {
    return this.page.getByRole("timer").filter({ visible: true });
  }

  get masthead() {
    return this.page.getByRole("banner");
  }

  get caseNumber() {
    return this.main.locator(".number.large");
  }

  async toggleVitals() {
    await this.page.locator("summary", { hasText: "バイタルサイン" }).click();
  }

  async fill(patient) {
    for (const [name, value] of entriesOf(patient)) {
      if (VITALS.includes(name) && !(await this.field("pulse").isVisible())) await this.toggleVitals();
      if (CHOICES.includes(name)) await this.choice(name, value).check();
      else await this.field(name).fill(value);
    }
  }

  async expectFilled(patient) {
    for (const [name, value] of entriesOf(patient)) {
      if (CHOICES.includes(name)) await expect(this.choice(name, value)).toBeChecked();
      else await expect(this.field(name)).toHaveValue(value);
    }
  }

  async review() {
    await this.press("次へ");
    await expect(this.title).toHaveText("入力内容の確認");
  }

  /** Presses 登録 and returns the patient number. */
  async submit() {
    await this.press("登録");
    return this.registered();
  }

  async registered() {
    await expect(this.title).toHaveText("登録しました");
    await expect(this.caseNumber).toHaveText(/^PA-\d{6}$/);
    return this.caseNumber.textContent();
  }

  async register(patient = {}) {
    await this.fill(patient);
    await this.review();
    return this.submit();
  }

  /** Closes the tab and scans the QR code again. */
  async reopen() {
    const closing = this.page;
    this.page = await this.context.newPage();
    await closing.close();
    await this.open("/demo/crew");
  }

  /** Opens the form with the WASM held back. Returns the function that lets it arrive. */
  async openBeforeWasm() {
    const release = await this.holdRequests(REQUESTS.wasm);
    await this.page.goto(this.server.url("/demo/crew"), { waitUntil: "commit" });
    await expect(this.button("準備中…")).toBeDisabled();
    return async () => {
      release();
      await this.ready();
    };
  }

  /** The photos on the form. */
  get photos() {
    return this.page.locator(".picked > li");
  }

  get reviewedPhotos() {
    return this.page.locator(".thumbnails > li");
  }

  async choosePhotos(...files) {
    await this.page.getByLabel("写真を選ぶ").setInputFiles(files);
  }

  async uploadPhotos(...files) {
    await this.choosePhotos(...files);
    await this.expectUploaded(files.length);
  }

  async expectUploaded(count) {
    await expect(this.photos.filter({ hasText: "アップロード済み" })).toHaveCount(count);
  }

  async leaveOutPhoto(index) {
    await this.photos.nth(index).getByLabel("登録に含める").uncheck();
  }

  async holdBackPhoto(index) {
    await this.photos.nth(index).getByLabel("確定まで隠す").check();
  }
}

function entriesOf(patient) {
  return Object.entries(patient).flatMap(([name, value]) =>
    name === "birth" ? BIRTH.map((part, index) => [part, value[index]]) : [[name, value]],
  );
}
