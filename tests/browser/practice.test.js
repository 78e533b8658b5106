// The round of practice in the app, with a scripted keyboard and a recording as the microphone.
import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import {
  drop,
  follow,
  inApp,
  launch,
  notesOf,
  openMinuet,
  play,
  press,
  record,
  sample,
  sees,
  shownPage,
} from "./app.js";
import { accuracy, noteSounds, soundUntil } from "./takes.js";
import { blown } from "./sound.js";

const flute = join(tmpdir(), `notegrade-flute-${process.pid}.wav`);
const FLUTE_SECONDS = 5.5;
const minuet = notesOf("minuet.musicxml", "minuet-take.mid");
let browser;

before(async () => {
  // The first two bars of the ode, with F# for F in the second.
  writeFileSync(flute, blown(notesOf("ode-to-joy.mid", "ode-to-joy-take.mid").slice(0, 8)));
  browser = await launch("--use-fake-device-for-media-stream", `--use-file-for-fake-audio-capture=${flute}%noloop`);
});

after(async () => {
  await browser?.close();
  rmSync(flute);
});

const chosen = async (page) =>
  `${await page.getByLabel("First bar").inputValue()}-${await page.getByLabel("Last bar").inputValue()}`;
const keysMarked = (page, verdict) =>
  page.$$eval(`.paper .notehead.${verdict}`, (heads) => heads.map((head) => Number(head.dataset.key)));
const cursorReaches = (page, at) => page.waitForSelector(`.cursor[data-at="${at}"]`);

async function clickBar(page, number) {
  const bar = page.locator(`.paper .bar[data-bar="${number}"]`);
  await bar.evaluate((shape) => shape.scrollIntoView({ block: "center" }));
  await bar.click();
}

test("from nothing to a marked take on a keyboard, the bars to practise, and progress", () =>
  inApp(browser, async (page) => {
    assert.equal(new URL(page.url()).search, "", "the token leaves the address");
    await page.getByRole("button", { name: "Minuet in G" }).click();
    await record(page, "keyboard");
    const restart = minuet.findIndex((note, at) => at && note.bar < minuet[at - 1].bar);
    await play(page, minuet.slice(0, restart));
    await cursorReaches(page, 20.5);
    assert.deepEqual([await keysMarked(page, "wrong"), await keysMarked(page, "missed")], [[78, 66], [55]]);
    await play(page, minuet.slice(restart, restart + 6));
    await cursorReaches(page, 14.5);
    assert.deepEqual(await keysMarked(page, "wrong"), [78], "what lies ahead is clean again");
    await play(page, minuet.slice(restart + 6));
    await cursorReaches(page, 47);
    await press(page, "Stop");
    assert.equal(await accuracy(page), "95.1%");
    assert.equal(await (await shownPage(page)).locator(".notehead.missed").count(), 1, "the marked score is there");

    await follow(page, "Practise bars 6–7");
    await page.waitForSelector(".bar.picked");
    assert.equal(await chosen(page), "6-7");
    await sees(page, /Take 1 had: .*G3 missed, F4 for F#4.* You played at 96, so the tempo is set to 82/);
    assert.deepEqual([await keysMarked(page, "wrong"), await keysMarked(page, "missed")], [[66], [55]]);
    await record(page, "keyboard");
    await page.evaluate(() => Object.assign(window.keyboard, { start: undefined, later: [] }));
    await play(
      page,
      notesOf("minuet.musicxml", "class/student-1.mid").filter((note) => note.bar === 6 || note.bar === 7),
    );
    await press(page, "Stop");
    assert.equal(await accuracy(page), "100%");

    await follow(page, "Progress");
    await sees(page, "Bar 7 right in the last take");
    assert.deepEqual(await page.locator(".map tbody th bdi").allTextContents(), ["Take 2", "Take 1"]);
    await page.getByLabel("Show").selectOption("");
    assert.deepEqual((await page.locator(".chart figcaption").allTextContents()).slice(0, 2), [
      "Notes and time",
      "Quarter notes a minute",
    ]);
  }));

test("an extra note is marked until its passage is played again", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    await record(page, "keyboard");
    await play(page, minuet);
    await cursorReaches(page, 47);
    assert.equal(await page.locator(".stray").count(), 1);
    const ending = notesOf("minuet.musicxml", "class/student-1.mid").filter(
      (note) => note.bar === 14 || note.bar === 15,
    );
    await play(
      page,
      ending.map((note) => ({ ...note, time: note.time - ending[0].time + minuet.at(-1).time + 3 })),
    );
    await cursorReaches(page, 44.5);
    assert.equal(await page.locator(".stray").count(), 0);
    await press(page, "Discard");
    await page.waitForSelector(".notehead.right", { state: "detached" });
    assert.equal((await server.api("pieces"))[0].takes, 0);
  }));

