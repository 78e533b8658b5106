// The practice screen on a music stand: the size of the music, the full screen, and turning pages.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { follow, inApp, launch, notesOf, openMinuet, play, press, record, sees, shownPage } from "./app.js";
import { LAPTOP, TOUCH_SCREENS } from "./screens.js";
import { lineOf, noteSounds, openPiece, scriptMicrophone, soundUntil, until } from "./takes.js";

const PHONE = TOUCH_SCREENS["a phone upright"];
const minuet = notesOf("minuet.musicxml", "minuet-take.mid");
let browser;

before(async () => {
  browser = await launch();
});
after(() => browser?.close());

/** The numbers of the bars that show whole, with nothing on top of them. */
function barsInView(page) {
  return page.$$eval(".paper .bar", (bars) => {
    const isClear = (bar) => {
      const { left, right, top, bottom } = bar.getBoundingClientRect();
      return [top + 2, bottom - 2].every((y) => document.elementFromPoint((left + right) / 2, y) === bar);
    };
    return bars.filter(isClear).map((bar) => Number(bar.dataset.bar));
  });
}

const comesIntoView = (page, ...bars) =>
  until(async () => {
    const shown = await barsInView(page);
    return bars.every((bar) => shown.includes(bar));
  }, `bars ${bars} never come into view`);

const lineCount = (page) => page.locator(".paper .system").count();
const headHeight = async (page) => (await page.locator(".paper .notehead").first().boundingBox()).height;
const linesChange = (page, from) =>
  page.waitForFunction((from) => document.querySelectorAll(".paper .system").length !== from, from);

/** The first bar of the line after that of `bar`, or itself on the last line. */
const nextLine = (page, bar) =>
  page.$eval(`.paper .bar[data-bar="${bar}"]`, (shape) =>
    Number((shape.closest(".system").nextElementSibling?.querySelector(".bar") ?? shape).dataset.bar),
  );

for (const [device, options] of Object.entries(TOUCH_SCREENS)) {
  test(`on ${device}, a first visit gets to a marked score in two taps, with no scrolling`, () =>
    inApp(
      browser,
      async (page) => {
        for (const name of ["Minuet in G", "a keyboard take"]) {
          const { x, y, width, height } = await page.getByRole("button", { name }).boundingBox();
          assert.ok(y + height <= options.viewport.height, name);
          await page.touchscreen.tap(x + width / 2, y + height / 2);
        }
        await (await shownPage(page)).locator(".notehead.wrong").filter({ visible: true }).first().waitFor();
      },
      options,
    ));
}

for (const [device, options] of Object.entries({ ...TOUCH_SCREENS, "a laptop": LAPTOP })) {
  test(`on ${device}, the bar being played and the next line are never covered, and Discard is not where Record was`, () =>
    inApp(
      browser,
      async (page, server) => {
        await openMinuet(page, server);
        const starters = await page.locator(".starters").boundingBox();
        await record(page, "keyboard");
        const discard = await page.getByRole("button", { name: "Discard" }).boundingBox();
        assert.ok(discard.y >= starters.y + starters.height || discard.x >= starters.x + starters.width);
        const clean = notesOf("minuet.musicxml", "class/student-1.mid");
        for (let bar = 1; bar <= 16; bar++) {
          await play(
            page,
            clean.filter((note) => note.bar === bar),
          );
          await page.waitForFunction((from) => document.querySelector(".cursor")?.dataset.at >= from, 3 * (bar - 1));
          await comesIntoView(page, bar, await nextLine(page, bar));
        }
        await press(page, "Discard");
      },
      options,
    ));
}

test("on a laptop, all of the minuet shows while the microphone records it", () =>
  inApp(
    browser,
    async (page, server) => {
      await openMinuet(page, server);
      await scriptMicrophone(page);
      await record(page, "microphone");
      await comesIntoView(page, 1, 16);
      await press(page, "Discard");
    },
    LAPTOP,
  ));

