import { expect } from "@playwright/test";
import { AuthenticatorApp } from "./authenticator.js";
import { Device } from "./device.js";

export const REQUESTS = {
  /** The stream, and the poll that stands in for it. */
  updates: /\/api\/v1\/hospital\/(stream\?pauses|desk)$/,
  step: /\/api\/v1\/hospital\/step$/,
  mute: /\/api\/v1\/hospital\/mute$/,
};

/** A selector engine: the patient numbers on the screen, newest first, whichever group each is in. */
export const byNumber = () => ({
  queryAll: (root, css) => [...root.querySelectorAll(css)].sort((a, b) => b.textContent.localeCompare(a.textContent)),
  query(root, css) {
    return this.queryAll(root, css)[0] ?? null;
  },
});

/** A hospital's tablet, or anyone else's who signs in. */
export class Hospital extends Device {
  /** Gives the device a passkey store whose user always passes verification. */
  async addAuthenticator() {
    const session = await this.context.newCDPSession(this.page);
    await session.send("WebAuthn.enable");
    await session.send("WebAuthn.addVirtualAuthenticator", {
      options: { protocol: "ctap2", transport: "internal", hasResidentKey: true, hasUserVerification: true, isUserVerified: true },
    });
  }

  /** Returns the invitation's own address. */
  async enrol(invitation) {
    await this.addAuthenticator();
    await this.open(invitation);
    const address = this.page.url();
    await this.#leaveBy("パスキーを登録");
    return address;
  }

  async signIn() {
    await this.#leaveBy("パスキーでログイン");
  }

  async signOut() {
    await this.open("/account");
    await this.#leaveBy("ログアウト");
  }

  /** Returns the address in the QR code. */
  async inviteAnotherDevice() {
    await this.open("/account");
    await this.#leaveBy("別の端末を追加");
    return this.scan("招待のQRコード");
  }

  /** From an invitation. Returns the app that scanned the QR code, and the recovery codes. */
  async setPassword(invitation, password) {
    await this.open(invitation);
    await this.follow("パスワードを設定");
    const app = new AuthenticatorApp(await this.scan("認証アプリ用のQRコード"));
    await this.fillIn({ 新しいパスワード: password, 確認コード: app.nextCode() });
    await this.send("設定する");
    await expect(this.title).toHaveText("回復コード");
    return { app, recoveryCodes: await this.main.getByRole("listitem").allTextContents() };
  }

  async signInWithPassword(login, password, code) {
    await this.open("/login");
    await this.follow("パスワードでログイン");
    await this.fillIn({ ユーザー名: login, パスワード: password, 確認コード: code });
    await this.send("ログイン");
  }

  /** From the page for signing in with a password. */
  async requestReset(login) {
    await this.follow("パスワードを忘れたとき");
    await this.fillIn({ ユーザー名: login });
    await this.send("メールを送る");
  }

  async resetPassword(password, code) {
    await this.fillIn({ 新しいパスワード: password, 確認コード: code });
    await this.send("再設定する");
  }

  /** On the account page. */
  get passkeys() {
    return this.tableRows("パスキー");
  }

  get signedInDevices() {
    return this.tableRows("端末");
  }

