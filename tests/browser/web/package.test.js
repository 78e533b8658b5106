// The site's folder as an npm package.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { launch, program, sample } from "../app.js";
import { Site, siteFolder } from "../site.js";

const folder = mkdtempSync(join(tmpdir(), "notegrade-"));
const bytes = (name) => new Uint8Array(readFileSync(sample(name)));
const [piece, take] = ["minuet.musicxml", "minuet-take.mid"].map(bytes);
let grade, GradingError;

before(async () => {
  writeFileSync(join(folder, "package.json"), '{"type": "module"}');
  writeFileSync(join(folder, "use.js"), 'export * from "notegrade";');
  execFileSync("npm", ["install", "--offline", "--no-audit", "--install-links", siteFolder], { cwd: folder });
  ({ grade, GradingError } = await import(pathToFileURL(join(folder, "use.js"))));
});
after(() => rmSync(folder, { recursive: true }));

function programsReport(name, ...flags) {
  const files = ["minuet.musicxml", name];
  return JSON.parse(execFileSync(program, ["grade", ...files, "--format", "json", ...flags], { cwd: sample("") }));
}

test("it gives the program's report, with the options that its flags are", async () => {
  const names = { pieceName: "minuet.musicxml", takeName: "minuet-take.mid" };
  for (const [options, flags] of [
    [{ bars: undefined, parts: null }, []],
    [{ bars: "1-4,7", parts: "left" }, ["--bars=1-4,7", "--part=left"]],
    [{ bars: [[5, 8], "9-10"], parts: ["left", "right"] }, ["--bars=5-8,9-10", "--part=left", "--part=right"]],
    [{ tempo: 96, transpose: "octaves", countRests: true }, ["--tempo=96", "--transpose=octaves", "--count-rests"]],
  ])
    assert.deepEqual(await grade(piece, take, { ...names, ...options }), programsReport("minuet-take.mid", ...flags));
});

test("it hears what the program hears", async () => {
  const verdicts = ({ notes }) => notes.map(({ op, expected, played }) => [op, expected?.id, played?.pitch]);
  for (const [name, instrument] of [
    ["minuet-piano.m4a", "auto"],
    ["minuet-violin.m4a", "line"],
  ]) {
    const own = programsReport(name, `--instrument=${instrument}`);
    assert.deepEqual(verdicts(await grade(piece, bytes(name), { instrument })), verdicts(own));
  }
});

test("bad input rejects with the message and the code, and harms no other call", async () => {
  const cases = [
    [[take.subarray(0, 2), take], "wrong-format", /^piece: /],
    [[piece, piece, { takeName: "mine.xml" }], "wrong-format", /^mine.xml: this is a MusicXML score/],
    [[piece, take, { bars: "90-99" }], "invalid", /90/],
    [[piece, take, { bars: [5, 8] }], "invalid", /give a range as/],
    [[piece, take, { instrument: "kazoo" }], "invalid", /cannot read `instrument`/],
    [[piece, take, { bar: "1" }], "invalid", /no option `bar`/],
    [["minuet.musicxml", take], "invalid", /Uint8Array/],
  ];
  const refusals = cases.map(([given, code, message]) =>
    assert.rejects(grade(...given), (error) => {
      assert.ok(error instanceof GradingError);
      assert.equal(error.code, code);
      assert.match(error.message, message);
      return true;
    }),
  );
  const [report] = await Promise.all([grade(piece, take), ...refusals]);
  assert.deepEqual(report.counts, programsReport("minuet-take.mid").counts);
});

test("its types take a right use and refuse a wrong one", () => {
  const source = `import { grade, type Report } from "notegrade";
    const report: Report = await grade(new Uint8Array(), new Uint8Array(), { bars: [[1, 8]], parts: "left" });
    export const accuracy: number = report.accuracy;
    // @ts-expect-error
    await grade("piece.xml", new Uint8Array());
    // @ts-expect-error
    report.acuracy;`;
  writeFileSync(join(folder, "typed.ts"), source);
  const tsc = fileURLToPath(new URL("../node_modules/.bin/tsc", import.meta.url));
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "--lib", "es2022"];
  assert.equal(execFileSync(tsc, [...flags, "typed.ts"], { cwd: folder, encoding: "utf8" }), "");
});

test("a page can import it", async (context) => {
  const [browser, site] = [await launch(), await new Site().start()];
  context.after(() => Promise.all([browser.close(), site.close()]));
  const page = await browser.newPage();
  await page.goto(site.address.href);
  const counts = await page.evaluate(
    async (files) => {
      const { grade } = await import(new URL("notegrade.js", location.href));
      return (await grade(...files.map((file) => new Uint8Array(file)))).counts;
    },
    [[...piece], [...take]],
  );
  assert.deepEqual(counts, programsReport("minuet-take.mid").counts);
});
