// Backing up the library, and restoring it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { drop, follow, inApp, launch, press, sees, shownPage } from "./app.js";

/** Two pieces, four takes and a class, whose reports are release 1.1.0's. */
const FIXTURE = readFileSync(new URL("../fixtures/backup-v1.notegrade", import.meta.url));
let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

async function restore(page, buffer, name = "old.notegrade") {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Restore")]);
  await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer });
}

async function download(page, name) {
  return (await Promise.all([page.waitForEvent("download"), press(page, name)]))[0];
}

test("a backup carries a library to another device, and adds nothing the second time", async () => {
  let backup;
  await inApp(browser, async (page, server) => {
    await server.add("minuet-take.mid", await server.add("minuet.musicxml"));
    await page.reload();
    const saved = await download(page, "Back up");
    assert.match(saved.suggestedFilename(), /^library-\d{4}-\d\d-\d\d\.notegrade$/);
    await sees(page, `The backup is ${saved.suggestedFilename()}`);
    backup = readFileSync(await saved.path());
  });
  await inApp(browser, async (page) => {
    await restore(page, backup);
    await sees(page, "1 take · last played today");
    await sees(page, "Restored 1 piece and 1 take.");
    await drop(page, "again.notegrade", backup);
    await sees(page, "All that is in that backup is here already.");
    assert.equal(await page.getByRole("link", { name: "Minuet in G" }).count(), 1);
  });
});

test("a backup of format 1 is restored whole, and one that is damaged, newer or none changes nothing", () =>
  inApp(browser, async (page, server) => {
    const newer = Buffer.from(FIXTURE).fill("9", 46, 47);
    for (const [bytes, words] of [
      [FIXTURE.subarray(0, -99), "old.notegrade: this backup is damaged"],
      [newer, "old.notegrade: this backup is from a newer notegrade"],
      [Buffer.from("?"), "old.notegrade: this is not a notegrade backup"],
    ]) {
      await restore(page, bytes);
      await sees(page, words);
    }
    assert.deepEqual(await server.api("pieces"), []);
    await restore(page, FIXTURE);
    await sees(page, "Restored 2 pieces, 4 takes and 1 class.");
    await page.getByRole("link", { name: "Zoë’s minuet" }).click();
    await follow(page, "Class");
    await follow(page, "Year 7");
    await sees(await shownPage(page), "Ben");
  }));

test("a take whose marks an update has changed says what they were, and gives its first report", () =>
  inApp(browser, async (page, server) => {
    await restore(page, readFileSync(new URL("../fixtures/backup-v1-harsher.notegrade", import.meta.url)));
    await sees(page, "Restored 1 piece and 1 take.");
    const [piece] = await server.api("pieces");
    const [take] = await server.api(`pieces/${piece.id}/takes`);
    await page.evaluate((id) => location.assign(`#/takes/${id}`), take.id);
    await sees(page, "Marked again since an update. It first had a rating of 1.5");
    assert.equal(await (await shownPage(page)).getByText("1.5", { exact: true }).count(), 0);
    assert.match(readFileSync(await (await download(page, "First report")).path(), "utf8"), />1\.5</);
  }));