test("a recording through the microphone shows its level, is left unprocessed, and is marked", () =>
  inApp(
    browser,
    async (page, server) => {
      await page.getByRole("button", { name: "Ode to Joy" }).click();
      await clickBar(page, 1);
      await clickBar(page, 2);
      await page.getByLabel("Instrument").selectOption("line");
      await page.evaluate(() => {
        const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
        navigator.mediaDevices.getUserMedia = async (wishes) => {
          window.stream = await ask(wishes);
          return window.stream;
        };
      });
      await record(page, "microphone");
      const { echoCancellation, noiseSuppression, autoGainControl } = await page.evaluate(() =>
        window.stream.getTracks()[0].getSettings(),
      );
      assert.deepEqual([echoCancellation, noiseSuppression, autoGainControl], [false, false, false]);
      await page.waitForFunction(() => document.querySelector("meter").value > 0.5);
      await page.waitForTimeout(1000 * FLUTE_SECONDS);
      await press(page, "Stop");
      await (await shownPage(page)).waitForSelector("#sound", { state: "attached" });
      assert.equal(await page.evaluate(() => window.stream.active), false, "the microphone is let go");
      const report = await server.api(`takes/${page.url().split("/").pop()}/report`);
      const mistakes = report.notes
        .filter((note) => note.op !== "match")
        .map((note) => `${note.played?.name} for ${note.expected?.name}`);
      assert.deepEqual(mistakes, ["F#4 for F4"]);
    },
    { permissions: ["microphone"] },
  ));

test("a piece and a take can be dropped in, and a wrong file is explained", () =>
  inApp(browser, async (page) => {
    await sees(page, "Add a piece");
    await drop(page, "scan.pdf", Buffer.from("%PDF-1.4"));
    await sees(page, "scan.pdf: a picture of a score cannot be read");
    await drop(page, "me.m4a", readFileSync(sample("minuet-piano.m4a")));
    await sees(page, "me.m4a: this is a recording. Add the piece first");
    await drop(page, "minuet.mid", readFileSync(sample("minuet.mid")));
    await page.getByLabel("Right hand").check();
    await page.waitForSelector(".notehead.unassigned");
    assert.equal((await keysMarked(page, "unassigned")).length, 37);
    await drop(page, "other.xml", readFileSync(sample("minuet.musicxml")));
    await sees(page, "other.xml: this is a score");
    await drop(page, "mine.mid", readFileSync(sample("class/student-5.mid")));
    assert.equal(await accuracy(page), "95.3%");
    await follow(page, "Progress");
    await follow(page, "Practise");
    assert.ok(await page.getByLabel("Right hand").isChecked());
  }));

test("a take of more than was chosen says so, and can be marked whole", () =>
  inApp(browser, async (page, server) => {
    const piece = await openMinuet(page, server, "?bars=1-2");
    await drop(page, "mine.mid", readFileSync(sample("minuet-take.mid")));
    assert.equal(await accuracy(page), "100%");
    await sees(page, "Marked as you chose: bars 1–2. You played");
    await press(page, "Mark all of it");
    await page.waitForSelector(".scope", { state: "detached" });
    await sees(page, "Practise bars 6–7");
    assert.equal(await accuracy(page), "95.1%");
    assert.equal((await server.api(`pieces/${piece}/takes`)).length, 1);
  }));

test("clicks choose a bar, a passage, and the whole piece again", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    for (const [bar, expected] of [
      [7, "7-7"],
      [3, "3-7"],
      [12, "12-12"],
      [12, "1-16"],
      [2, "2-2"],
      [4, "2-4"],
    ]) {
      await clickBar(page, bar);
      assert.equal(await chosen(page), expected);
    }
    await page.reload();
    await page.waitForSelector(".bar.picked");
    assert.deepEqual(await page.$$eval(".bar.picked", (bars) => bars.map((bar) => bar.dataset.bar)), ["2", "3", "4"]);
  }));

test("the other hand is heard at the chosen tempo, after a count-in and with a metronome", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server, "?bars=7-7&part=right");
    await noteSounds(page);
    await page.getByLabel("Listen to").selectOption("others");
    await page.getByLabel("Tempo, in quarter").fill("240");
    for (const name of ["Count-in", "Metronome"]) await page.getByLabel(name).check();
    await press(page, "Listen");
    await page.waitForFunction(() => window.sounded.length);
    await soundUntil(page, 1);
    await page.waitForSelector(".cursor");
    await soundUntil(page, 3);
    await page.getByRole("button", { name: "Listen" }).waitFor();
    const sounded = await page.evaluate(() =>
      window.sounded.map(([time, key]) => [Math.round(100 * (time - window.sounded[0][0])), key]),
    );
    assert.deepEqual(
      sounded.filter(([, key]) => key < 88),
      [
        [75, 62],
        [100, 59],
        [125, 55],
      ],
    );
    assert.deepEqual(
      sounded.filter(([, key]) => key >= 88).map(([time]) => time),
      [0, 25, 50, 75, 100, 125],
    );
  }));

