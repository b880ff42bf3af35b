import { expect } from "@playwright/test";
import { Device } from "./device.js";
import { observe } from "./keypad.js";

export const REQUESTS = {
  wasm: /\.wasm$/,
  register: /\/api\/v1\/crew\/register$/,
  step: /\/api\/v1\/crew\/step$/,
  casePhoto: /\/api\/v1\/crew\/case\/photos\//,
  draftPhoto: /\/api\/v1\/crew\/drafts\/.+\/photos\//,
  anyPhoto: /\/api\/v1\/crew\/.*photos\//,
};

const CHOICES = [
  ...["declared", "sex", "era", "complaint_chips", "history_chips", "family_told"],
  ...["onset_day", "daily_activity", "care_level", "residence", "companion", "treatment", "urgency"],
];
const MENUS = ["usual_hospital"];
const BIRTH = ["birth_year", "birth_month", "birth_day"];

/** A crew's phone. Fields go by their input names, and choices by their labels. */
export class Crew extends Device {
  field(name) {
    return this.page.locator(`#${name}`);
  }

  choice(name, label) {
    return this.page.locator(`[name="${name}"]`).and(this.page.getByLabel(label, { exact: true }));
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

  /** The urgency, category and flags at the foot. A tap shows the reasons and the next questions. */
  get judgement() {
    return this.page.locator(".judgement");
  }

  /** The urgency and its reasons. */
  get suggestion() {
    return this.page.locator(".suggestion");
  }

  /** The categories and flags, beneath the urgency. */
  get understood() {
    return this.page.locator(".understood");
  }

  get nextQuestions() {
    return this.page.getByRole("group", { name: "次に確かめること" }).getByRole("button");
  }

  /** The names of the inputs that are marked as read from the sentence. */
  async expectHeard(names) {
    const marked = () => this.page.locator("[data-heard]").evaluateAll((inputs) => inputs.map(({ name }) => name));
    await expect.poll(marked).toEqual(names);
  }

  /** Presses 登録 and returns what the phone sent. */
  async submitted() {
    const request = this.page.waitForRequest(REQUESTS.register);
    await this.submit();
    return (await request).postDataJSON().registration;
  }

  /** Ticks one of the protocol's findings. */
  async observe(group, finding) {
    await this.unfold("finding-search");
    await observe(this.page, group, finding);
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

  /** Taps through to one of the wizard's steps, or to a side page such as `step-1-name`. */
  async goTo(id) {
    if (await this.field(id).isVisible()) return;
    const link = this.page.locator(`a[href="#${id}"]`).filter({ visible: true }).first();
    const parent = id === "step-4-sending" ? "step-1-menu" : id.slice(0, "step-1".length);
    if (parent !== id && !(await link.isVisible())) await this.goTo(parent);
    await link.click();
    await expect(this.field(id)).toBeVisible();
  }

  /** Goes to the step that a control is on, and opens the folds that hide it. */
  async reveal(control) {
    const pane = await control.evaluate((element) => element.closest(".pane")?.id);
    if (pane) await this.goTo(pane);
    const closed = control.locator("xpath=ancestor::details[not(@open)]/summary");
    while (await closed.count()) await closed.first().click();
    return control;
  }

  async unfold(name) {
    await this.reveal(this.field(name));
  }

  async untick(name, label) {
    await (await this.reveal(this.choice(name, label))).uncheck();
  }

  async openMenu() {
    await this.goTo("step-1-menu");
  }

  async pair(code) {
    await (await this.reveal(this.page.getByLabel("登録コード", { exact: true }))).fill(code);
    await this.press("端末を登録");
  }

  async fill(patient) {
    for (const [name, value] of entriesOf(patient)) {
      const control = await this.reveal(CHOICES.includes(name) ? this.choice(name, value) : this.field(name));
      if (CHOICES.includes(name)) await control.check();
      else if (MENUS.includes(name)) await control.selectOption(value);
      else await control.fill(value);
    }
  }

  async expectFilled(patient) {
    for (const [name, value] of entriesOf(patient)) {
      if (CHOICES.includes(name)) await expect(this.choice(name, value)).toBeChecked();
      else await expect(this.field(name)).toHaveValue(value);
    }
  }

  async review() {
    await this.press("確認へ");
    await expect(this.title).toHaveText("入力内容の確認");
  }

  /** Presses 登録, and says that it is another patient if the phone asks. */
  async pressRegister() {
    await this.press("登録");
    const another = this.button("別の傷病者として登録");
    const movedOn = this.title.filter({ hasNotText: "入力内容の確認" });
    await expect(another.or(movedOn)).toBeVisible();
    if (await another.isVisible()) await another.click();
  }

  /** Presses 登録 and returns the patient number. */
  async submit() {
    await this.pressRegister();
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

  /** Taps CPA or 重篤, which leads straight to the review. */
  async declare(label) {
    await (await this.reveal(this.choice("declared", label))).tap();
    await expect(this.title).toHaveText("入力内容の確認");
  }

  /** Registers with no signal. */
  async queue(patient = {}) {
    await this.fill(patient);
    await this.review();
    await this.pressRegister();
    await expect(this.title).toHaveText("未送信");
  }

  /** Returns the function that brings the signal back. */
  async loseSignal() {
    this.allowNetworkErrors();
    // A proxy also stops the service worker's own requests.
    this.server.cut?.();
    await this.context.setOffline(true);
    return async () => {
      this.server.mend?.();
      await this.context.setOffline(false);
    };
  }

  async startAnother() {
    // It is in the … menu while a case goes on, and the page may still be loading that case.
    await expect(async () => {
      const another = this.button("別の患者を登録").last();
      if (!(await another.isVisible())) await this.button("そのほかの操作").click({ timeout: 2000 });
      await another.click({ timeout: 2000 });
    }).toPass({ timeout: 15_000 });
    await expect(this.title).toHaveText("患者情報の入力");
  }

  /** On the first step: the ways back to this phone's cases. */
  get ownCases() {
    return this.page.getByRole("navigation", { name: "この端末で登録した患者" }).getByRole("button");
  }

  async openOwnCase(text) {
    await this.ownCases.filter({ hasText: text }).click();
  }

  async openEndedCase(number) {
    await this.page.locator("summary", { hasText: "終了した患者" }).click();
    await this.main.getByRole("button", { name: number }).click();
  }

  /** Says what is still to be sent for the case that is open. */
  get unsentNote() {
    return this.main.locator(".unsent-note");
  }

  async expectAllSent() {
    await expect(this.unsentNote).toHaveText("");
  }

  /** Those behind 「ほかの5病院」 too. */
  get recipients() {
    return this.main.locator("li:has(.standing)");
  }

  get shownRecipients() {
    return this.recipients.filter({ visible: true });
  }

  /** The 受入可 that fills the top of the screen. */
  get yes() {
    return this.main.locator(".board > .yes");
  }

  get destination() {
    return this.main.locator(".destination");
  }

  /** What to read aloud, without what is folded away as seen. */
  get report() {
    return this.dialog.locator(".call-report > :not(details)");
  }

  async showAllHospitals() {
    await expect(this.recipients.first()).toBeVisible();
    const others = this.main.getByRole("button", { name: /^ほかの\d+病院$/, expanded: false });
    if (await others.isVisible()) await others.click();
  }

  /** Opens all that was entered, with its times and photos. */
  async showEntered() {
    await this.main.locator(".patient-line").click();
    await expect(this.dialog).toContainText("登録した内容");
  }

  async expectFitsScreen(state) {
    const overflow = () => this.page.evaluate(() => document.documentElement.scrollHeight - innerHeight);
    await expect.poll(overflow, `${state}: pixels below the screen`).toBeLessThanOrEqual(0);
  }

  hotline(hospital) {
    return this.link(`${hospital}に電話`);
  }

  /** Taps a hospital's hotline, without letting the browser dial. */
  async ring(hospital) {
    await this.page.evaluate(() => addEventListener("click", (event) => event.target.closest("[href^='tel:']") && event.preventDefault()));
    await this.showAllHospitals();
    await this.hotline(hospital).click();
    await expect(this.dialog).toContainText(`${hospital}への電話`);
  }

  /** Presses each button in turn, in the dialog that the one before opened. */
  async choose(...buttons) {
    for (const button of buttons) await this.press(button, this.dialog);
    await expect(this.dialog).toBeHidden();
  }

  async openRecordMenu() {
    await this.press("そのほかの操作");
  }

  async record(...buttons) {
    await this.openRecordMenu();
    await this.choose(...buttons);
  }

  async agreeWith(hospital) {
    await this.record("電話で合意した病院を記録", hospital);
  }

  async amend(changes, ...photos) {
    await this.press("修正");
    await this.fill(changes);
    if (photos.length) await this.choosePhotos(...photos);
    await expect(this.photos).toHaveCount(photos.length);
    await this.#sendAmendment();
  }

  async addVitals(vitals) {
    await this.press("バイタル");
    await this.fill(vitals);
    await this.#sendAmendment();
  }

  async #sendAmendment() {
    await this.press("送信");
    await this.registered();
  }

  question(text) {
    return this.section("病院からの質問").locator(".exchange").filter({ hasText: text });
  }

  /** Before a page is opened. Returns a function that gives the taps made, and each keyboard that was called up. */
  async countEffort() {
    await this.context.addInitScript(() => {
      window.effort = { taps: 0, keyboards: [] };
      addEventListener("pointerdown", () => window.effort.taps++, true);
      addEventListener("focusin", ({ target }) => {
        if (target.matches("textarea, input:not([type=radio], [type=checkbox], [type=file])")) {
          window.effort.keyboards.push(target.inputMode || "text");
        }
      });
    });
    return () => this.page.evaluate(() => window.effort);
  }

  /** The addresses that the service worker has kept. */
  keptFiles() {
    return this.page.evaluate(async () => {
      const kept = await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys()));
      return kept.flat().map(({ url }) => new URL(url).pathname);
    });
  }

