import { expect } from "@playwright/test";
import { Hospital } from "./hospital.js";

/** An administrator's browser. Registers, records and fields go by the words on the screen. */
export class Admin extends Hospital {
  /** Goes through the menu, where a register's tile also has its count. */
  async goTo(tile) {
    await this.follow("管理メニュー", this.page.getByRole("banner"));
    await this.follow(new RegExp(`^${tile}\\s*(\\d+件)?$`), this.main);
  }

  async create(register, fields) {
    await this.goTo(register);
    await this.follow("新規登録");
    await this.save(fields);
  }

  async save(fields) {
    await this.fillIn(fields);
    await this.send("保存");
    await expect(this.news).toHaveText("保存しました。");
  }

  /** Opens the record whose row holds `text`. */
  async openRecord(register, text) {
    await this.goTo(register);
    await this.follow(/./, this.tableRows().filter({ hasText: text }));
  }

  /** In the demo's region, in place of the likeliest three. */
  async alertEveryone() {
    await this.open("/admin/regions/1");
    await this.main.getByLabel("最初からすべての病院に通知する").check();
    await this.save({});
  }

  /** Leaves the draft's review open. `source` is a file, or the label of what ships. */
  async draftRules(source) {
    await this.goTo("実施基準とプロトコル");
    if (typeof source === "string") await this.main.getByLabel("下書きの元").selectOption({ label: source });
    else await this.main.locator("input[type=file]").setInputFiles(source);
    await this.send("下書きを作る");
  }

  /** For what is hard to undo, whose button is folded away. */
  async carefully(action) {
    await this.main.locator("summary", { hasText: action }).click();
    await this.send(`${action}を実行`);
  }

  async previewImport(file, fields = {}) {
    await this.goTo("ファイルから一括登録");
    await this.fillIn(fields);
    await this.main.getByLabel(/^ファイル/).setInputFiles(file);
    await this.send("内容を確認");
  }

  /** Reads a crew's card as it is printed. */
  async scanPrintedCard(crew) {
    await this.goTo("QRカードを印刷");
    await this.page.emulateMedia({ media: "print" });
    await expect(this.button("印刷する")).toBeHidden();
    const address = await this.scan(`${crew}のQRコード`);
    await this.page.emulateMedia({ media: null });
    return address;
  }
}
