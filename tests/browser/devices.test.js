// What microphones, keyboards and phones do in mid-take, each scripted as its browser is documented to behave.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { follow, inApp, launch, notesOf, openMinuet, play, press, record, sees } from "./app.js";
import {
  accuracy,
  anotherTab,
  lineOf,
  noteSounds,
  openPiece,
  scriptMicrophone,
  soundUntil,
  storedRecords,
  until,
} from "./takes.js";

const minuet = notesOf("minuet.musicxml", "minuet-take.mid");
let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

const allIsWell = (page) => page.waitForSelector(".dock .notice:empty", { state: "attached" });
const meterMoves = (page) => page.waitForFunction(() => document.querySelector("meter").value > 0.5);

async function recordTone(page, server) {
  const piece = await openMinuet(page, server);
  await scriptMicrophone(page);
  await record(page, "microphone");
  await meterMoves(page);
  return piece;
}

async function storesSound(page) {
  await until(async () => (await storedRecords(page)).length >= 4);
}

function setHidden(page, value) {
  return page.evaluate((value) => {
    Object.defineProperty(document, "hidden", { value, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  }, value);
}

test("a microphone that falls silent in mid-take, or clips on one channel of two, is warned of until it passes", () =>
  inApp(browser, async (page, server) => {
    await recordTone(page, server);
    for (const [peaks, words] of [
      [[0, 0], "The microphone hears nothing at all"],
      [[0, 1], "That is too loud"],
    ]) {
      await page.evaluate((peaks) => window.microphone.setPeaks(peaks), peaks);
      await sees(page, words);
      await page.evaluate(() => window.microphone.setPeaks([0.3, 0.3]));
      await allIsWell(page);
    }
  }));

test("a take goes on after a call has muted the microphone, and is kept if the call ends it", () =>
  inApp(browser, async (page, server) => {
    const piece = await recordTone(page, server);
    await storesSound(page);
    await page.evaluate(() => window.microphone.mute(true));
    await sees(page, "The microphone is muted, or a call has it");
    // It is held to its first moment, as these words pass by themselves.
    await page.evaluate(() => {
      window.microphone.mute(false);
      setInterval(() => window.microphone.mute(false), 50);
    });
    await sees(page, "The microphone is back");
    await page.evaluate(() => window.microphone.track.stop());
    await sees(page, "The microphone has stopped");
    await page.waitForSelector(".time.halted");
    await press(page, "Stop");
    await page.waitForURL(/#\/takes\//);
    assert.equal((await server.api(`pieces/${piece}/takes`)).length, 1);
  }));

test("a recording whose tab is killed is put together again by the next visit", () =>
  inApp(browser, async (page, server) => {
    const piece = await recordTone(page, server);
    await storesSound(page);
    await page.close();
    const next = await anotherTab(page, server);
    await sees(next, /Take 1\.\w+ was cut off when its page closed. Its first \d:\d\d is now saved/);
    await follow(next, "See how it went");
    assert.equal((await server.api(`pieces/${piece}/takes`)).length, 1);
  }));

test("sound comes back after a locked screen, and an interrupted context is not taken for a silent microphone", () =>
  inApp(browser, async (page, server) => {
    await page.evaluate(() => {
      window.contexts = [];
      window.AudioContext = class extends AudioContext {
        constructor() {
          super();
          window.contexts.push(this);
        }
      };
    });
    await recordTone(page, server);
    await setHidden(page, true);
    await page.evaluate(() => window.contexts[0].suspend());
    await page.waitForFunction(() => document.querySelector("meter").value === 0);
    await setHidden(page, false);
    await meterMoves(page);
    await page.evaluate(() => {
      Object.defineProperty(window.contexts[0], "state", { value: "interrupted" });
      window.microphone.setPeaks([0, 0]);
    });
    await page.waitForFunction(() => document.querySelector("meter").value === 0);
    await allIsWell(page);
    await press(page, "Discard");
    await press(page, "Listen");
    await page.waitForSelector(".cursor");
    assert.equal(await page.evaluate(() => window.contexts.length), 3, "the app's, the microphone's, and a new one");
  }));

test("the screen is kept on from the touch itself, again after the page was hidden, and no longer than the take", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    await page.evaluate(() => {
      window.locks = [];
      const request = async () => {
        const lock = {
          during: window.event?.type,
          isHeld: true,
          release: () => Object.assign(lock, { isHeld: false }),
        };
        window.locks.push(lock);
        return lock;
      };
      Object.defineProperty(navigator, "wakeLock", { value: { request } });
    });
    const locks = () => page.evaluate(() => window.locks.map(({ during, isHeld }) => `${during} ${isHeld}`));
    await record(page, "keyboard");
    for (const isHidden of [true, false]) await setHidden(page, isHidden);
    assert.deepEqual(await locks(), ["click true", "visibilitychange true"]);
    await press(page, "Stop");
    assert.deepEqual(await locks(), ["click false", "visibilitychange false"]);
  }));

test("an iPhone's audio session gets past the silent switch, and still lets the microphone open", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    await page.evaluate(() => void Object.defineProperty(navigator, "audioSession", { value: { type: "auto" } }));
    const session = () => page.evaluate(() => navigator.audioSession.type);
    await press(page, "Listen");
    assert.equal(await session(), "playback");
    await scriptMicrophone(page);
    await record(page, "microphone");
    assert.equal(await session(), "play-and-record");
    await press(page, "Discard");
    await press(page, "Listen");
    assert.equal(await session(), "playback");
  }));