  get #noticesButton() {
    return this.page.getByRole("banner").getByRole("button", { name: /^お知らせ/ });
  }

  get unreadCount() {
    return this.#noticesButton.locator(".count");
  }

  /** Opens the notices, and returns them. */
  async showNotices() {
    await this.#noticesButton.click();
    return this.dialog.getByRole("listitem");
  }

  get idleNotice() {
    return this.main.getByText("しばらく操作がないため");
  }

  async #leaveBy(button) {
    const from = this.page.url();
    await this.press(button);
    await this.page.waitForURL((url) => url.href !== from);
    await this.ready();
  }

  get name() {
    return this.page.locator(".masthead-name");
  }

  /** How many cases await this hospital's answer. */
  get waitingCount() {
    return this.#tab("一覧").locator(".count");
  }

  #tab(name) {
    return this.page.getByRole("navigation", { name: "メニュー" }).getByRole("link", { name });
  }

  /** Opens the menu, and returns one of its links. */
  async menuLink(name) {
    await this.press("メニュー");
    return this.dialog.getByRole("link", { name });
  }

  /** Follows a link that opens another tab, and moves the device to it. */
  async followToTab(link) {
    [this.page] = await Promise.all([this.context.waitForEvent("page"), link.click()]);
    await this.ready();
  }

  async showOpenCases() {
    await this.#tab("一覧").click();
    await expect(this.title).toHaveText("救急患者の一覧");
  }

  async showConfirmedCases() {
    await (await this.menuLink("自院で確定した患者")).click();
    await expect(this.title).toHaveText("自院が受入確定した患者");
    await expect(this.dialog).toBeHidden();
  }

  async search(text) {
    const form = this.page.getByRole("search");
    await form.getByLabel("患者番号").fill(text);
    await this.press("検索", form);
    await expect(this.title).toHaveText("検索結果");
  }

  /** The patient numbers in the list, newest first. `listedUnder` gives the order on the screen. */
  get listed() {
    return this.main.locator("by-number=[data-case] .number");
  }

  /** The patient numbers in one group, from the top: waiting, coming, answered, others or finished. */
  listedUnder(group) {
    return this.main.locator(`[data-case][data-group="${group}"] .number`);
  }

  row(number) {
    return this.main.locator(`[data-case="${number}"]`);
  }

  async openCase(number) {
    await this.row(number).getByRole("link").click();
    await expect(this.title).toHaveText(number);
    await expect(this.standing).toBeVisible();
  }

  /** Shows one part of the open case, such as 院内メモ, and returns it. */
  async showPanel(name) {
    await this.main
      .getByRole("group", { name: "表示する内容" })
      .getByRole("button", { name: new RegExp(`^${name}`) })
      .click();
    const panel = this.main.getByRole("group", { name, exact: true });
    await expect(panel).toBeVisible();
    return panel;
  }

  /** Also the heading's age and complaint, and the latest vital signs, in whichever panel is showing or not. */
  fact(label) {
    return super.fact(label).or(this.main.locator(`[data-fact="${label}"]`));
  }

  get recipients() {
    return this.main.locator("li:has(.standing)");
  }

  /** Goes straight to a case's address. */
  openAddressOf(number) {
    return this.open(`/hospital/cases/${number}`);
  }

  /** Answers on the detail page, or in the row given. */
  async answer(label, within = this.main) {
    await this.press(label, within);
    await expect(this.button(label, within)).toHaveAttribute("aria-pressed", "true");
    // The stream can bring the answer before the reply does, and no other step is taken until then.
    await expect(this.button(label, within)).toBeEnabled();
  }

  async giveReason(reason, within = this.main) {
    await within.getByRole("button", { name: /^理由/ }).click();
    await this.press(reason, this.dialog);
    await expect(this.button(`理由：${reason}`, within)).toBeVisible();
  }

  /** After a yes: a stock phrase, or else typed. */
  async instruct(text) {
    await this.main.getByRole("button", { name: /^(条件・指示を添える|指示：)/ }).click();
    await expect(this.dialog).toBeVisible();
    if (await this.button(text, this.dialog).isVisible()) await this.press(text, this.dialog);
    else {
      await this.lineBox("条件・指示").fill(text);
      await this.press("伝える", this.dialog);
    }
    await expect(this.button(`指示：${text}`)).toBeVisible();
  }

  /** Two taps, and nothing to close. */
  async confirm() {
    await this.press("受入確定");
    await this.press("救急隊と電話し受入確定", this.dialog);
    await expect(this.standing).toHaveText("受入確定");
    await expect(this.dialog).toBeHidden();
  }

  async withdraw() {
    await this.press("受入確定の取り下げ");
    await this.press("受入確定を取り下げる", this.dialog);
    await expect(this.button("受入確定")).toBeVisible();
  }

  get thumbnails() {
    return this.main.getByRole("img", { name: /を拡大$/ });
  }

  get enlargedPhoto() {
    return this.dialog.getByRole("img");
  }

  /** Each photo's thumbnail and full addresses. */
  async photoAddresses() {
    const sources = await this.thumbnails.evaluateAll((images) => images.map((image) => image.src));
    return sources.map((thumbnail) => ({ thumbnail, full: thumbnail.replace(/thumbnail$/, "full") }));
  }

  /** Browsers keep a page silent until it has been touched. */
  async allowSound() {
    await this.title.tap();
    await expect(this.page.locator(".device-status")).toContainText("音 オン");
  }

  async acknowledgeAll() {
    await this.banner.getByRole("button", { name: /件すべて確認$/ }).click();
    await expect(this.banner).toHaveCount(0);
  }

  soundSetting(alert) {
    return this.dialog.getByLabel(alert, { exact: true });
  }

  async openSounds() {
    await this.press("メニュー");
    await this.press("音の設定", this.dialog);
    await expect(this.button("音を試す")).toBeVisible();
  }

  async mute(alert) {
    await this.openSounds();
    await Promise.all([this.page.waitForResponse(REQUESTS.mute), this.soundSetting(alert).uncheck()]);
    await this.press("閉じる", this.dialog);
  }

  /** Before a page is opened: subscribing gives this subscription, and asks no real push service. */
  async usePushService({ subscription }) {
    await this.context.addInitScript((subscription) => {
      PushManager.prototype.subscribe = async ({ applicationServerKey }) => {
        window.serverKey = applicationServerKey;
        return subscription;
      };
    }, subscription);
    await this.context.grantPermissions(["notifications"]);
  }

  /** Waits until the page has given the server its subscription, and returns the key that it subscribed with. */
  async expectPushOn() {
    await this.openSounds();
    await expect(this.dialog).toContainText("プッシュ通知：オン");
    await this.press("閉じる", this.dialog);
    return this.page.evaluate(() => window.serverKey);
  }

  /** Hands a decrypted push to the service worker, as the browser would. */
  async deliverPush(data) {
    const session = await this.context.newCDPSession(this.page);
    const registered = new Promise((resolve) => {
      session.on("ServiceWorker.workerRegistrationUpdated", ({ registrations: [first] }) => first && resolve(first));
    });
    await session.send("ServiceWorker.enable");
    const { registrationId } = await registered;
    await session.send("ServiceWorker.deliverPushMessage", { origin: this.server.origin, registrationId, data });
  }

  notifications() {
    return this.page.evaluate(async () => {
      const shown = await (await navigator.serviceWorker.ready).getNotifications();
      return shown.map(({ title, body, data }) => ({ title, body, data }));
    });
  }

  async showArrivals() {
    await this.#tab("到着予定").click();
    await expect(this.title).toContainText("到着予定");
  }

  async showAvailability() {
    await (await this.menuLink("地域の状況")).click();
    await expect(this.title).toHaveText("地域の病院の状況");
    await expect(this.dialog).toBeHidden();
  }

  async openPauses() {
    await this.page
      .getByRole("banner")
      .getByRole("button", { name: /^受入停止/ })
      .click();
  }

  get arrivals() {
    return this.main.locator(".arrivals > li");
  }

  /** Newest first. */
  get amendments() {
    return this.main.locator(".amendments li");
  }

  /** One column of the vitals' trend, oldest first. */
  async trendOf(reading) {
    const table = this.main.getByRole("group", { name: "バイタルの推移" });
    const column = (await table.getByRole("columnheader").allTextContents()).indexOf(reading);
    return (await table.locator(`tbody tr > :nth-child(${column + 1})`).allTextContents()).map((text) => text.trim()).reverse();
  }

  get questions() {
    return this.main.locator(".asked > li");
  }

  get notes() {
    return this.main.locator(".notes > li");
  }

  async ask(text) {
    await this.showPanel("隊に質問");
    await this.lineBox("質問").fill(text);
    await this.press("質問する");
    await expect(this.lineBox("質問")).toHaveValue("");
  }

  async addNote(text) {
    await this.showPanel("院内メモ");
    await this.lineBox("メモ").fill(text);
    await this.press("メモを追加");
    await expect(this.lineBox("メモ")).toHaveValue("");
  }

  async copyForChart() {
    await this.context.grantPermissions(["clipboard-read", "clipboard-write"]);
    await this.showPanel("印刷・コピー");
    await this.press("カルテ用にコピー");
    await expect(this.news.filter({ hasText: "コピーしました" })).toBeVisible();
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** The size of the case's printed text. */
  async printedPoints() {
    await this.page.emulateMedia({ media: "print" });
    const pixels = await this.main.locator(".sheet").evaluate((sheet) => parseFloat(getComputedStyle(sheet, "::before").fontSize));
    await this.page.emulateMedia({ media: null });
    return Math.round(pixels * 7.5) / 10;
  }

  /** The text that a printer is given. */
  async printedText() {
    await this.page.emulateMedia({ media: "print" });
    const sheet = this.main.locator(".sheet");
    await expect(sheet).toBeVisible();
    const text = await sheet.evaluate((sheet) => getComputedStyle(sheet, "::before").content);
    await this.page.emulateMedia({ media: null });
    return text;
  }
}
