// Generates the app's and the npm package's types from the schemas, which `cargo test` holds to Rust's types.
// The package's are committed, so that `web/build` needs no Node. With --check, they must be up to date.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { compile } from "json-schema-to-typescript";
import style from "./prettier.config.js";

const root = new URL("../../", import.meta.url);
const folder = new URL("src/app/assets/backend/generated/", root);
const packaged = new URL("web/site/report.d.ts", root);

async function generate(name, path) {
  // The generator would narrow a field to the type of its default.
  const withoutDefaults = (key, value) => (key === "default" ? undefined : value);
  const schema = JSON.parse(readFileSync(new URL(path, root), "utf8"), withoutDefaults);
  const bannerComment = `// Generated from ${path}.`;
  const types = await compile(schema, name, {
    additionalProperties: false,
    bannerComment,
    style: { bracketSpacing: true, trailingComma: "all", ...style },
  });
  writeFileSync(new URL(`${name}.d.ts`, folder), types);
  return types;
}

mkdirSync(folder, { recursive: true });
await generate("messages", "src/app/schema.json");
const report = await generate("report", "docs/schema/grade.json");
if (!process.argv.includes("--check")) writeFileSync(packaged, report);
assert.ok(readFileSync(packaged, "utf8") === report, "web/site/report.d.ts is out of date; run `npm run types`");
