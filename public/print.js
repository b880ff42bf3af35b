// For pages that have no WASM.
document.querySelector("[data-print]")?.addEventListener("click", () => print());
