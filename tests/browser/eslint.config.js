// Run from the repository's root, as ESLint looks at nothing outside the folder that it runs in.
import { fileURLToPath } from "node:url";
import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

/** An assignment or a `++` anywhere but as a statement of its own, or in the head of a `for`. */
const ASSIGNMENT_IN_EXPRESSION =
  ":matches(AssignmentExpression, UpdateExpression):not(ExpressionStatement > *, ForStatement > .init, ForStatement > .update)";
const NETWORK = ["fetch", "XMLHttpRequest", "WebSocket", "EventSource"];
const UNSAFE = ["argument", "assignment", "call", "member-access", "return"];

export default [
  js.configs.recommended,
  {
    rules: {
      "no-restricted-syntax": [
        "error",
        { selector: ASSIGNMENT_IN_EXPRESSION, message: "Make the assignment a statement of its own." },
        { selector: "SequenceExpression", message: "Write these as statements." },
      ],
    },
  },
  {
    // No value is `any`, as what JSON.parse or a request gives would be.
    files: ["{src,web/site}/**/*.js"],
    plugins: { typescript: typescript.plugin },
    languageOptions: {
      parser: typescript.parser,
      parserOptions: {
        project: ["tsconfig.json", "tsconfig.web.json", "tsconfig.worker.json"],
        tsconfigRootDir: fileURLToPath(new URL(".", import.meta.url)),
      },
    },
    rules: Object.fromEntries(UNSAFE.map((use) => [`typescript/no-unsafe-${use}`, "error"])),
  },
  {
    files: ["src/**/*.js"],
    ignores: ["src/app/assets/backend/**"],
    rules: {
      "no-restricted-globals": ["error", ...NETWORK.map((name) => ({ name, message: "Ask the back end." }))],
      "no-restricted-imports": [
        "error",
        { patterns: [{ group: ["**/backend/http.js"], message: "Use backend/index.js." }] },
      ],
    },
  },
  {
    // A page's scripts share their top-level names, which only tsc can follow from file to file.
    files: ["src/render/**/*.js"],
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
  },
  {
    // The app's modules also use a few names from the report's scripts.
    files: ["{src/app,web/site}/**/*.js"],
    languageOptions: {
      globals: { ...globals.browser, countWhile: "readonly", element: "readonly", strike: "readonly" },
    },
  },
  {
    // The tests also hold functions that run in the page.
    files: ["tests/browser/**/*.js", "benches/*.mjs"],
    languageOptions: {
      globals: { ...globals.node, ...globals.browser, take: "readonly", roll: "readonly", player: "readonly" },
    },
  },
];
