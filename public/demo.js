// The demo's front page: puts the example into the framed phone's 話して入力, as typing would.

const example = document.querySelector("#example");

document.querySelector("#use-example")?.addEventListener("click", () => {
  const box = document.querySelector("iframe")?.contentDocument?.querySelector("textarea#sentence");
  if (!box) return;
  /** @type {HTMLTextAreaElement} */ (box).value = example?.textContent ?? "";
  box.dispatchEvent(new Event("input", { bubbles: true }));
});
