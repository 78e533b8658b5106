// Run from the repository's root, as ESLint looks at nothing outside the folder that it runs in.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    // A page's scripts share their top-level names, which only tsc can follow from file to file.
    files: ["src/**/*.js"],
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
  },
  {
    // The tests also hold functions that run in the page.
    files: ["tests/browser/*.js"],
    languageOptions: {
      globals: { ...globals.node, ...globals.browser, take: "readonly", roll: "readonly", player: "readonly" },
    },
  },
];