test("a keyboard that is busy or unplugged is noticed with no word from the browser", () =>
  inApp(browser, async (page, server) => {
    await page.clock.install();
    await openMinuet(page, server);
    await record(page, "keyboard");
    await page.clock.runFor(16000);
    await sees(page, "No key has come through yet");
    await play(page, minuet.slice(0, 20));
    await allIsWell(page);
    await page.clock.runFor(16000);
    await allIsWell(page);
    await page.evaluate(() => window.keyboard.send([0xfe]));
    await page.clock.runFor(3000);
    await sees(page, "The keyboard was unplugged");
    await page.evaluate(() => void setInterval(() => window.keyboard.send([0xfe]), 300));
    await allIsWell(page);
    await play(page, minuet.slice(20));
    await press(page, "Stop");
    await accuracy(page);
  }));

test("typing a tempo or a bar and then clicking Stop stops", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    for (const [box, value] of [
      ["Tempo, in quarter", "11"],
      ["Last bar", "12"],
    ]) {
      await press(page, "Listen");
      await page.waitForSelector(".cursor");
      await page.getByLabel(box).selectText();
      await page.keyboard.type(value);
      await press(page, "Stop");
      assert.equal(await page.textContent(".listen"), "Listen");
      assert.equal(await page.getByLabel(box).inputValue(), value);
    }
  }));

test("with a pickup, the metronome keeps to bars of four after the last", () =>
  inApp(browser, async (page, server) => {
    await openPiece(page, server, "pickup.xml", lineOf(["G", "CDEF"]));
    await noteSounds(page);
    await page.getByLabel("Tempo, in quarter").fill("300");
    for (const name of ["Count-in", "Metronome"]) await page.getByLabel(name).check();
    await record(page, "keyboard");
    await soundUntil(page, 5);
    const beats = await page.evaluate(() =>
      window.sounded.map(([time, key]) => [Math.round(5 * (time - window.sounded[0][0])), key > 90]),
    );
    assert.deepEqual(
      beats.slice(0, 24),
      Array.from({ length: 24 }, (_, beat) => [beat, beat % 4 === 0]),
    );
  }));

/** A MIDI file of a track for each hand, played with no regard to its bars. */
function freelyPlayed(notes) {
  const chunk = (name, bytes) => [...Buffer.from(name), 0, 0, bytes.length >> 8, bytes.length & 255, ...bytes];
  const track = (part) => {
    const edges = notes
      .filter((note) => note.part === part)
      .flatMap(({ pitch, time, duration }) => [
        [time, 0x90, pitch, 70],
        [time + duration, 0x80, pitch, 0],
      ])
      .map(([time, ...bytes]) => [Math.round(960 * time), ...bytes])
      .sort((a, b) => a[0] - b[0]);
    const events = edges.flatMap(([tick, ...bytes], at) => {
      const wait = tick - (edges[at - 1]?.[0] ?? 0);
      return [0x80 | (wait >> 7), wait & 127, ...bytes];
    });
    return chunk("MTrk", [...events, 0, 0xff, 0x2f, 0]);
  };
  return Buffer.from([...chunk("MThd", [0, 1, 0, 2, 1, 224]), ...track(1), ...track(2)]);
}

test("a piano roll fades the other hand", () =>
  inApp(browser, async (page, server) => {
    await openPiece(page, server, "free.mid", freelyPlayed(minuet));
    await page.getByLabel("Right hand").check();
    await page.waitForSelector(".roll .notehead.unassigned");
    const faded = await page.$$eval(".roll .notehead", (heads) =>
      heads.filter((head) => getComputedStyle(head).opacity < 0.5),
    );
    assert.equal(faded.length, minuet.filter((note) => note.part === 2).length);
  }));
