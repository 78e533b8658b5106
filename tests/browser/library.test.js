// What the app keeps: a teacher's class, names, and deleting.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { drop, follow, inApp, launch, openMinuet, press, sample, sees, shownPage } from "./app.js";

const MARKUP = "<img src=x onerror=alert(1)><script>alert(2)";
let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

async function download(page, name) {
  return (await Promise.all([page.waitForEvent("download"), press(page, name)]))[0];
}

async function choose(page, name, action) {
  await page.getByLabel(`Rename, download or delete ${name}`).click();
  await press(page, action);
}

test("a teacher adds loose takes or a zip, watches them graded, and gets the class page and the gradebook", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    await follow(page, "Class");
    await sees(page, "What did you set?");
    await drop(page, "broken.zip", Buffer.from("?"));
    await sees(page, "broken.zip: ");

    const takes = Array.from({ length: 60 }, (_, at) => ({
      name: `Zoë ${at + 1}.mid`,
      mimeType: "audio/midi",
      buffer: readFileSync(sample(`class/student-${1 + (at % 6)}.mid`)),
    }));
    // The answers stay at a stage in the middle until that is seen, as the grading may be over in a moment.
    await page.evaluate(async () => {
      const { backend } = await window.appModule("backend/index.js");
      const ask = backend.class;
      backend.class = async (id) => ({
        ...(await ask(id)),
        ...(!window.isSeen && { is_graded: false, done: 1, total: 61 }),
      });
    });
    await page.setInputFiles("input[type=file]", [
      ...takes,
      { name: `${MARKUP}.mid`, mimeType: "audio/midi", buffer: Buffer.from("?") },
    ]);
    await sees(page, "1 of 61 takes");
    await page.evaluate(() => Object.assign(window, { isSeen: true }) && null);
    const results = await shownPage(page);
    assert.equal(await results.locator("#students tbody tr").count(), 61);
    await results.getByRole("button", { name: "Accuracy" }).click();
    assert.equal(await results.locator("#students th[aria-sort]").textContent(), "Accuracy");
    await follow(results, "Zoë 2");
    await sees(page, "Save report");
    await (await shownPage(page)).waitForSelector("#strip button[aria-current]");
    assert.equal((await download(page, "Save report")).suggestedFilename(), "Zoë-2-report.html");
    const student = page.url();
    await follow(page, "Next");
    await page.waitForURL((address) => address.href !== student);
    await page.reload();
    await follow(page, "Whole class");

    const gradebook = await download(page, "Gradebook");
    assert.equal(gradebook.suggestedFilename(), "61 takes gradebook.csv");
    const rows = readFileSync(await gradebook.path(), "utf8")
      .trim()
      .split("\n");
    assert.equal(rows.length, 62);

    await page.getByLabel("Rename, download or delete").click();
    const zip = readFileSync(await (await download(page, "Download the zip")).path());
    await follow(page, "Minuet in G");
    await page.waitForSelector(".paper");
    await drop(page, "Year 7.zip", zip);
    await sees(page, "give it to the Class tab");
    await follow(page, "Class");
    await sees(page, "What did you set?");
    await drop(page, "Year 7.zip", zip);
    assert.equal(await (await shownPage(page)).locator("#students tbody tr").count(), 61);
  }));

test("names stay text in every view, and what is deleted is gone", () =>
  inApp(browser, async (page, server) => {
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
