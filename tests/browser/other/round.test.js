// The main round of the web build, in Firefox and in WebKit.
import assert from "node:assert/strict";
import { test } from "node:test";
import { installKeyboard, notesOf, playInPage } from "../app.js";
import { offerModules } from "../host.js";
import { Site } from "../site.js";
import { Browser, NAMES } from "./webdriver.js";

const inPage = (words) => document.body.innerText.includes(words);
const inFrame = (words) =>
  document.querySelector("iframe:not(.loading)")?.contentDocument.body.innerText.includes(words);

for (const name of NAMES) {
  test(`${name}: a piece, takes by file and by keyboard, their reports, progress, a class, and all of it offline`, async (context) => {
    const [site, browser] = [await new Site().start(), new Browser()];
    context.after(() => Promise.all([browser.close(), site.close()]));
    await browser.start(name);
    await browser.open(site.address.href);

    await browser.tap("Minuet in G");
    await browser.tap("a piano recording");
    await browser.until(inFrame, "heard as a piano");
    // The report's own scripts and styles run under its policy, and not under the app's.
    await browser.until(() =>
      document.querySelector("iframe").contentDocument.querySelector("#strip button[aria-current]"),
    );

    await browser.tap("Again");
    await browser.until(() => document.querySelector(".paper .bar"));
    await browser.run(installKeyboard);
    await browser.run(offerModules);
    await browser.tap("Record keyboard");
    await browser.until(() => document.querySelector(".recording")?.offsetParent);
    await browser.run(playInPage, notesOf("minuet.musicxml", "minuet-take.mid"));
    await browser.until(() => document.querySelector(".paper .wrong"));
    await browser.tap("Stop");
    await browser.until(inFrame, "Accuracy");

    await browser.tap("Progress");
    await browser.until(inPage, "Bar by bar");
    await browser.tap("Class");
    await browser.until(inPage, "What did you set?");
    await browser.run(async () => {
      const { backend } = await window.appModule("backend/index.js");
      const dataTransfer = new DataTransfer();
      for (const student of ["Ada", "Ben"])
        dataTransfer.items.add(new File([await backend.sample("minuet-take.mid")], `${student}.mid`));
      Object.assign(document.querySelector("input[type=file]"), { files: dataTransfer.files }).dispatchEvent(
        new Event("change"),
      );
    });
    await browser.until(inFrame, "Ben");

    const restored = await browser.run(async () => {
      const { backend } = await window.appModule("backend/index.js");
      const backup = new File([await backend.backUp({})], "all.notegrade");
      await backend.delete("pieces", (await backend.pieces())[0].id);
      return backend.restore(backup, {});
    });
    assert.deepEqual(restored, { pieces: 1, takes: 2, classes: 1, mended: 0, already_there: 0 });

    await browser.until(() => navigator.serviceWorker.controller?.state === "activated");
    await site.kill();
    await browser.open("about:blank");
    await browser.open(site.address.href);
    await browser.tap("2 takes");
    await browser.tap("Progress");
    await browser.tap("sample-minuet-piano");
    await browser.until(inFrame, "heard as a piano");
  });
}
