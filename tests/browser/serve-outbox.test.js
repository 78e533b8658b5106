// Takes that have to wait because `notegrade serve` has stopped.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { follow, inApp, launch, notesOf, openMinuet, play, press, record, sees } from "./app.js";
import { accuracy, anotherTab, refuseWrites, storedRecords, until } from "./takes.js";

const minuet = notesOf("minuet.musicxml", "minuet-take.mid");
let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

test("a take that cannot be sent outlives its page, and is saved once when the app is back", () =>
  inApp(browser, async (page, server) => {
    const piece = await openMinuet(page, server);
    await record(page, "keyboard");
    await server.kill();
    await play(page, minuet);
    await sees(page, "the take is still being recorded");
    await press(page, "Stop");
    await sees(page, "Take 1.mid is not saved yet, and is kept in this browser");
    await sees(page, `cannot reach it at another. Start it again with “notegrade serve --port ${server.port}”`);
    const [download] = await Promise.all([page.waitForEvent("download"), follow(page, "Download")]);
    await server.start();
    await page.goto(server.address.href);
    await follow(page, "See how it went");
    assert.equal(await accuracy(page), "95.1%");
    await page.reload();
    await page.getByLabel("Rename, download or delete").click();
    const [kept] = await Promise.all([page.waitForEvent("download"), press(page, "Download")]);
    assert.deepEqual(readFileSync(await kept.path()), readFileSync(await download.path()));
    assert.equal((await server.api(`pieces/${piece}/takes`)).length, 1);
  }));

/** Records the minuet, and stops the server before it can be sent. */
async function strand(page, server) {
  await record(page, "keyboard");
  await play(page, minuet);
  await server.kill();
  await press(page, "Stop");
}

test("two tabs both show a waiting take, and it is saved once and leaves both", () =>
  inApp(browser, async (page, server) => {
    const piece = await openMinuet(page, server);
    const other = await anotherTab(page, server);
    await strand(page, server);
    for (const tab of [page, other]) await sees(tab, "Take 1.mid is not saved yet");
    await server.start();
    const third = await anotherTab(page, server);
    for (const tab of [page, other, third]) await tab.getByText("is not saved yet").waitFor({ state: "detached" });
    assert.equal((await server.api(`pieces/${piece}/takes`)).length, 1);
    assert.deepEqual(await storedRecords(page), []);
  }));

test("a waiting take that is discarded in one tab is not sent by another", () =>
  inApp(browser, async (page, server) => {
    await openMinuet(page, server);
    const other = await anotherTab(page, server);
    await strand(page, server);
    await sees(page, "Take 1.mid is not saved yet");
    await press(other, "Discard");
    await press(other.getByRole("dialog"), "Discard");
    await page.getByText("is not saved yet").waitFor({ state: "detached" });
    assert.deepEqual(await storedRecords(page), []);
  }));

test("a take that the browser could store only the start of is offered, and no other tab sends that start", () =>
  inApp(browser, async (page, server) => {
    const piece = await openMinuet(page, server);
    await record(page, "keyboard");
    await play(page, minuet.slice(0, 20));
    await until(async () => (await storedRecords(page)).length);
    await refuseWrites(page);
    await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
    await until(() => page.evaluate(async () => (await navigator.locks.query()).pending.length));
    await play(page, minuet.slice(20));
    await server.kill();
    await press(page, "Stop");
    await sees(page, "Take 1.mid is not saved yet, and is kept only while this page is open");
    await page.getByRole("link", { name: "Download" }).waitFor();
    await server.start();
    await anotherTab(page, server);
    await follow(page, "See how it went");
    assert.equal(await accuracy(page), "95.1%");
    assert.equal((await server.api(`pieces/${piece}/takes`)).length, 1);
  }));
