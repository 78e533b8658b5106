// The library in the browser: what earlier and later releases stored, two tabs, and too little room.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { Server, follow, inApp, launch, openMinuet, sample, sees, shownPage } from "../app.js";
import { accuracy, anotherTab } from "../takes.js";
import { dumpStore, loadStore } from "./store.js";

const VERSION_1 = JSON.parse(readFileSync(new URL("../../fixtures/browser-store-v1.json", import.meta.url)));
let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

const addTake = (page, name = "minuet-take.mid") => page.setInputFiles("input[type=file]", sample(name));

/** So many bytes that an MP4 reader skips, and that no store can pack. */
function freeBox(size) {
  const box = randomBytes(size);
  box.writeUInt32BE(size);
  box.write("free", 4);
  return box;
}

/** Calls the page's back end. A blob comes back as its bytes. */
function ask(page, method, ...given) {
  return page.evaluate(
    async ([method, given]) => {
      const { backend } = await window.appModule("backend/index.js");
      const answer = await backend[method](...given);
      return answer instanceof Blob ? [...new Uint8Array(await answer.arrayBuffer())] : answer;
    },
    [method, given],
  );
}

test("a library of version 1 opens whole, is graded again, and keeps its first reports", () =>
  inApp(browser, async (page) => {
    await loadStore(page, VERSION_1);
    await page.reload();
    await page.getByRole("link", { name: "Minuet in G" }).click();
    await follow(page, "Progress");
    await sees(page, /\d% right/);
    await page.locator(".entries").getByRole("link", { name: "Monday" }).click();
    assert.match(await accuracy(page), /^9\d\.\d%$/);
    await follow(page, "Minuet in G");
    await follow(page, "Class");
    await follow(page, "Year 7");
    assert.equal(await (await shownPage(page)).locator("#students tbody tr").count(), 1);

    const [piece] = await ask(page, "pieces");
    const [take] = await ask(page, "takes", piece.id);
    assert.deepEqual([take.time, take.task.bars], [Date.UTC(2026, 0, 5), [[1, 4]]]);
    assert.deepEqual(await ask(page, "file", "takes", take.id), [...readFileSync(sample("minuet-take.mid"))]);
    assert.ok((await ask(page, "earlierReport", take.id)).notes.length);
    const { tables } = await dumpStore(page);
    for (const table of ["records", "files", "first_reports", "class_results"])
      assert.deepEqual(tables[table], VERSION_1.tables[table]);
    assert.notEqual(tables.results.rows[0][1].graded_by, VERSION_1.tables.results.rows[0][1].graded_by);
  }));

test("a library of a newer version is left untouched", () =>
  inApp(browser, async (page) => {
    const newer = { ...VERSION_1, version: 1000 };
    await loadStore(page, newer);
    await page.reload();
    await sees(page, "is from a newer notegrade, and was left as it is");
    assert.deepEqual(await dumpStore(page), newer);
  }));

test("two tabs that add the same take keep it once, and one may delete what the other shows", () =>
  inApp(browser, async (page, site) => {
    const piece = await openMinuet(page, site);
    const tab = await anotherTab(page, site);
    const add = (page) =>
      page.evaluate(async (piece) => {
        const { backend } = await window.appModule("backend/index.js");
        const file = new File([await backend.sample("minuet-take.mid")], "take.mid");
        const id = await backend.addTake(piece, file, { task: {}, key: "the same" });
        return [id, (await backend.report(id)).counts];
      }, piece);
    const [first, ...others] = await Promise.all([page, tab, page, tab].map(add));
    assert.deepEqual(others, [first, first, first]);
    assert.equal((await ask(tab, "takes", piece)).length, 1);

    await ask(tab, "delete", "pieces", piece);
    await addTake(page);
    await sees(page, "there is no such piece; it may have been deleted");
    const { tables } = await dumpStore(page);
    assert.deepEqual(
      Object.values(tables).flatMap(({ rows }) => rows),
      [],
    );
  }));

