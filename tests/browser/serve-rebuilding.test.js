// What the page makes of a data folder that has come to harm.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { inApp, launch, press, sees } from "./app.js";

let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

async function restartAfter(harm, page, server) {
  await server.kill();
  harm();
  await page.goto((await server.start()).address.href);
}

test("a library whose database is damaged comes back, and the page says what happened", () =>
  inApp(browser, async (page, server) => {
    const take = await server.add("minuet-take.mid", await server.add("minuet.musicxml"));
    await server.api(`takes/${take}/report`);
    const damage = () => writeFileSync(join(server.folder, "history.sqlite"), "?".repeat(5000));
    await restartAfter(damage, page, server);
    await sees(page, "The library's database was damaged, so the library was rebuilt");
    await sees(page, "damaged-1.sqlite");
    await sees(page, "1 take · last played today");

    const lose = () =>
      ["history.sqlite", "labels"].forEach((name) => rmSync(join(server.folder, name), { recursive: true }));
    await restartAfter(lose, page, server);
    await sees(page, "No name was stored beside 2 files");
    await sees(page, "1 take · last played today");
  }));

test("a piece that cannot be read says why, and can be deleted", () =>
  inApp(browser, async (page, server) => {
    const piece = await server.add("minuet.musicxml");
    await restartAfter(() => rmSync(join(server.folder, "files", piece)), page, server);
    await sees(page, "The original file is missing for the piece “Minuet in G”");
    await page.getByRole("link", { name: "Minuet in G" }).click();
    await sees(page, "minuet.musicxml: the library's copy of this file is missing");
    await page.getByLabel("Rename, download or delete Minuet in G").click();
    await press(page, "Delete");
    await page.getByRole("dialog").getByRole("button", { name: "Delete" }).click();
    await sees(page, "What are you practising?");
  }));