test("no Web MIDI, a refusal, no keyboard and no microphone are each explained", () =>
  inApp(
    browser,
    async (page, server) => {
      await openMinuet(page, server);
      for (const [spoil, source, words] of [
        [() => window.keyboard.plug(false), "keyboard", "No MIDI keyboard was found"],
        [
          () => {
            navigator.requestMIDIAccess = () => Promise.reject(new DOMException("", "NotAllowedError"));
          },
          "keyboard",
          "not allowed to use your keyboard",
        ],
        [
          () => {
            navigator.requestMIDIAccess = undefined;
          },
          "keyboard",
          "This browser cannot use a MIDI keyboard",
        ],
        [() => {}, "microphone", "not allowed to use the microphone"],
        [
          () => {
            navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException("", "NotFoundError"));
          },
          "microphone",
          "No microphone was found",
        ],
      ]) {
        await page.evaluate(spoil);
        await press(page, `Record ${source}`);
        await sees(page, words);
      }
    },
    { permissions: [] },
  ));

test("a keyboard that is unplugged and plugged in again loses nothing", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    await record(page, "keyboard");
    await press(page, "Stop");
    await sees(page, "Nothing was played");
    await record(page, "keyboard");
    await play(page, minuet.slice(0, 20));
    await page.evaluate(() => window.keyboard.plug(false));
    await sees(page, "The keyboard was unplugged");
    await page.evaluate(() => window.keyboard.plug(true));
    assert.equal(await page.textContent(".dock .notice"), "");
    await play(page, minuet.slice(20));
    await press(page, "Stop");
    assert.equal(await accuracy(page), "95.1%");
  }));

test("at a phone's width the lines scroll with the player, and no view is wider than the screen", () =>
  inApp(
    browser,
    async (page, server) => {
      const fits = async (frame = page) =>
        assert.ok(await frame.evaluate(() => document.documentElement.scrollWidth <= innerWidth), page.url());
      await sees(page, "Add a piece");
      await fits();
      await server.add("class/student-2.mid", await openMinuet(page, server));
      await press(page, "Tempo");
      await fits();
      await record(page, "keyboard");
      await play(page, minuet);
      const [cursor, dock] = [
        await (await cursorReaches(page, 47)).boundingBox(),
        await page.locator(".dock").boundingBox(),
      ];
      assert.ok(
        (await page.$eval(".pages", (pages) => pages.scrollTop)) > 200 &&
          cursor.y >= 0 &&
          cursor.y + cursor.height <= dock.y,
      );
      await press(page, "Stop");
      await fits(await shownPage(page));
      await fits();
      for (const [tab, text] of [
        ["Progress", "Over time"],
        ["Class", "What did you set?"],
        ["Pieces", "2 takes"],
      ]) {
        await follow(page, tab);
        await sees(page, text);
        await fits();
      }
    },
    { viewport: { width: 340, height: 640 } },
  ));

test("the whole round works without a mouse", () =>
  inApp(browser, async (page) => {
    const focused = () =>
      page.evaluate(() =>
        document.activeElement === document.body
          ? ""
          : (document.activeElement.ariaLabel ?? document.activeElement.textContent),
      );
    const tabTo = async (name, ...keys) => {
      for (let count = 0; !(await focused()).includes(name); count++) {
        assert.ok(count < 40, `Tab never reaches ${name}`);
        await page.keyboard.press("Tab");
      }
      for (const key of keys) await page.keyboard.press(key);
    };
    await sees(page, "Add a piece");
    await tabTo("Minuet in G", "Enter");
    await page.waitForSelector(".paper");
    await tabTo("Last bar", "Tab", "ArrowRight");
    await tabTo("Score.", "ArrowRight", "ArrowRight", "Shift+ArrowRight");
    assert.ok(page.url().endsWith("?part=right&bars=2-3"), page.url());
    await tabTo("Record keyboard", "Enter");
    await page.waitForSelector(".recording", { state: "visible" });
    await play(
      page,
      minuet.filter((note) => note.part === 1 && (note.bar === 2 || note.bar === 3)),
    );
    await page.keyboard.press("Space");
    const report = await shownPage(page);
    await page.keyboard.press("PageDown");
    await report.waitForFunction(() => scrollY > 100);
    await tabTo("Rename, download or delete", "Enter");
    await tabTo("Rename", "Tab", "Enter");
    await page.keyboard.type("Slowly");
    await page.keyboard.press("Enter");
    await page.getByRole("heading", { name: "Slowly" }).waitFor();
    await shownPage(page);
    await tabTo("Practise bar 3", "Enter");
    await page.waitForSelector(".bar.picked");
    assert.equal(await focused(), "Record keyboard");
  }));
