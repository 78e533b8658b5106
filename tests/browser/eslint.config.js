// Run from the repository's root, as ESLint looks at nothing outside the folder that it runs in.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    // A page's scripts share their top-level names, which only tsc can follow from file to file.
    files: ["src/render/**/*.js"],
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
  },
  {
    // The app's modules also use a few names from the report's scripts.
    files: ["src/serve/**/*.js"],
    languageOptions: { globals: { ...globals.browser, countWhile: "readonly", element: "readonly", strike: "readonly" } },
  },
  {
    // The tests also hold functions that run in the page.
    files: ["tests/browser/*.js"],
    languageOptions: {
      globals: { ...globals.node, ...globals.browser, take: "readonly", roll: "readonly", player: "readonly" },
    },
  },
];