  /** The page is kept last, after its files. */
  async expectInstalled() {
    await expect.poll(() => this.keptFiles()).toContain(new URL(this.page.url()).pathname);
  }

  /** Leaves the service worker's copies as the only ones. */
  async emptyBrowserCache() {
    await (await this.context.newCDPSession(this.page)).send("Network.clearBrowserCache");
  }

  /** All the text in the phone's storage, and how many photos it holds. */
  stored() {
    return this.page.evaluate(async () => {
      const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      let photos = 0;
      for (const { name } of await indexedDB.databases()) {
        const database = await result(indexedDB.open(name));
        for (const store of database.objectStoreNames) photos += await result(database.transaction(store).objectStore(store).count());
        database.close();
      }
      return { text: JSON.stringify([{ ...localStorage }, { ...sessionStorage }]), photos };
    });
  }

  /** Leaves records and one photo on the phone, as an earlier release would have. */
  async seedStorage(records, photoId) {
    await this.open("/privacy");
    await this.page.evaluate(
      async ([records, photoId]) => {
        for (const [key, record] of Object.entries(records)) localStorage.setItem(key, record);
        const canvas = new OffscreenCanvas(640, 480);
        canvas.getContext("2d").fillRect(0, 0, 640, 480);
        const jpeg = await (await canvas.convertToBlob({ type: "image/jpeg" })).arrayBuffer();
        const opening = indexedDB.open("hanso", 1);
        opening.onupgradeneeded = () => opening.result.createObjectStore("photos").put(jpeg, photoId);
        await new Promise((resolve) => (opening.onsuccess = resolve));
        opening.result.close();
      },
      [records, photoId],
    );
  }

