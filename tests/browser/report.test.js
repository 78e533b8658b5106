// Acting on a take's report inside the app: hearing a mistake, practising it, printing and saving.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { inApp, launch, openMinuet, press, sample, sees, shownPage } from "./app.js";
import { bars, dropDated } from "./playing.js";

const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
const SAMPLE = { bytes: readFileSync(sample("minuet-take.mid")) };
let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

async function openTake(page, server, file = SAMPLE) {
  await openMinuet(page, server);
  await dropDated(page, [{ name: "take.mid", lastModified: Date.UTC(2024, 2, 9, 23, 30), ...file }]);
  return shownPage(page);
}

/** Chooses a row, and gives the times of the take's notes that are then played, on a clock that stands still. */
async function heardFor(report, row) {
  await report.evaluate(() => {
    player.startNotes = (sounds, start) => {
      window.heard = sounds.filter(({ time }) => time >= start).map(({ time, position }) => ({ time, position }));
      return { clock: () => start, silence() {} };
    };
    window.heard = null;
  });
  await row.click();
  assert.equal(await report.getAttribute("#play-take", "aria-pressed"), "true");
  return report.evaluate(() => window.heard);
}

test("every row plays from a little before its mistake, and a stop from before its silence", () =>
  inApp(browser, async (page, server) => {
    const report = await openTake(page, server);
    const rows = await report.locator("#findings tbody tr").all();
    const kinds = new Set();
    for (const row of rows) {
      const { kind, time, position } = await row.evaluate(({ dataset }) => ({ ...dataset }));
      const heard = await heardFor(report, row);
      const moment = time ? Number(time) : heard.find((note) => note.position >= Number(position)).time;
      const lead = heard.filter((note) => note.time < moment - 0.1);
      assert.ok(lead.length >= 2 && moment - lead[0].time < 6, `${kind} at ${moment} from ${heard[0].time}`);
      kinds.add(kind);
    }
    assert.deepEqual([...kinds].sort(), ["extra", "missed", "stop", "wrong"]);
  }));

test("missed notes at the very start and the very end play too", () =>
  inApp(browser, async (page, server) => {
    const report = await openTake(page, server, { notes: bars(1, 16).slice(4, -1) });
    const rows = report.locator("#findings tr[data-kind=missed]");
    assert.equal((await heardFor(report, rows.first())).length, 96);
    assert.match(await rows.last().textContent(), /^bar 16, beat 3/);
    const { length } = await heardFor(report, rows.last());
    assert.ok(length > 2 && length < 12, `${length} notes`);
  }));

test("a row's sound stops soon after its mistake, and plays through an iPhone's silent switch", () =>
  inApp(browser, async (page, server) => {
    const report = await openTake(page, server);
    await report.evaluate(() => {
      navigator.audioSession = { type: "auto" };
      const { onMove } = player;
      window.reached = 0;
      player.onMove = (source, position) => {
        window.reached = Math.max(window.reached, position ?? 0);
        onMove(source, position);
      };
    });
    await report.locator("#findings tbody tr").first().click();
    await report.waitForFunction(() => window.reached > 0 && !player.playing);
    assert.equal(await report.evaluate(() => navigator.audioSession.type), "playback");
    assert.ok(await report.evaluate(() => window.reached < take.bars[5].position));
  }));

test("advice about the second time through a repeat leads to the second time", () =>
  inApp(browser, async (page, server) => {
    const score = readFileSync(sample("minuet.musicxml"), "utf8");
    const sign = '<barline location="right"><repeat direction="backward"/></barline></measure>';
    const repeated = score.replace(/<\/measure>(\s*<measure number="9")/, `${sign}$1`);
    const { id } = await server.api("pieces?name=repeated.xml", repeated);
    await page.evaluate((hash) => location.assign(hash), `#/pieces/${id}`);
    await page.waitForSelector(".paper .bar");
    const again = bars(1, 16, { wrong: [3] }).map((note) => ({ ...note, time: note.time + (24 * 60) / 104 }));
    await dropDated(page, [{ name: "take.mid", notes: [...bars(1, 8), ...again] }]);
    const report = await shownPage(page);
    await report.locator(".advice").getByRole("button", { name: "bar 3 (2nd time)" }).click();
    assert.equal(await report.textContent("#from"), "from bar 3 (2nd time)");
  }));

