// What the app keeps: a teacher's class, names, and deleting.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { drop, follow, inApp, launch, openMinuet, press, sample, sees, shownPage } from "./app.js";

const MARKUP = "<img src=x onerror=alert(1)><script>alert(2)";
let browser;

before(async () => (browser = await launch()));
after(() => browser?.close());

function checksum(bytes) {
  let sum = -1;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0xedb88320 : 0);
  }
  return ~sum;
}

/** A zip of these names and contents, uncompressed. */
function zip(files) {
  const [words, halves] = [Uint32Array, Uint16Array].map((Kind) => (...numbers) => Buffer.from(new Kind(numbers).buffer));
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [text, content] of files) {
    const name = Buffer.from(text);
    const head = Buffer.concat([halves(20, 0x800, 0, 0, 33), words(checksum(content), content.length, content.length), halves(name.length, 0)]);
    directory = Buffer.concat([directory, words(0x02014b50), halves(20), head, halves(0, 0, 0), words(0, body.length), name]);
    body = Buffer.concat([body, words(0x04034b50), head, name, content]);
  }
  return Buffer.concat([body, directory, words(0x06054b50), halves(0, 0, files.length, files.length), words(directory.length, body.length), halves(0)]);
}

async function choose(page, name, action) {
  await page.getByLabel(`Rename, download or delete ${name}`).click();
  await press(page, action);
}

test("a teacher drops in a zip, watches it graded, and gets the class page and the gradebook", () => inApp(browser, async (page, server) => {
  await openMinuet(page, server);
  await follow(page, "Class");
  await sees(page, "What did you set?");
  await drop(page, "one.mid", readFileSync(sample("minuet-take.mid")));
  await sees(page, "one.mid: this is not a zip of takes");

  const takes = Array.from({ length: 60 }, (_, at) => [`Student ${at + 1}.mid`, readFileSync(sample(`class/student-${1 + (at % 6)}.mid`))]);
  // The first answer is held back to a stage in the middle, as the grading may be over in a moment.
  await page.route("**/api/classes/*", async (route) => (
    route.fulfill({ json: { ...(await (await route.fetch()).json()), is_graded: false, done: 1, total: 61 } })
  ), { times: 1 });
  const watching = sees(page, /\d+ of 61 takes/);
  await page.setInputFiles("input[type=file]", { name: "Year 7.zip", mimeType: "application/zip", buffer: zip([...takes, [`${MARKUP}.mid`, Buffer.from("?")]]) });
  await watching;
  const results = await shownPage(page);
  assert.equal(await results.locator("#students tbody tr").count(), 61);
  await results.getByRole("button", { name: "Accuracy" }).click();
  assert.equal(await results.locator("#students th[aria-sort]").textContent(), "Accuracy");
  await follow(results, "Student 2");
  await results.waitForSelector("#strip button[aria-current]");
  await follow(page, "Whole class");
  await results.waitForSelector("#students");

  const [gradebook] = await Promise.all([page.waitForEvent("download"), follow(page, "Gradebook")]);
  assert.equal(gradebook.suggestedFilename(), "Year 7 gradebook.csv");
  assert.equal(readFileSync(await gradebook.path(), "utf8").trim().split("\n").length, 62);
}));

test("names stay text in every view, and what is deleted is gone", () => inApp(browser, async (page, server) => {
  const piece = await openMinuet(page, server);
  for (const name of ["minuet-take.mid", "minuet.mid"]) await server.add(name, piece);
  await follow(page, "Progress");
  await sees(page, "Over time");
  for (const name of ["minuet-take", "Minuet in G"]) {
    await choose(page, name, "Rename");
    await page.getByRole("textbox").fill(`${MARKUP} ${name.length}${name[0]}`);
    await press(page, "Rename");
    await sees(page, `${MARKUP} ${name.length}${name[0]}`);
  }
  await page.locator(".entries").getByRole("link", { name: MARKUP }).click();
  assert.equal(await (await shownPage(page)).textContent("h1"), `${MARKUP} 11M`);
  await choose(page, MARKUP, "Delete");
  await press(page, "Delete");
  await sees(page, "Over time");
  assert.equal(await page.locator(".entries li").count(), 1);
  await follow(page, "Pieces");
  await page.getByRole("link", { name: `${MARKUP} 11M` }).click();
  await choose(page, MARKUP, "Delete");
  await press(page, "Cancel");
  await choose(page, MARKUP, "Delete");
  await press(page, "Delete");
  await sees(page, "What are you practising?");
}));

test("the browser that the program opens is let in by a pass that works once", { skip: process.platform !== "linux" }, () => inApp(browser, async (page, server) => {
  await server.kill();
  const opened = join(server.folder, "opened");
  writeFileSync(join(server.folder, "xdg-open"), `#!/bin/sh\necho "$1" >"${opened}"\n`, { mode: 0o755 });
  await server.start([], { PATH: server.folder });
  while (!existsSync(opened) || !readFileSync(opened).length) await page.waitForTimeout(20);
  const address = readFileSync(opened, "utf8");
  assert.ok(!address.includes(server.address.searchParams.get("token")));
  await page.goto(address);
  await sees(page, "Add a piece");
  await page.evaluate(() => localStorage.clear());
  await page.goto(address);
  await sees(page, "This page is not signed in");
}));

test("a page without the token, or with no server behind it, says what to do", () => inApp(browser, async (page, server) => {
  await page.goto(`${server.address.origin}/?token=stale`);
  await sees(page, "Open the address that “notegrade serve” printed");
  await server.kill();
  await press(page, "Try again");
  await sees(page, "notegrade is not running");
}));