  /** Reloads with the server's account of the cases edited, for a state that takes it half an hour to reach. */
  async reloadPretending(real, pretended) {
    // A screen that is not live could take the one poll, and a step sent again would bring the real account back.
    await this.expectLive();
    await this.expectAllSent();
    const mend = await this.failRequests(/\/api\/v1\/crew\/stream$/);
    const poll = /\/api\/v1\/crew\/cases$/;
    const edit = async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: (await response.text()).replaceAll(real, pretended) });
    };
    // Only the first poll is answered, so that no later one overwrites it.
    const mendPoll = await this.failRequests(poll);
    await this.context.route(poll, edit, { times: 1 });
    await this.reload();
    await expect(this.standing).toBeVisible();
    return () => Promise.all([mend(), mendPoll()]);
  }

  /** Closes the tab, and scans the QR code again or opens the address given. */
  async reopen(address = "/demo/crew") {
    const closing = this.page;
    this.page = await this.context.newPage();
    await closing.close();
    await this.open(address);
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
    await (await this.reveal(this.page.getByLabel("写真を選ぶ"))).setInputFiles(files);
  }

  async uploadPhotos(...files) {
    await this.choosePhotos(...files);
    await this.expectUploaded(files.length);
  }

  /** Opens the form and uploads with a clock that then stands a minute back, so the phone never sees its window close. */
  async uploadWithSlowClock(file) {
    const now = Date.now();
    await this.context.clock.setFixedTime(now);
    await this.open("/demo/crew");
    await this.uploadPhotos(file);
    // A slow commit can use up a short window before the reply is sent.
    await this.context.clock.setFixedTime(now - 60_000);
  }

  async expectUploaded(count) {
    await expect(this.photos.filter({ hasText: "アップロード済み" })).toHaveCount(count);
  }

  async leaveOutPhoto(index) {
    await (await this.reveal(this.photos.nth(index))).getByLabel("登録に含める").uncheck();
  }

  async holdBackPhoto(index) {
    await (await this.reveal(this.photos.nth(index))).getByLabel("確定まで隠す").check();
  }
}

function entriesOf(patient) {
  return Object.entries(patient).flatMap(([name, value]) =>
    name === "birth" ? BIRTH.map((part, index) => [part, value[index]]) : [[name, value]],
  );
}
