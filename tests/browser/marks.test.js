// What a take is held to, and pieces whose bar numbers start again.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { drop, follow, inApp, launch, openMinuet, play, press, record, sample, sees, shownPage } from "./app.js";

let browser;
before(async () => {
  browser = await launch();
});
after(() => browser?.close());

/** Two variations of four bars, which begin alike. */
const VARIATIONS = ["CDEF GECG AFDB CEGC", "CDEF GECG BAGF EDDC"];
const KEYS = { C: 60, D: 62, E: 64, F: 65, G: 67, A: 69, B: 71 };

function variations() {
  const note = (step) =>
    `<note><pitch><step>${step}</step><octave>4</octave></pitch><duration>1</duration><type>quarter</type></note>`;
  const opening =
    "<attributes><divisions>1</divisions><time><beats>4</beats><beat-type>4</beat-type></time></attributes>";
  const bars = VARIATIONS.flatMap((line) =>
    line
      .split(" ")
      .map((bar, at) => `<measure number="${at + 1}">${at ? "" : opening}${[...bar].map(note).join("")}</measure>`),
  );
  return `<score-partwise><part-list><score-part id="P"><part-name>Flute</part-name></score-part></part-list><part id="P">${bars.join("")}</part></score-partwise>`;
}

const notes = (steps) =>
  [...steps].map((step, at) => ({ pitch: KEYS[step], time: 0.6 * at, duration: 0.55, velocity: 70 }));
async function picked(page) {
  await page.waitForSelector(".paper .bar.picked");
  return page.$$eval(".paper .bar.picked", (bars) => bars.map((bar) => Number(bar.dataset.from)));
}

test("a click means the bar that was clicked, and so do following, advice and progress", () =>
  inApp(browser, async (page, server) => {
    const { id } = await server.api("pieces?name=variations.xml", variations());
    await page.evaluate((hash) => {
      location.hash = hash;
    }, `#/pieces/${id}`);
    for (const from of [4, 20, 24]) await page.locator(`.paper .bar[data-from="${from}"]`).click();
    assert.deepEqual(await picked(page), [20, 24]);
    assert.equal(await page.getByLabel("Movement").inputValue(), "2");

    await record(page, "keyboard");
    await play(page, notes("GECG"));
    await page.waitForSelector('.cursor[data-at="23"]');
    await play(page, notes("GECGBAAF").slice(4));
    await press(page, "Stop");
    await sees(page, "Marked as you chose: bars 2–3 of movement 2.");
    await follow(page, "Practise bar 3 of movement 2");
    await sees(page, "A4 for G4");
    await page.waitForSelector(".paper .bar.picked");
    assert.deepEqual(await picked(page), [24]);

    await follow(page, "Progress");
    await page.getByLabel("Bar 3 of movement 2: 75.0% right").waitFor();
  }));

test("a student can be held to a tempo, and is again at the next take", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    await page.getByText("Set a tempo").click();
    await page.getByLabel("Tempo to keep").selectOption("written");
    await drop(page, "take.mid", readFileSync(sample("minuet-take.mid")));
    assert.match(
      await (await shownPage(page)).textContent(".unmet"),
      /too slow: 9\d quarter notes a minute, where 120 was set/,
    );
    await follow(page, "Again");
    await sees(page, "The rating asks for: the written tempo");
  }));

test("a teacher sets the tempo, the key and the rests for a class", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    await follow(page, "Class");
    await sees(page, "What did you set?");
    await page.getByLabel("Tempo to keep").selectOption("number");
    await page.getByLabel("Quarter notes a minute to keep").fill("60");
    await page.getByLabel("The written key").check();
    await page.getByLabel("Long rests").check();
    await drop(page, "Ada.mid", readFileSync(sample("class/student-6.mid")));
    assert.match(
      await (await shownPage(page)).textContent(".attention .remarks"),
      /too fast.*where 60 was set.*not the key that was set/,
    );
    await page.goBack();
    await sees(page, "tempo 60 · the written key · rests counted");
  }));
