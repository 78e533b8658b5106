// The Progress tab says what happened, and leads to where it did.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { follow, inApp, launch, openMinuet, press, sees, shownPage } from "./app.js";
import { bars, daysAgo, dropDated, practise } from "./playing.js";

let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

const tile = (page, name) => page.locator(`dt:text-is('${name}') + dd`).innerText();
const order = (page) => page.locator(".takes li > div > a").allTextContents();

test("files that are added late keep their own dates, and a date can be corrected", () =>
  inApp(browser, async (page, server) => {
    await practise(page, server, [bars(1, 8, { wrong: [3, 5] }), bars(1, 8, { wrong: [3] }), bars(1, 8)]);
    assert.deepEqual(await order(page), ["day 3", "day 2", "day 1"]);
    assert.match(await tile(page, "Accuracy"), /^100%\s+where played\s+up from 95.9% in day 1 \((?!today)/);

    await page.getByLabel("Rename, download or delete day 1").click();
    await press(page, "Change date");
    const field = page.getByLabel("When was it played?");
    assert.match(await field.inputValue(), /T12:00$/);
    await field.fill("2999-01-01T12:00");
    assert.ok(await field.evaluate((input) => input.validity.rangeOverflow));
    await field.fill(await field.getAttribute("max"));
    await press(page, "Change");
    await sees(page, "Latest: day 1");
    assert.deepEqual(await order(page), ["day 1", "day 3", "day 2"]);
    assert.match(await tile(page, "Accuracy"), /down from 98.0% in day 2/);
  }));

test("a passage that grows is compared where it was played before, and drawn", () =>
  inApp(browser, async (page, server) => {
    await practise(page, server, [bars(1, 4), bars(1, 6, { wrong: [2] }), bars(1, 8, { wrong: [7] })]);
    assert.match(await tile(page, "Accuracy"), /bars 1-6: 100%, up from 97.1% in day 2/);
    assert.match(await tile(page, "Bars in one take"), /^8\s+up from 6 in day 2/);
    assert.match(await tile(page, "Rating, of 5"), /for playing 48.5% of the piece\s+not compared/);
    assert.equal(await page.locator(".chart").first().locator(".series.first circle").count(), 3);
    await sees(page, "not all of the same music");
  }));

test("a take that ends in a bar is a stop there, also where its link leads", () =>
  inApp(browser, async (page, server) => {
    const givingUp = bars(1, 6).slice(0, -3);
    await practise(page, server, [givingUp, givingUp]);
    await follow(page, "Bar 6 wrong in 2 of the last 2 takes: a stop each time");
    await sees(page, "day 2 had: a stop in bar 6.");
  }));

test("a long list says how many more it has", () =>
  inApp(browser, async (page, server) => {
    const poor = bars(1, 16, { wrong: [1, 3, 5, 7, 9, 11, 13] });
    await practise(page, server, [poor, poor]);
    assert.equal(await page.locator(".places li:visible").count(), 5);
    await page.getByText("2 more").click();
    assert.equal(await page.locator(".places li:visible").count(), 7);
  }));

test("a link leads to the take that had the fault, and to the bar before a wait", () =>
  inApp(browser, async (page, server) => {
    const waiting = bars(1, 16, { waitBefore: 7 });
    const piece = await practise(page, server, [waiting, waiting, bars(7, 8)]);
    assert.equal(await page.getByLabel("Bar 7: 100% right, a stop").count(), 2);
    await page.getByRole("link", { name: /^Bar 7 wrong in 2 of the last 2 takes that tested it/ }).click();
    await sees(page, "day 2 had: a hesitation before bar 7.");
    assert.match(page.url(), /bars=6-7/);

    await page.goto(page.url().replace("bars=6-7", "bars=2-3"));
    await sees(page, "day 2 has no mistake or stop here.");
    await follow(page, "day 2");
    await follow(page, "Practise bars 6–7");
    await page.waitForURL(new RegExp(`${piece}\\?bars=6-7`));
  }));

test("one hand's file, added again with that hand chosen, is no progress", () =>
  inApp(browser, async (page, server) => {
    const file = {
      name: "right.mid",
      notes: bars(1, 16, { wrong: [7], isRightAlone: true }),
      lastModified: daysAgo(1),
    };
    await openMinuet(page, server);
    await dropDated(page, [file]);
    assert.equal(await (await shownPage(page)).locator("#strip .level-0").count(), 15);
    await follow(page, "Practise bar 7");
    await page.waitForSelector(".bar.picked");
    assert.ok(await page.getByLabel("Right hand").isChecked());
    await press(page, "Whole piece");
    await dropDated(page, [file]);
    await shownPage(page);
    await follow(page, "Progress");
    await sees(page, "added again, and counted once");
    assert.match(await tile(page, "Rating, of 5"), /^\d.\d\s+first take$/);
    assert.equal(await page.locator(".map .level-0").count(), 15);
  }));

/** Makes the back end hold every take as unmarked until `window.mark` lets its report be made, or fail. */
function holdMarking(page) {
  return page.evaluate(async () => {
    const { backend } = await window.appModule("backend/index.js");
    const [{ progress }, marked] = [{ ...backend }, new Set()];
    backend.progress = async (piece) => {
      const all = await progress(piece);
      return { ...all, takes: all.takes.map((take) => (marked.has(take.id) ? take : { ...take, result: null })) };
    };
    backend.report = (id) =>
      new Promise((resolve, reject) => {
        window.mark = (failure) => (failure ? reject(new Error(failure)) : resolve(marked.add(id)));
      });
    dispatchEvent(new HashChangeEvent("hashchange"));
  });
}

test("nothing is compared while takes are being marked again, and one that cannot be is owned up to", () =>
  inApp(browser, async (page, server) => {
    await practise(page, server, [bars(1, 8, { wrong: [3] }), bars(1, 8), bars(1, 8)]);
    await holdMarking(page);
    for (const left of ["3 more takes", "2 more takes", "1 more take"]) {
      await sees(page, `Marking ${left}.`);
      assert.equal(await page.getByText(/Over time|Improved/).count(), 0);
      await page.evaluate((failure) => window.mark(failure), left === "1 more take" && "The disk is full.");
    }
    await sees(page, "left out of what follows: 1 take. The disk is full.");
    await sees(page, "Over time");
  }));
