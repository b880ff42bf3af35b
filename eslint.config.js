import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target", "test-results"] },
  js.configs.recommended,
  { files: ["public/**"], languageOptions: { globals: globals.browser } },
  { files: ["public/sw.js"], languageOptions: { globals: globals.serviceworker } },
  {
    files: ["public/cannot-start.js"],
    languageOptions: { ecmaVersion: 5, sourceType: "script", globals: { program: "readonly" } },
    // ES5 has no catch without a name.
    rules: { "no-unused-vars": ["error", { caughtErrors: "none" }] },
  },
  // Tests and the benchmark run in Node, and pass functions to the page.
  { files: ["end2end/**", "bench/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
