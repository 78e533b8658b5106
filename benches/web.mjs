// How long the web build takes to mark a minute of piano on a slow device, and the memory that a large film takes.
// Usage, on Linux with ffmpeg, after `web/build`: node benches/web.mjs PIECE RECORDING
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { launch } from "../tests/browser/app.js";
import { Site } from "../tests/browser/site.js";

const SLOWDOWN = 4;
const RUNNING_MILLISECONDS = 10;

const [piece, recording] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "notegrade-"));

function made(name, ...flags) {
  execFileSync("ffmpeg", ["-v", "error", ...flags, "-t", "60", join(folder, name)]);
  return join(folder, name);
}

/**
 * The browser's own slowing leaves workers at full speed. So all its processes are stopped for three
 * parts of the time in four.
 */
async function slowly(group, work) {
  let isOver = false;
  const slowing = (async () => {
    while (!isOver) {
      const start = performance.now();
      await pause(RUNNING_MILLISECONDS);
      process.kill(-group, "SIGSTOP");
      await pause((SLOWDOWN - 1) * (performance.now() - start));
      process.kill(-group, "SIGCONT");
    }
  })();
  try {
    await work();
  } finally {
    isOver = true;
    await slowing;
  }
}

/** Runs in the page: the seconds from choosing a file until it is marked, and until its page shows with its sound. */
function timeTake() {
  const times = {};
  addEventListener("change", () => Object.assign(times, { chosen: performance.now() }), true);
  window.timed = new Promise((resolve) => {
    new MutationObserver(() => {
      const seconds = ((performance.now() - times.chosen) / 1000).toFixed(1);
      if (document.querySelector("iframe")) times.marked ??= seconds;
      if (document.querySelector("iframe:not(.loading)")) resolve(`marked in ${times.marked} s, shown in ${seconds} s`);
    }).observe(document, { subtree: true, childList: true, attributeFilter: ["class"] });
  });
}

/** In a browser that has just been started, and so has not yet optimised the WebAssembly. */
async function mark(take, pace) {
  const [browser, site] = [await launch(), await new Site().start()];
  try {
    const page = await browser.newPage();
    await page.goto(site.address.href);
    await page.setInputFiles("input[type=file]", piece);
    await page.waitForSelector(".paper .bar");
    await page.evaluate(() => navigator.serviceWorker.ready);
    const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
    await page.evaluate(timeTake);
    await pace(processInfo.find(({ type }) => type === "browser").id, async () => {
      await page.setInputFiles("input[type=file]", take);
      await page.evaluate(() => window.timed);
    });
    const peaks = processInfo
      .filter(({ type }) => type === "renderer")
      .map(({ id }) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]));
    const megabytes = Math.round(Math.max(...peaks) * 0.001024);
    return `${await page.evaluate(() => window.timed)}; the tab's memory peaked at ${megabytes} MB`;
  } finally {
    await Promise.all([browser.close(), site.close()]);
  }
}

const atFullSpeed = (group, work) => work();
try {
  for (const name of ["minute.m4a", "minute.webm"]) {
    const minute = made(name, "-i", recording, "-vn");
    console.log(`${name}: ${await mark(minute, atFullSpeed)}`);
    console.log(`${name}, ${SLOWDOWN} times slower: ${await mark(minute, slowly)}`);
  }
  const picture = ["-f", "lavfi", "-i", "color=size=640x360:rate=25", "-i", recording, "-map", "0:v", "-map", "1:a"];
  const film = made("film.mov", ...picture, "-c:v", "rawvideo", "-pix_fmt", "uyvy422", "-c:a", "aac");
  console.log(`a film of ${Math.round(statSync(film).size / 1e6)} MB: ${await mark(film, atFullSpeed)}`);
} finally {
  rmSync(folder, { recursive: true });
}
