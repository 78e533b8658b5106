// Who `notegrade serve` lets in.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { inApp, launch, press, sees } from "./app.js";

let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

test(
  "the browser that the program opens is let in by a pass that works once",
  { skip: process.platform !== "linux" },
  () =>
    inApp(browser, async (page, server) => {
      await server.kill();
      const opened = join(server.folder, "opened");
      writeFileSync(join(server.folder, "xdg-open"), `#!/bin/sh\necho "$1" >"${opened}"\n`, { mode: 0o755 });
      await server.start([], { PATH: server.folder });
      while (!existsSync(opened) || !readFileSync(opened).length) await page.waitForTimeout(20);
      const address = readFileSync(opened, "utf8");
      assert.ok(!address.includes(server.address.searchParams.get("token")));
      await page.goto(address);
      await sees(page, "Add a piece");
      await page.evaluate(() => localStorage.clear());
      await page.goto(address);
      await sees(page, "This page is not signed in");
    }),
);

test("a page without the token, or with no server behind it, says what to do", () =>
  inApp(browser, async (page, server) => {
    await page.goto(`${server.address.origin}/?token=stale`);
    await sees(page, "Open the address that “notegrade serve” printed");
    await server.kill();
    await press(page, "Try again");
    await sees(page, "notegrade is not running");
  }));
