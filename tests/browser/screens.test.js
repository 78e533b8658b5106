// Every screen can be read, reached and hit: by axe-core's rules, and by a thumb.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import axe from "axe-core";
import { inApp, launch } from "./app.js";
import { LAPTOP, TOUCH_SCREENS, visitEveryScreen } from "./screens.js";

let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

/** By every rule that axe-core has on by default: those of WCAG A and AA, and its best practices. */
async function violations(frame) {
  if (!(await frame.evaluate(() => "axe" in window))) await frame.evaluate(axe.source);
  return frame.evaluate(async () => {
    // A frame is checked as a page of its own.
    const { violations } = await window.axe.run({ iframes: false, preload: false, resultTypes: ["violations"] });
    return violations.map(
      ({ id, nodes }) =>
        `${id} at ${nodes
          .map(({ target }) => target)
          .slice(0, 4)
          .join(", ")}`,
    );
  });
}

/** Runs in the page. A link within a sentence is as high as its line, which WCAG allows. */
function smallTargets() {
  const THUMB = 44;
  const isInSentence = (control) =>
    getComputedStyle(control).display === "inline" && control.parentElement.textContent !== control.textContent;
  return [...document.querySelectorAll("a[href], button, summary, input, select")]
    .filter((control) => control.checkVisibility() && !isInSentence(control))
    .flatMap((control) => {
      const { width, height } = (control.closest("label") ?? control).getBoundingClientRect();
      const name = control.ariaLabel ?? (control.closest("label") ?? control).textContent;
      return Math.min(width, height) < THUMB - 0.5 ? `“${name}” is ${Math.round(width)} by ${Math.round(height)}` : [];
    });
}

/** Runs in the page, which a phone makes wider than its screen if anything in it is. */
function overflows(width) {
  const boxes = [document.documentElement, ...document.querySelectorAll(".pages, .panel, .actions, .button, dialog")];
  return boxes
    .filter((box) => box.scrollWidth > Math.min(box.clientWidth + 1, width))
    .map((box) => `${box.localName}.${box.className} “${box.textContent.slice(0, 20)}” overflows sideways`);
}

for (const [device, options] of Object.entries({
  "a phone upright": TOUCH_SCREENS["a phone upright"],
  "a laptop": LAPTOP,
})) {
  test(`on ${device}, every screen and dialog passes axe-core in light and dark`, () =>
    inApp(
      browser,
      async (page, server) => {
        const faults = [];
        await visitEveryScreen(page, server, async (screen, frame) => {
          for (const colorScheme of ["dark", "light"]) {
            await page.emulateMedia({ colorScheme });
            for (const part of frame ? [page, frame] : [page])
              faults.push(...(await violations(part)).map((fault) => `${screen}, ${colorScheme}: ${fault}`));
          }
        });
        assert.deepEqual(faults, []);
      },
      options,
    ));
}

for (const [device, options] of Object.entries(TOUCH_SCREENS)) {
  test(`on ${device}, every control is 44 pixels each way and nothing overflows sideways`, () =>
    inApp(
      browser,
      async (page, server) => {
        const faults = [];
        await visitEveryScreen(page, server, async (screen, frame) => {
          const found = [];
          for (const part of frame ? [page, frame] : [page]) {
            found.push(...(await part.evaluate(smallTargets)));
            found.push(...(await part.evaluate(overflows, options.viewport.width)));
          }
          faults.push(...found.map((fault) => `${screen}: ${fault}`));
        });
        assert.deepEqual(faults, []);
      },
      options,
    ));
}
