// What goes wrong in a worker stays that file's error.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { follow, inApp, launch, openMinuet, sample, sees, shownPage } from "../app.js";

let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

const take = (name) => ({ name, mimeType: "audio/midi", buffer: readFileSync(sample("minuet-take.mid")) });

/**
 * No file is known to make notegrade panic. So the bindings are made to trap in the midst of a call, as a
 * panic does, where the WebAssembly hands over a text that has "cursed" in it.
 */
function curse(site) {
  site.edit = (path, content) => {
    if (!path.endsWith("/bindings.js")) return content;
    const script = `${content}`
      .replace(
        /function getStringFromWasm0\(ptr, len\) \{/,
        `function getStringFromWasm0(ptr, len) {
           const text = plainString(ptr, len);
           if (/^(reports\\/)?cursed/.test(text)) throw new WebAssembly.RuntimeError("unreachable");
           return text;
         }
         function plainString(ptr, len) {`,
      )
      .replace(/(function handleError.*?catch \(e\) \{)/s, "$1 if (e instanceof WebAssembly.RuntimeError) throw e;");
    assert.ok(script.includes("plainString") && script.includes("throw e;"));
    return script;
  };
}

test("a panic is that file's error, and the next file is graded", () =>
  inApp(
    browser,
    async (page, site) => {
      curse(site);
      await page.reload();
      await openMinuet(page, site);
      await page.setInputFiles("input[type=file]", take("cursed.mid"));
      await sees(page, "cursed.mid: notegrade met a fault of its own in this file");
      await page.setInputFiles("input[type=file]", take("fine.mid"));
      await shownPage(page);
    },
    { serviceWorkers: "block" },
  ));

test("a panic in a class is one student's error", () =>
  inApp(
    browser,
    async (page, site) => {
      curse(site);
      await page.reload();
      await openMinuet(page, site);
      await follow(page, "Class");
      await sees(page, "What did you set?");
      await page.setInputFiles("input[type=file]", ["a.mid", "cursed 1.mid", "cursed 2.mid", "d.mid"].map(take));
      const results = await shownPage(page);
      const rows = await results.locator("#students tbody tr").allTextContents();
      assert.deepEqual(
        rows.map((row) => row.includes("met a fault of its own")),
        [false, true, true, false],
      );
    },
    { serviceWorkers: "block" },
  ));

test("a program that cannot be fetched is told of, and is fetched when it is next needed", () =>
  inApp(
    browser,
    async (page, site) => {
      site.edit = (path, content) => (path.endsWith(".wasm") ? assert.fail() : content);
      await page.reload();
      await page.getByRole("button", { name: "Minuet in G" }).click();
      await sees(page, "Part of notegrade could not be fetched");
      site.edit = (path, content) => content;
      await page.getByRole("button", { name: "Minuet in G" }).click();
      await page.waitForSelector(".paper .bar");
    },
    { serviceWorkers: "block" },
  ));
