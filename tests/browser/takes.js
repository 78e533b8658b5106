// What the tests of recording share: a microphone to script, and a look into the browser's store.
import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { shownPage } from "./app.js";

/** Waits for what `waitForFunction` cannot: a condition that itself has to wait. */
export async function until(holds, failure = `never true: ${holds}`) {
  const deadline = Date.now() + 60000;
  while (!(await holds())) {
    assert.ok(Date.now() < deadline, failure);
    await pause(25);
  }
}

export const accuracy = async (page) =>
  (await shownPage(page)).locator("dt:text-is('Accuracy') + dd strong").textContent();

export async function anotherTab(page, server) {
  const tab = await page.context().newPage();
  await tab.goto(server.address.href);
  await tab.waitForSelector("main h1");
  return tab;
}

/** All that the browser holds of takes that are not sent. */
export function storedRecords(page) {
  return page.evaluate(async () => {
    const result = (request) =>
      new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)));
    const database = await result(indexedDB.open("notegrade", 1));
    const records = await result(database.transaction("unsent").objectStore("unsent").getAll());
    database.close();
    return records.map(({ key, bytes }) => ({ key, bytes: bytes && [...new Uint8Array(bytes)] }));
  });
}

export function refuseWrites(page) {
  return page.evaluate(() => {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (...given) {
      if (this.name === "unsent") throw new DOMException("", "QuotaExceededError");
      return put.apply(this, given);
    };
  });
}

/** Gives the page a stereo microphone that hears an A, and `window.microphone` to control it by. */
export function scriptMicrophone(page) {
  return page.evaluate(() => {
    navigator.mediaDevices.getUserMedia = async () => {
      // As Safari does.
      if (navigator.audioSession?.type === "playback") throw new DOMException("", "InvalidStateError");
      const audio = new AudioContext();
      const [tone, merger] = [new OscillatorNode(audio), new ChannelMergerNode(audio, { numberOfInputs: 2 })];
      const gains = [0, 1].map((channel) => {
        const volume = new GainNode(audio, { gain: 0.3 });
        tone.connect(volume).connect(merger, 0, channel);
        return volume.gain;
      });
      const { stream } = merger.connect(audio.createMediaStreamDestination());
      const [track] = stream.getTracks();
      tone.start();
      window.microphone = {
        track,
        setPeaks: (peaks) => peaks.forEach((value, channel) => Object.assign(gains[channel], { value })),
        mute(value) {
          Object.defineProperty(track, "muted", { value, configurable: true });
          track.dispatchEvent(new Event(value ? "mute" : "unmute"));
        },
      };
      return stream;
    };
  });
}

/** Moves the clock that `noteSounds` has stopped, in steps short enough for the page to miss nothing. */
export function soundUntil(page, seconds) {
  return page.evaluate(async (seconds) => {
    while (window.audioTime < seconds) {
      window.audioTime = Math.min(window.audioTime + 1, seconds);
      // Timers fire in order, so the page's own shorter one has had its turn by then.
      await new Promise((resolve) => setTimeout(resolve, 60));
    }
  }, seconds);
}

/**
 * Stops the page's audio clock, and keeps `[time, key]` in `window.sounded` for every tone that it starts.
 * A click's key is 88 or more.
 */
export function noteSounds(page) {
  return page.evaluate(() => {
    const { start } = OscillatorNode.prototype;
    Object.assign(window, { sounded: [], audioTime: 0 });
    Object.defineProperties(AudioContext.prototype, {
      currentTime: { get: () => window.audioTime },
      outputLatency: { value: 0 },
    });
    OscillatorNode.prototype.start = function (time) {
      window.sounded.push([time, Math.round(69 + 12 * Math.log2(this.frequency.value / 440))]);
      start.call(this, time);
    };
  });
}

/** Adds a piece from its bytes or its text, and opens it. */
export async function openPiece(page, server, name, content, query = "") {
  const { id } = await server.api(`pieces?name=${name}`, content);
  await page.evaluate((hash) => {
    location.hash = hash;
  }, `#/pieces/${id}${query}`);
  await page.waitForSelector(".paper .bar");
}

/** A line in 4/4 as MusicXML, from bars of quarter notes such as "CDEF". A "<" or a ">" is a repeat sign. */
export function lineOf(bars) {
  const note = (step) =>
    `<note><pitch><step>${step}</step><octave>4</octave></pitch><duration>1</duration><type>quarter</type></note>`;
  const repeat = (location, direction) =>
    `<barline location="${location}"><repeat direction="${direction}"/></barline>`;
  const signs = { "<": repeat("left", "forward"), ">": repeat("right", "backward") };
  const opening =
    "<attributes><divisions>1</divisions><time><beats>4</beats><beat-type>4</beat-type></time></attributes>";
  const measures = bars.map(
    (bar, at) =>
      `<measure number="${at + 1}">${at ? "" : opening}${[...bar].map((step) => signs[step] ?? note(step)).join("")}</measure>`,
  );
  return `<score-partwise><part-list><score-part id="P"><part-name>Voice</part-name></score-part></part-list><part id="P">${measures.join("")}</part></score-partwise>`;
}
