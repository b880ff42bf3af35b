// Says so when the browser is too old or the program fails to load. ES5, so that any browser runs it.

(function () {
  // Together these mean Safari 16, Chrome 105 or Firefox 121.
  var isRecent = window.CSS && CSS.supports("selector(:has(a))") && window.AbortSignal && "timeout" in AbortSignal;

  /** @param {string} id */
  function element(id) {
    return /** @type {HTMLElement} */ (document.getElementById(id));
  }

  function explain() {
    element("cannot-start").hidden = element(isRecent ? "not-loaded" : "old-browser").hidden = false;
  }

  function giveUp() {
    explain();
    element("app").hidden = true;
  }

  // An old browser keeps its screen for as long as the program runs.
  if (!isRecent) explain();
  // The page's one inline module imports the program's JavaScript.
  var starter = document.querySelector("script[type=module]:not([src])");
  if (starter) starter.addEventListener("error", giveUp);
  try {
    // @ts-expect-error -- The page's first script declares it, unless there is no WebAssembly.
    program.then(null, giveUp);
  } catch (_) {
    giveUp();
  }
})();