test("persistent storage is asked for once there is something to keep, and a refusal is told", () =>
  inApp(browser, async (page, site) => {
    await page.evaluate(() => {
      Object.assign(window, { asked: 0, isGranted: false });
      navigator.storage.persisted = async () => window.isGranted;
      navigator.storage.persist = async () => {
        window.asked++;
        return false;
      };
    });
    assert.deepEqual(await ask(page, "notices"), []);
    await openMinuet(page, site);
    await follow(page, "Pieces");
    await sees(page, "has not promised to keep your library");
    assert.equal(await page.evaluate(() => window.asked), 1);
    await page.evaluate(() => Object.assign(window, { isGranted: true }) && null);
    assert.deepEqual(await ask(page, "notices"), []);
  }));

test("room that is nearly gone is told of, and a file that does not fit changes nothing", () =>
  inApp(
    browser,
    async (page, site) => {
      const tools = await page.context().newCDPSession(page);
      // The browser looks at its quota when the store is first written to, and then only now and then.
      await tools.send("Storage.overrideQuotaForOrigin", { origin: site.address.origin, quotaSize: 1e6 });
      await page.evaluate(() => {
        navigator.storage.estimate = async () => ({ usage: 9e6, quota: 10e6 });
      });
      await openMinuet(page, site);
      const before = await dumpStore(page);
      const buffer = Buffer.concat([readFileSync(sample("minuet-piano.m4a")), freeBox(3e6)]);
      await page.setInputFiles("input[type=file]", { name: "large.m4a", mimeType: "audio/mp4", buffer });
      await sees(page, "has no more room for notegrade, so this was not saved");
      assert.deepEqual(await dumpStore(page), before);
      await follow(page, "Pieces");
      await sees(page, "nearly full: 1 MB is left");
    },
    { serviceWorkers: "block" },
  ));

test("where no blob can be stored, as in Safari's private windows, bytes are", () =>
  inApp(browser, async (page, site) => {
    await page.evaluate(() => {
      const { put } = IDBObjectStore.prototype;
      const hasBlob = (value) =>
        value instanceof Blob || Object.values(value ?? {}).some((one) => typeof one === "object" && hasBlob(one));
      IDBObjectStore.prototype.put = function (value, key) {
        if (hasBlob(value)) throw new DOMException("BlobURLs are not yet supported.", "DataCloneError");
        return put.call(this, value, key);
      };
    });
    await openMinuet(page, site);
    await addTake(page);
    await shownPage(page);
    await follow(page, "Minuet in G");
    await follow(page, "Class");
    await sees(page, "What did you set?");
    await addTake(page);
    assert.equal(await (await shownPage(page)).locator("#students tbody tr").count(), 1);
  }));

test("a backup goes from serve to the browser and back, and makes no doubles either way", (context) =>
  inApp(browser, async (page, site) => {
    const server = await new Server().start();
    context.after(() => server.close());
    const headers = { Authorization: `Bearer ${server.address.searchParams.get("token")}` };
    const piece = await server.add("minuet.musicxml");
    const marked = await server.api(`takes/${await server.add("minuet-take.mid", piece)}/report`);
    const buffer = Buffer.from(await (await fetch(new URL("api/backup", server.address), { headers })).arrayBuffer());

    await site.add("minuet-piano.m4a", await site.add("minuet.musicxml"));
    const restore = (bytes) =>
      page.evaluate(
        async (bytes) => {
          const { backend } = await window.appModule("backend/index.js");
          return backend.restore(new File([new Uint8Array(bytes)], "old.notegrade"), {});
        },
        [...bytes],
      );
    const counts = { pieces: 0, takes: 1, classes: 0, mended: 0, already_there: 1 };
    assert.deepEqual(await restore(buffer), counts);
    const [own, ...others] = await site.api("pieces");
    assert.deepEqual([own.takes, others], [2, []]);
    const restored = (await site.api(`pieces/${own.id}/takes`)).find(({ name }) => name === "minuet-take");
    assert.deepEqual(await site.api(`takes/${restored.id}/report`), marked);

    const back = Buffer.from(await ask(page, "backUp", {}));
    assert.deepEqual(await server.api("backup?name=new.notegrade", back), { ...counts, already_there: 2 });
    assert.deepEqual(await restore(back), { ...counts, takes: 0, already_there: 3 });
  }));
