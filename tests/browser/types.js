// Generates the app's types from the schemas, which `cargo test` holds to Rust's types.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { compile } from "json-schema-to-typescript";

const root = new URL("../../", import.meta.url);
const folder = new URL("src/app/assets/backend/generated/", root);

mkdirSync(folder, { recursive: true });
for (const [name, path] of Object.entries({ messages: "src/app/schema.json", report: "docs/schema/grade.json" })) {
  // The generator would narrow a field to the type of its default.
  const withoutDefaults = (key, value) => (key === "default" ? undefined : value);
  const schema = JSON.parse(readFileSync(new URL(path, root), "utf8"), withoutDefaults);
  const bannerComment = `// Generated from ${path}.`;
  writeFileSync(
    new URL(`${name}.d.ts`, folder),
    await compile(schema, name, { additionalProperties: false, bannerComment }),
  );
}
