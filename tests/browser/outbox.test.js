// A take is neither lost nor doubled, whatever becomes of its page.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { drop, follow, inApp, launch, notesOf, openMinuet, play, press, record, sample, sees } from "./app.js";
import { accuracy, anotherTab, refuseWrites, storedRecords, until } from "./takes.js";

const minuet = notesOf("minuet.musicxml", "minuet-take.mid");
let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

/** The bytes of a note's start, as they end a stored chunk. */
const hasStored = async (page, { pitch, velocity }) =>
  (await storedRecords(page)).some(({ bytes }) => bytes?.slice(-3).join() === [0x90, pitch, velocity].join());

test("a discarded take can be had back, and is otherwise gone", () =>
  inApp(browser, async (page, server) => {
    const piece = await openMinuet(page, server);
    for (const notes of [minuet.slice(0, 9), minuet]) {
      await record(page, "keyboard");
      await page.evaluate(() => Object.assign(window.keyboard, { start: undefined, later: [] }));
      await play(page, notes);
      await press(page, "Discard");
      await sees(page, "The take was discarded");
      await until(async () => !(await storedRecords(page)).length);
    }
    assert.deepEqual(await server.api(`pieces/${piece}/takes`), []);
    await press(page, "Undo");
    assert.equal(await accuracy(page), "95.1%");
    assert.deepEqual(
      (await server.api(`pieces/${piece}/takes`)).map(({ name }) => name),
      ["Take 1"],
    );
  }));

test("a page that dies six minutes into a take loses none of it, and a tab that was open says that it was cut off", () =>
  inApp(browser, async (page, server) => {
    const piece = await openMinuet(page, server);
    const other = await anotherTab(page, server);
    await page.clock.setFixedTime(Date.now() - 400_000);
    await record(page, "keyboard");
    await play(page, minuet.slice(0, 20));
    await page.clock.setFixedTime((await page.evaluate(() => Date.now())) + 362_000);
    // No timer is left to store it.
    await page.evaluate(() => Object.assign(window, { setTimeout: () => 0 }) && null);
    const last = { pitch: 100, velocity: 99 };
    await play(page, [...minuet.slice(20), { ...last, time: minuet.at(-1).time + 1, duration: 1 }]);
    await until(() => hasStored(other, last));
    assert.deepEqual(await server.api(`pieces/${piece}/takes`), [], "it is left alone while it is played");
    await page.close();
    await sees(other, "Take 1.mid was cut off when its page closed. Its first 6:02 is now saved.");
    await follow(other, "See how it went");
    await accuracy(other);
    const [take, ...more] = await server.api(`pieces/${piece}/takes`);
    const { notes } = await server.api(`takes/${take.id}/report`);
    assert.deepEqual([notes.filter((note) => note.played).length, more], [minuet.length + 1, []]);
  }));

test("a take is stored where a Blob cannot be, as in Safari's private windows", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    await page.evaluate(() => {
      const { put } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (value, key) {
        const hasBlob = Object.values(value).some((field) => field instanceof Blob);
        if (this.name === "unsent" && hasBlob) throw new DOMException("", "DataCloneError");
        return put.call(this, value, key);
      };
    });
    await record(page, "keyboard");
    await play(page, minuet);
    await until(() => hasStored(page, minuet.at(-1)));
    assert.equal(await page.textContent(".dock .notice"), "");
  }));

test("a browser that stores nothing says so during the take, and the take is still saved", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    await refuseWrites(page);
    await record(page, "keyboard");
    await play(page, minuet);
    await sees(page, "This browser is not storing the take as you play");
    await press(page, "Stop");
    assert.equal(await accuracy(page), "95.1%");
  }));

test("a take cannot be ended by the piece's menu or tabs, and going back says that it ended", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    await record(page, "keyboard");
    assert.equal(await page.locator("a, summary").filter({ visible: true }).count(), 0);
    await play(page, minuet.slice(0, 20));
    await page.evaluate(() => dispatchEvent(new HashChangeEvent("hashchange")));
    await drop(page, "mine.mid", readFileSync(sample("minuet-take.mid")));
    await sees(page, "A file cannot be added during a take");
    await play(page, minuet.slice(20));
    await page.goBack();
    await sees(page, "Take 1.mid ended when you left the score, and is saved.");
    await follow(page, "See how it went");
    assert.equal(await accuracy(page), "95.1%");
  }));

