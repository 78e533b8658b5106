// The report and the class page in headless Chromium. NOTEGRADE names the program, and CHROMIUM
// the browser if it is not `chromium` on the PATH.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { blown } from "./sound.js";

const root = resolve(fileURLToPath(new URL("../..", import.meta.url)));
const program = process.env.NOTEGRADE ?? join(root, "target/release/notegrade");
const sample = (name) => join(root, "samples", name);
const folder = mkdtempSync(join(tmpdir(), "notegrade-"));
const MARKUP = "<img src=x onerror=alert(1)><!--";
let browser;
let blownNotes;

function report(name, reference, take, ...flags) {
  execFileSync(program, ["grade", reference, take, "--html", join(folder, name), ...flags]);
}

before(async () => {
  const graded = execFileSync(program, [
    "grade",
    sample("ode-to-joy.mid"),
    sample("ode-to-joy-take.mid"),
    "--format",
    "json",
  ]);
  blownNotes = JSON.parse(graded).notes.flatMap((note) => note.played ?? []);
  writeFileSync(join(folder, "flute.wav"), blown(blownNotes));
  report("flute.html", sample("ode-to-joy.mid"), join(folder, "flute.wav"));
  const page = readFileSync(join(folder, "flute.html"), "utf8");
  writeFileSync(join(folder, "unplayable.html"), page.replace(/(id="recording"[^>]*>)[^<]*/, "$1AAAA"));
  report("minuet.html", sample("minuet.musicxml"), sample("minuet-take.mid"));
  report("passage.html", sample("minuet.musicxml"), sample("minuet-take.mid"), "--bars", "1-3");
  report("free.html", sample("minuet-take.mid"), sample("minuet-take.mid"));
  const bars = Array.from(
    { length: 80 },
    (_, at) =>
      `<measure number="${17 + at}"><note><rest/><duration>2</duration></note><note><pitch><step>G</step><octave>4</octave></pitch><duration>4</duration></note></measure>`,
  );
  writeFileSync(
    join(folder, "long.xml"),
    readFileSync(sample("minuet.musicxml"), "utf8").replace("</part>", `${bars.join("")}</part>`),
  );
  report("long.html", join(folder, "long.xml"), sample("minuet-take.mid"));
  const title = "&lt;/script&gt;&lt;/title&gt;&lt;script&gt;alert(1)&lt;/script&gt;";
  writeFileSync(join(folder, "odd.xml"), readFileSync(sample("minuet.musicxml"), "utf8").replace("Minuet in G", title));
  cpSync(sample("class"), join(folder, "class"), { recursive: true });
  copyFileSync(sample("minuet-take.mid"), join(folder, "class", `${MARKUP}.mid`));
  writeFileSync(join(folder, "class", "broken.mid"), "");
  report("odd.html", join(folder, "odd.xml"), join(folder, "class", `${MARKUP}.mid`));
  spawnSync(program, ["batch", sample("minuet.mid"), join(folder, "class"), "--out", join(folder, "results")]);
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** Runs `steps` on a page, and fails if it logs an error, opens a dialog or asks for anything. */
async function onPage(name, steps, options = {}) {
  const page = await browser.newPage(options);
  const faults = [];
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push("a dialog") && dialog.dismiss());
  page.on(
    "request",
    (request) => !request.isNavigationRequest() && !/^(data|blob):/.test(request.url()) && faults.push(request.url()),
  );
  await page.goto(pathToFileURL(join(folder, name)).href);
  await steps(page);
  assert.deepEqual(faults, []);
  await page.close();
}

const cursorLeft = (page) => page.evaluate(() => parseFloat(document.querySelector("#cursor").style.left));

test("choosing a mistake frames it on the roll too, where hovering names it", () =>
  onPage("minuet.html", async (page) => {
    await page.click("tr[data-kind=missed]");
    assert.equal(await page.textContent("#chosen"), "bar 6, beat 1: missed note, expected G3");
    await page.locator("#roll").scrollIntoViewIfNeeded();
    const frame = await page.locator("#highlight").boundingBox();
    await page.mouse.move(frame.x + frame.width / 2, frame.y + frame.height / 2);
    assert.equal(await page.textContent("#tooltip"), "bar 6, beat 1: missed note\nexpected G3");
  }));

for (const source of ["reference", "take"]) {
  test(`playing the ${source} from a bar moves the cursor on from there`, () =>
    onPage("minuet.html", async (page) => {
      await page.click("#strip button:nth-child(5)");
      const bar = await page.evaluate(() => parseFloat(document.querySelector("#highlight").style.left));
      await page.click(`#play-${source}`);
      const start = await cursorLeft(page);
      assert.ok(start >= bar - 1 && start < bar + 80, `${start} is not at the bar, ${bar}`);
      await page.waitForFunction((x) => parseFloat(document.querySelector("#cursor").style.left) > x + 10, start);
      await page.click(`#play-${source}`);
      assert.ok(await page.isHidden("#cursor"));
    }));
}

const centreOf = async (locator) => {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
};

test("a mistake in the list scrolls the score to its head", () =>
  onPage(
    "minuet.html",
    async (page) => {
      await page.click("tr[data-kind=extra]");
      const [[x, y], ring] = [
        await centreOf(page.locator(".wide .notehead.extra")),
        await centreOf(page.locator(".chosen-note")),
      ];
      assert.ok(Math.hypot(x - ring[0], y - ring[1]) < 2);
      assert.ok(
        await page.evaluate(([x, y]) => Boolean(document.elementFromPoint(x, y)?.closest("svg.system")), [x, y]),
      );
    },
    { viewport: { width: 1100, height: 500 } },
  ));

test("a long score scrolls in its frame, to the bar that is chosen", () =>
  onPage("long.html", async (page) => {
    await page.click("#strip button:last-child");
    const [x, y] = await centreOf(page.locator(".chosen-note"));
    assert.ok(await page.evaluate(([x, y]) => Boolean(document.elementFromPoint(x, y)?.closest("svg.system")), [x, y]));
    assert.ok((await page.$eval("#score", (frame) => frame.scrollTop)) > 1000);
  }));

test("a click on a head names it and plays from there, with a cursor that moves on", () =>
  onPage("minuet.html", async (page) => {
    const [x, y] = await centreOf(page.locator(".wide .notehead.wrong").first());
    await page.mouse.click(x, y);
    assert.equal(await page.textContent("#chosen"), "bar 3, beat 3.5: wrong note, played F5, expected F#5");
    assert.equal(await page.getAttribute("#play-take", "aria-pressed"), "true");
    await page.waitForFunction((x) => document.querySelector("svg .cursor")?.getBoundingClientRect().left > x + 10, x);
    await page.keyboard.press("Space");
    assert.equal(await page.locator("svg .cursor").count(), 0);
    await page.keyboard.press("ArrowRight");
    assert.match(await page.textContent("#chosen"), /^bar 4, beat 1: correct/);
  }));

test("a phone gets shorter lines with the same notes, and a print the long ones", () =>
  onPage(
    "minuet.html",
    async (page) => {
      await page.waitForSelector(".narrow .notehead");
      const count = (selector) => page.locator(selector).count();
      assert.equal(await count(".narrow .notehead"), await count(".wide .notehead"));
      assert.ok((await count(".narrow svg.system")) >= 2 * (await count(".wide svg.system")));
      assert.ok((await page.locator(".narrow .notehead").first().boundingBox()).width > 8);
      await page.emulateMedia({ media: "print" });
      assert.ok((await page.isVisible(".wide")) && (await page.isHidden(".narrow")));
    },
    { viewport: { width: 375, height: 700 } },
  ));

test("lines outside the assigned bars are hidden until they are asked for", () =>
  onPage("passage.html", async (page) => {
    assert.equal(await page.locator("svg.system:visible").count(), 1);
    await page.click("#whole-piece");
    assert.equal(await page.locator("svg.system:visible").count(), 3);
  }));

test("the cost matrix is drawn when it is unfolded", () =>
  onPage("minuet.html", async (page) => {
    await page.click("text=how the notes were matched");
    await page.waitForFunction(() => document.querySelector("#matrix").naturalWidth > 300);
    assert.ok(await page.isVisible("#matrix"));
  }));

const sound = (page) =>
  page.$eval("#sound", ({ currentTime, paused, duration }) => ({ currentTime, paused, duration }));

/** Clicks the first note of a name in the roll. */
async function clickNote(page, name) {
  const position = await page.evaluate((name) => {
    const note = take.notes.find((note) => note.played?.name === name);
    return {
      x: roll.xOf(note.position) + 8 - roll.frame.scrollLeft,
      y: roll.topOf(note.played.key) + roll.keyHeight / 2,
    };
  }, name);
  await page.click("#track canvas", { position });
}

test("a click on a note names its cents and plays the recording from it", () =>
  onPage("flute.html", async (page) => {
    await page.evaluate(() =>
      document.querySelector("#sound").addEventListener("play", () => {
        window.from = player.recording.start;
      }),
    );
    await clickNote(page, "G4");
    assert.match(await page.textContent("#chosen"), /correct, G4, (1[7-9]|2[0-3]) cents flat$/);
    const start = await cursorLeft(page);
    await page.waitForFunction((x) => parseFloat(document.querySelector("#cursor").style.left) > x + 10, start);
    const { time } = blownNotes.find((note) => note.pitch === 67);
    const { currentTime, paused, duration } = await sound(page);
    assert.ok(Math.abs((await page.evaluate(() => window.from)) - (time - 0.15)) < 0.05);
    assert.ok(!paused && currentTime > time, `${currentTime} is not after ${time}`);
    assert.ok(Math.abs(duration - (blownNotes.at(-1).time + blownNotes.at(-1).duration + 1)) < 0.1);
    await page.click("#play-take");
    assert.ok((await sound(page)).paused && (await page.isHidden("#cursor")));
  }));

test("playing the piece stops the recording", () =>
  onPage("flute.html", async (page) => {
    await page.click("#play-take");
    assert.ok(!(await sound(page)).paused);
    await page.click("#play-reference");
    assert.ok((await sound(page)).paused && (await page.isVisible("#cursor")));
  }));

test("a browser that cannot play the recording says so and plays the notes", () =>
  onPage("unplayable.html", async (page) => {
    await page.click("#play-take");
    await page.waitForFunction(() => document.querySelector("#sound-note").textContent.includes("cannot play"));
    const start = await cursorLeft(page);
    await page.waitForFunction((x) => parseFloat(document.querySelector("#cursor").style.left) > x + 10, start);
  }));

test("a filter hides its rows, and zooming widens the roll", () =>
  onPage("minuet.html", async (page) => {
    await page.uncheck("#filters input[value=wrong]");
    assert.equal(await page.locator("#findings tbody tr:visible").count(), 4);
    const width = async () => (await page.locator("#track").boundingBox()).width;
    const before = await width();
    await page.click("#zoom-in");
    assert.ok((await width()) > 1.3 * before);
  }));

test("the arrow keys walk the bars and the mistakes", () =>
  onPage("minuet.html", async (page) => {
    await page.focus("#strip button[tabindex='0']");
    await page.keyboard.press("ArrowRight");
    assert.equal(await page.textContent("#from"), "from bar 2");
    await page.focus("#findings button[tabindex='0']");
    await page.keyboard.press("End");
    assert.match(await page.textContent("#chosen"), /^bar 14, beat 2: extra note/);
  }));

test("the pages fit a phone, in the dark too", async () => {
  for (const name of ["minuet.html", "flute.html", "results/index.html"]) {
    await onPage(
      name,
      async (page) => {
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
        assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(20, 24, 29)");
      },
      { viewport: { width: 360, height: 700 }, colorScheme: "dark" },
    );
  }
});

test("a piece with no notation leads with the roll, which prints in rows without the controls", () =>
  onPage("free.html", async (page) => {
    assert.match(await page.textContent("#listen #no-score"), /played freely/);
    await page.emulateMedia({ media: "print" });
    await page.waitForSelector("#printed-roll canvas");
    assert.ok(await page.isHidden("#play-take"));
  }));

test("markup in a title or a file's name stays text", async () => {
  await onPage("odd.html", async (page) => {
    assert.equal(await page.textContent("h1"), "</script></title><script>alert(1)</script>");
    assert.equal(await page.textContent("header p bdi"), `${MARKUP}.mid`);
  });
  await onPage("results/index.html", async (page) => {
    assert.equal(await page.textContent("#students tbody th"), MARKUP);
  });
});

test("the class table sorts by a figure, with the ungraded last, and links to each report", () =>
  onPage("results/index.html", async (page) => {
    const students = () => page.locator("#students tbody th").allTextContents();
    await page.click("#students th:has-text('Accuracy')");
    assert.deepEqual([(await students()).at(0), (await students()).at(-1)], ["student-4", "broken"]);
    await page.click("#students th:has-text('Accuracy')");
    assert.deepEqual([(await students()).at(0), (await students()).at(-1)], ["student-1", "broken"]);
    await page.click("#students a:has-text('student-4')");
    await page.waitForURL(/student-4-report/);
    assert.match(await page.textContent(".advice"), /bars 9-16 not played/);
  }));