test("the music is engraved anew at the size that is chosen, which is remembered", () =>
  inApp(
    browser,
    async (page, server) => {
      await openMinuet(page, server, "?bars=3-4&part=right");
      const [lines, height] = [await lineCount(page), await headHeight(page)];
      assert.ok(height >= 8, `a note's head is ${height} pixels high`);
      await page.getByRole("button", { name: "Larger" }).click({ clickCount: 3 });
      await page.waitForSelector('[aria-disabled="true"]:has-text("Larger")');
      await until(async () => (await headHeight(page).catch(() => 0)) > 1.6 * height);
      assert.ok((await lineCount(page)) > lines);
      await page.waitForSelector(".notehead.unassigned", { state: "attached" });
      assert.ok(await page.locator('.bar.picked[data-bar="4"]').count());
      await page.reload();
      await page.waitForSelector(".paper .bar");
      assert.ok((await headHeight(page)) > 1.6 * height);
    },
    PHONE,
  ));

test("turning the phone keeps the marks, the cursor and the place, in a take and after one", () =>
  inApp(
    browser,
    async (page, server) => {
      const turn = async () => {
        const [lines, { width, height }] = [await lineCount(page), page.viewportSize()];
        await page.setViewportSize({ width: height, height: width });
        await linesChange(page, lines);
      };
      const faults = () => page.locator(".paper .notehead:is(.wrong, .missed)").count();
      await openMinuet(page, server);
      await record(page, "keyboard");
      await play(page, minuet);
      await page.waitForSelector('.cursor[data-at="47"]');
      const right = await page.locator(".paper .notehead.right").count();
      await turn();
      assert.equal(await page.locator(".paper .notehead.right").count(), right);
      await page.waitForSelector('.cursor[data-at="47"]');
      await comesIntoView(page, 16);
      await press(page, "Stop");
      await page.getByRole("link", { name: "Practise bars 6–7" }).first().click();
      await comesIntoView(page, 6, 7);
      assert.equal(await faults(), 2);
      await turn();
      assert.equal(await faults(), 2);
      await comesIntoView(page, 6, 7);
    },
    PHONE,
  ));

test("the full screen works with the Fullscreen API and without it, and ends with the view", () =>
  inApp(
    browser,
    async (page, server) => {
      await openMinuet(page, server);
      const tabs = page.getByRole("link", { name: "Progress" });
      const usual = (await barsInView(page)).length;
      await press(page, "Full screen");
      await page.waitForFunction(() => document.fullscreenElement);
      await page.evaluate(() => document.exitFullscreen());
      await tabs.waitFor();

      await page.evaluate(() => delete Element.prototype.requestFullscreen);
      await press(page, "Full screen");
      await tabs.waitFor({ state: "hidden" });
      assert.ok((await barsInView(page)).length > usual);
      await page.touchscreen.tap(300, 300);
      await comesIntoView(page, 12);
      assert.equal(await page.locator(".bar.picked").count(), 0, "a tap turns the page, and chooses nothing");
      await press(page, "Exit");
      await tabs.waitFor();
      await press(page, "Full screen");
      await page.goBack();
      await sees(page, "notegrade");
    },
    PHONE,
  ));

test("a tap or any pedal's key turns the page during a take, and the last line that showed still does", () =>
  inApp(
    browser,
    async (page, server) => {
      await openMinuet(page, server);
      await scriptMicrophone(page);
      await record(page, "microphone");
      await sees(page, "Tap the music to turn the page");
      const opening = await barsInView(page);
      const key = (name) => () => page.keyboard.press(name);
      const tap = (x) => () => page.touchscreen.tap(x, 300);
      for (const [on, back] of [
        [tap(300), tap(40)],
        [key("PageDown"), key("PageUp")],
        [key("ArrowDown"), key("ArrowUp")],
        [key("ArrowRight"), key("ArrowLeft")],
      ]) {
        await on();
        await comesIntoView(page, opening.at(-1), opening.at(-1) + 4);
        await back();
        await comesIntoView(page, ...opening);
      }
      for (let turns = 0; turns < 3; turns++) await page.keyboard.press("PageDown");
      await comesIntoView(page, 16);
      await press(page, "Discard");
    },
    PHONE,
  ));

