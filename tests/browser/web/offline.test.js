// The web build as an installed app: offline, updated, and given files by other apps.
import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { after, before, test } from "node:test";
import { inApp, launch, notesOf, openMinuet, play, press, record, sample, sees, shownPage } from "../app.js";
import { siteFolder } from "../site.js";

const OLD = readdirSync(siteFolder).find((name) => name.startsWith("app-"));
const NEW = "app-0123456789ab";
let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

const installed = (page) => page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
const versionOf = (page) => page.evaluate(() => document.querySelector("script[type=module]").src.match(/app-\w+/)[0]);

/** Puts the same files on the host as another version, in place of the old one. */
function publish(site, change = (path, content) => content) {
  const read = site.read.bind(site);
  site.read = (path) => {
    assert.ok(!path.includes(OLD));
    const content = read(path.replace(NEW, OLD));
    return change(path, /^(index\.html|service-worker\.js)$/.test(path) ? `${content}`.replaceAll(OLD, NEW) : content);
  };
}

/** Gives the state in which the new service worker ends up. */
function lookForUpdate(page) {
  return page.evaluate(async () => {
    const registration = await navigator.serviceWorker.ready;
    await registration.update();
    const worker = registration.installing ?? registration.waiting;
    while (worker?.state === "installing")
      await new Promise((resolve) => worker.addEventListener("statechange", resolve));
    return worker?.state ?? "redundant";
  });
}

test("after one visit it works with no network, and a browser would install it", () =>
  inApp(browser, async (page, site) => {
    await installed(page);
    const tools = await page.context().newCDPSession(page);
    assert.deepEqual((await tools.send("Page.getAppManifest")).errors, []);
    const { installabilityErrors } = await tools.send("Page.getInstallabilityErrors");
    assert.deepEqual(
      installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito"),
      [],
    );

    await site.kill();
    await page.reload();
    await page.getByRole("button", { name: "Minuet in G" }).click();
    await page.waitForSelector(".paper .bar");
    await page.setInputFiles("input[type=file]", sample("minuet-piano.m4a"));
    assert.match(await (await shownPage(page)).textContent("main"), /heard as a piano/);
  }));

test("what is optional is fetched when it is first used, and kept", () =>
  inApp(browser, async (page, site) => {
    await installed(page);
    const sizeOfSample = () =>
      page.evaluate(async () => {
        const { backend } = await window.appModule("backend/index.js");
        return (await backend.sample("minuet-piano.m4a")).size;
      });
    await site.kill();
    await assert.rejects(sizeOfSample(), /could not be fetched/);
    await site.start();
    assert.equal(await sizeOfSample(), statSync(sample("minuet-piano.m4a")).size);
    await site.kill();
    assert.equal(await sizeOfSample(), statSync(sample("minuet-piano.m4a")).size);
  }));

test("an update waits for the take and for every other tab, and then comes whole", () =>
  inApp(browser, async (page, site) => {
    await installed(page);
    await openMinuet(page, site);
    await record(page, "keyboard");
    publish(site);
    assert.equal(await lookForUpdate(page), "installed");

    const other = await page.context().newPage();
    await other.goto(site.address.href);
    await sees(other, "Your pieces");
    assert.equal(await versionOf(other), OLD);
    await other.close();

    await play(page, notesOf("minuet.musicxml", "minuet-take.mid").slice(0, 30));
    await press(page, "Stop");
    await shownPage(page);
    assert.equal(await versionOf(page), OLD);

    await site.kill();
    await page.evaluate(() => setTimeout(() => location.reload()));
    await page.waitForSelector(`script[src*="${NEW}"]`, { state: "attached" });
    await shownPage(page);
    let kept;
    do kept = (await page.evaluate(() => caches.keys())).filter((name) => name.includes("app-"));
    while (kept.length > 1);
    assert.deepEqual(kept, [`notegrade ${site.address} ${NEW}`]);
  }));

test("a version that is only half on the host is not installed", () =>
  inApp(browser, async (page, site) => {
    await installed(page);
    publish(site, (path, content) => (path.endsWith(".wasm") ? content.subarray(0, 1000) : content));
    page.context().removeAllListeners("console");
    assert.equal(await lookForUpdate(page), "redundant");
    await page.reload();
    await openMinuet(page, site);
    assert.equal(await versionOf(page), OLD);
  }));

test("files that another app shares wait until they are added, as a piece or as takes", () =>
  inApp(browser, async (page, site) => {
    await installed(page);
    const share = async (...names) => {
      await page.goto("about:blank");
      await page.setContent(
        `<form action="${site.address}share" method="post" enctype="multipart/form-data">
         <input type="file" name="files" multiple><button>Share</button></form>`,
      );
      await page.setInputFiles("input", names.map(sample));
      await press(page, "Share");
      await sees(page, names[0]);
    };
    await share("minuet.musicxml");
    await press(page, "Add as a piece");
    await page.waitForSelector(".paper .bar");

    await share("minuet-take.mid");
    await page.goto(site.address.href);
    await page.getByRole("link", { name: "1 shared file" }).click();
    await page.getByRole("button", { name: "Minuet in G" }).click();
    await shownPage(page);
    await page.goto(site.address.href);
    await sees(page, "1 take");
    assert.equal(await page.getByRole("link", { name: "shared file" }).count(), 0);
  }));