test("two clicks add one sample, whether or not the browser counts them as a double click", () =>
  inApp(browser, async (page, server) => {
    const twice = (name) => page.getByRole("button", { name }).evaluate((button) => [button.click(), button.click()]);
    await twice("Minuet in G");
    await twice("a keyboard take");
    await accuracy(page);
    await follow(page, "Pieces");
    await page.getByRole("button", { name: "Ode to Joy" }).dblclick();
    await page.getByLabel("Tempo, in quarter").fill("10");
    await page.getByRole("button", { name: "Listen" }).dblclick();
    await page.waitForSelector(".cursor");
    await page.getByRole("button", { name: "a keyboard take" }).dblclick();
    await accuracy(page);
    assert.deepEqual(
      (await server.api("pieces")).map(({ takes }) => takes),
      [1, 1],
    );
  }));

test("when one of several files is bad, the good ones show beside what is said of it", () =>
  inApp(browser, async (page) => {
    const add = (bad, ...good) =>
      page
        .locator(".chooser input")
        .first()
        .setInputFiles([
          { name: bad, mimeType: "", buffer: Buffer.from("?") },
          ...good.map((name) => ({ name: name.split("/").pop(), mimeType: "", buffer: readFileSync(sample(name)) })),
        ]);
    await sees(page, "Add a piece");
    await add("bad.xml", "minuet.musicxml", "ode-to-joy.mid");
    await page.getByRole("link", { name: "Minuet in G" }).waitFor();
    for (const words of ["2 of 3 files were added", "bad.xml: "]) await sees(page, words);

    await page.getByRole("link", { name: "Minuet in G" }).click();
    await page.waitForSelector(".paper");
    await add("bad.mid", "minuet-take.mid");
    await sees(page, "bad.mid: ");
    await follow(page, "See how it went");
    assert.equal(await accuracy(page), "95.1%");

    await follow(page, "Minuet in G");
    await follow(page, "Class");
    await sees(page, "What did you set?");
    await add("bad.zip", "class/student-1.mid");
    await page.getByRole("link", { name: "1 take" }).waitFor();
    await sees(page, "bad.zip: ");
  }));

test("a take that waits in the browser is sent with all that was chosen for it", () =>
  inApp(browser, async (page, server) => {
    const piece = await server.add("minuet.musicxml");
    const waiting = {
      // As the first release with an app stored it.
      early: "part=right&bars=1-8&instrument=piano",
      full: "part=left&bars=1-2%2C5-6&tempo=92.5&transpose=octaves&count_rests=true",
    };
    await page.evaluate(
      async ([piece, waiting, bytes]) => {
        const opening = indexedDB.open("notegrade", 1);
        opening.onupgradeneeded = () => opening.result.createObjectStore("unsent", { keyPath: "key" });
        await new Promise((resolve) => opening.addEventListener("success", resolve));
        const transaction = opening.result.transaction("unsent", "readwrite");
        for (const [index, [key, query]] of Object.entries(waiting).entries()) {
          const file = new File([new Uint8Array(bytes)], `${key}.mid`);
          transaction.objectStore("unsent").put({ key, piece, query, time: 1000 + index, file });
        }
        await new Promise((resolve) => transaction.addEventListener("complete", resolve));
      },
      [piece, waiting, [...readFileSync(sample("minuet-take.mid"))]],
    );
    await page.reload();
    for (const key of Object.keys(waiting)) await sees(page, `${key}.mid is now saved`);
    const plain = { instrument: null, movement: null, tempo: null, transpose: "auto", count_rests: false };
    assert.deepEqual(
      (await server.api(`pieces/${piece}/takes`)).map(({ time, task }) => [time, task]),
      [
        [1000, { ...plain, bars: [[1, 8]], parts: ["right"], instrument: "piano" }],
        [
          1001,
          {
            ...plain,
            bars: [
              [1, 2],
              [5, 6],
            ],
            parts: ["left"],
            tempo: 92.5,
            transpose: "octaves",
            count_rests: true,
          },
        ],
      ],
    );
  }));