test("with the microphone the page turns with the metronome, until the player turns it", () =>
  inApp(
    browser,
    async (page, server) => {
      await openPiece(page, server, "song.xml", lineOf(Array(80).fill("CDEF")));
      await noteSounds(page);
      await scriptMicrophone(page);
      await press(page, "Tempo");
      await page.getByLabel("Tempo, in quarter").fill("240");
      await page.getByLabel("Metronome").check();
      await record(page, "microphone");
      await sees(page, "Come in after the count");
      assert.ok(!(await barsInView(page)).includes(30));
      // A bar is a second, and so is the count.
      for (const bar of [10, 20, 30]) {
        await soundUntil(page, bar + 0.3);
        await page.waitForSelector(`.cursor[data-at="${4 * (bar - 1)}"]`);
        await comesIntoView(page, bar, await nextLine(page, bar));
      }
      await page.keyboard.press("PageUp");
      await soundUntil(page, 60);
      assert.equal(await page.locator(".cursor").count(), 0);
      assert.ok(!(await barsInView(page)).includes(60));
      await press(page, "Discard");
    },
    TOUCH_SCREENS["a phone on its side"],
  ));

test("at the end of a chosen passage, its start stays in view for the next try", () =>
  inApp(
    browser,
    async (page, server) => {
      await openMinuet(page, server, "?bars=3-6");
      await record(page, "keyboard");
      await play(
        page,
        notesOf("minuet.musicxml", "class/student-1.mid").filter(({ bar }) => bar >= 3 && bar <= 6),
      );
      await page.waitForSelector('.cursor[data-at="17.5"]');
      await comesIntoView(page, 3, 6);
      await press(page, "Discard");
    },
    TOUCH_SCREENS["a phone on its side"],
  ));

test("before a repeat, the line that it leads back to is in view", () =>
  inApp(
    browser,
    async (page, server) => {
      const bars = Array(60).fill("CDEF").with(16, "<CDEF").with(27, "CDEF>");
      await openPiece(page, server, "song.xml", lineOf(bars));
      await noteSounds(page);
      await press(page, "Tempo");
      await page.getByLabel("Tempo, in quarter").fill("240");
      await press(page, "Tempo");
      await press(page, "Listen");
      await page.waitForFunction(() => window.sounded.length);
      await soundUntil(page, 27.3);
      await page.waitForSelector('.cursor[data-at="108"]');
      await comesIntoView(page, 17, 28);
    },
    TOUCH_SCREENS["a phone on its side"],
  ));

test("a singer can hear the first note of the chosen bars, which a pianist is not offered", () =>
  inApp(browser, async (page, server) => {
    await openPiece(page, server, "song.xml", lineOf(["CDEF", "AGFE"]), "?bars=2-2");
    await noteSounds(page);
    await press(page, "First note");
    await page.waitForFunction(() => window.sounded.length);
    assert.deepEqual(await page.evaluate(() => window.sounded.map(([, key]) => key)), [69]);
    await follow(page, "Pieces");
    await sees(page, "Your pieces");
    await openMinuet(page, server);
    assert.equal(await page.getByRole("button", { name: "First note" }).count(), 0);
  }));

test("no control or bar lies under a notch or the home bar", () =>
  inApp(
    browser,
    async (page, server) => {
      const insets = { left: 47, right: 47, bottom: 21 };
      await (await page.context().newCDPSession(page)).send("Emulation.setSafeAreaInsetsOverride", { insets });
      const outside = (selector) =>
        page.$$eval(
          selector,
          (all, { left, right, bottom }) =>
            all
              .map((one) => [one.textContent, one.getBoundingClientRect(), one.closest(".dock")])
              .filter(([, box]) => box.width)
              .filter(
                ([, box, isFixed]) =>
                  box.left < left || box.right > innerWidth - right || (isFixed && box.bottom > innerHeight - bottom),
              )
              .map(([text]) => text),
          insets,
        );
      await sees(page, "Add a piece");
      assert.deepEqual(await outside("a, button"), []);
      await openMinuet(page, server);
      await press(page, "Tempo");
      assert.deepEqual(await outside("a, button, input, .bar"), []);
      await record(page, "keyboard");
      assert.deepEqual(await outside("button, .status, .bar"), []);
      await press(page, "Discard");
    },
    TOUCH_SCREENS["a phone on its side"],
  ));
