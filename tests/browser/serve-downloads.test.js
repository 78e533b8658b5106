// Downloads from a program that has stopped, or has started again.
import { after, before, test } from "node:test";
import { inApp, launch, openMinuet, press, sees, shownPage } from "./app.js";

let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

test("a download that fails says why", () =>
  inApp(browser, async (page, server) => {
    const take = await server.add("minuet-take.mid", await openMinuet(page, server));
    await page.evaluate((hash) => location.assign(hash), `#/takes/${take}`);
    await shownPage(page);
    const fails = async (item, name, reason) => {
      await page.getByLabel("Rename, download or delete").click();
      await press(page, item);
      await sees(page, `${name} was not downloaded`);
      await sees(page, reason);
      await press(page, "Close");
    };
    await server.kill();
    await fails("Download", "minuet-take.mid", "notegrade is not running");
    await server.start();
    await fails("Download report", "minuet-take.html", "not signed in");
  }));