const isInWindow = (element) => {
  const { top, bottom } = element.getBoundingClientRect();
  return top >= 0 && bottom > top && bottom <= innerHeight + 1;
};

test("on a phone a tapped note is named in view, and stays ringed when the phone is turned", () =>
  inApp(
    browser,
    async (page, server) => {
      const report = await openTake(page, server);
      await report.locator(".narrow .notehead.wrong").first().tap({ force: true });
      assert.match(await report.textContent("#chosen"), /^bar 3, beat 3.5: wrong note/);
      assert.ok(await report.locator("#chosen").evaluate(isInWindow));
      const marked = await report.locator(".notehead.wrong:visible").count();
      await page.setViewportSize({ width: 844, height: 390 });
      await report.waitForSelector(".wide .chosen-note");
      assert.equal(await report.locator(".wide .notehead.wrong:visible").count(), marked);
      await page.setViewportSize(PHONE.viewport);
      await report.waitForSelector(".narrow .chosen-note");
      await report.locator("#track canvas").tap();
      assert.ok(await report.locator("#chosen").evaluate(isInWindow));
    },
    PHONE,
  ));

test("on a phone every passage has its Practise button", () =>
  inApp(
    browser,
    async (page, server) => {
      const report = await openTake(page, server, { notes: bars(1, 16, { wrong: [1, 4, 7, 10, 13] }) });
      const practise = { name: /^Practise bar/ };
      assert.equal(await page.getByRole("link", practise).count(), 3);
      assert.equal(await report.getByRole("link", practise).count(), 5);
      await report.getByRole("link", { name: "Practise bar 13" }).tap();
      await sees(page, "take had: 1 wrong note (D#5 for D5)");
    },
    PHONE,
  ));

test("printing from the app gives the whole report, in a paper's colours", () =>
  inApp(
    browser,
    async (page, server) => {
      await openTake(page, server);
      await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
      await page.emulateMedia({ media: "print" });
      for (const name of ["Minuet in G", "What to practise next", "Mistakes", "Tempo"])
        assert.ok(await page.getByRole("heading", { name, exact: true }).isVisible(), name);
      assert.equal(await page.locator(".notehead.missed:visible").count(), 1);
      assert.ok(await page.isHidden(".toolbar"));
      assert.ok(await page.evaluate(() => document.documentElement.scrollHeight > 1.5 * innerHeight));
      const pixelsOf = (canvas) => [...canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data];
      const pixels = await page.locator("#tempo").evaluate(pixelsOf);
      assert.ok(pixels.some((red, at) => at % 4 === 0 && red === 0x64 && pixels[at + 1] === 0x74));
      await page.evaluate(() => dispatchEvent(new Event("afterprint")));
      assert.equal(await page.locator("#printout").count(), 0);
    },
    { colorScheme: "dark" },
  ));

async function download(page, name) {
  await page.getByLabel("Rename, download or delete").click();
  return (await Promise.all([page.waitForEvent("download"), press(page, name)]))[0];
}

test("a renamed take is saved under its new name, and its report says when it was played", () =>
  inApp(
    browser,
    async (page, server) => {
      const report = await openTake(page, server);
      assert.match(await report.textContent("time"), /^10 March 2024 at 0?8:30$/);
      await page.getByLabel("Rename, download or delete").click();
      await press(page, "Rename");
      await page.getByRole("textbox").fill("Best yet");
      await press(page, "Rename");
      await page.getByRole("heading", { name: "Best yet" }).waitFor();
      assert.equal((await download(page, "Download")).suggestedFilename(), "Best yet.mid");
      const saved = await download(page, "Download report");
      assert.equal(saved.suggestedFilename(), "Best yet.html");
      assert.match(readFileSync(await saved.path(), "utf8"), /Played on <time[^>]*>2024-03-09 23:30 UTC/);
    },
    { locale: "en-GB", timezoneId: "Asia/Tokyo" },
  ));
