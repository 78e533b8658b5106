// What the tests of the practice app share: a server, a page on it, and a keyboard to play.
// NOTEGRADE names the program, and CHROMIUM the browser if it is not `chromium` on the PATH.
// With BACKEND=web, the app is the web build in place of `notegrade serve`.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { Host, offerModules, sample } from "./host.js";
import { Site } from "./site.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
export const program = process.env.NOTEGRADE ?? join(root, "target/release/notegrade");

export const isWeb = process.env.BACKEND === "web";

export { sample };

export function launch(...args) {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", ...args] });
}

/** The notes of a sample take, in order of time. */
export function notesOf(piece, take) {
  const { notes } = JSON.parse(execFileSync(program, ["grade", sample(piece), sample(take), "--format", "json"]));
  return notes
    .flatMap((note) => (note.played ? { ...note.played, bar: note.bar, part: note.expected?.part } : []))
    .sort((a, b) => a.time - b.time);
}

export class Server extends Host {
  folder = mkdtempSync(join(tmpdir(), "notegrade-"));
  port = "0";

  /** After a kill, it starts on the same port with a new token. */
  async start(flags = ["--no-open"], env = process.env) {
    this.process = spawn(program, ["serve", ...flags, "--port", this.port, "--data", this.folder], {
      env,
      stdio: ["ignore", "pipe", "ignore"],
    });
    const [line] = await once(createInterface(this.process.stdout), "line");
    this.address = new URL(line);
    this.port = this.address.port;
    return this;
  }

  async kill() {
    if (this.process.kill("SIGKILL")) await once(this.process, "exit");
  }

  async close() {
    await this.kill();
    rmSync(this.folder, { recursive: true });
  }

  async api(path, body) {
    const headers = { Authorization: `Bearer ${this.address.searchParams.get("token")}` };
    return (
      await fetch(new URL(`/api/${path}`, this.address), { method: body ? "POST" : "GET", headers, body })
    ).json();
  }
}

/** Runs in the page: Web MIDI with one keyboard, which `window.keyboard` plays and unplugs. */
export function installKeyboard() {
  const input = { id: "1", name: "Scripted piano", state: "connected", open: async () => {}, close: async () => {} };
  const access = { inputs: new Map([[input.id, input]]) };
  navigator.requestMIDIAccess = async () => access;
  window.keyboard = {
    send: (bytes, timeStamp = performance.now()) => input.onmidimessage?.({ data: new Uint8Array(bytes), timeStamp }),
    plug(isIn) {
      input.state = isIn ? "connected" : "disconnected";
      access.onstatechange?.({ port: input });
    },
  };
}

/** Runs in the page: plays notes at once, but stamped with their own times, as if the page had been busy meanwhile. */
export function playInPage(notes) {
  const { keyboard } = window;
  keyboard.start ??= performance.now();
  const edges = notes.flatMap(({ pitch, time, duration, velocity }) => [
    [time, 0x90, pitch, velocity],
    [time + duration, 0x80, pitch, 0],
  ]);
  // Keys that are still down at the last note are let go among the next notes.
  const all = [...(keyboard.later ?? []), ...edges].sort((a, b) => a[0] - b[0]);
  keyboard.later = all.splice(all.findLastIndex((edge) => edge[1] === 0x90) + 1);
  for (const [time, ...bytes] of all) keyboard.send(bytes, keyboard.start + 1000 * time);
}

export const play = (page, notes) => page.evaluate(playInPage, notes);

/**
 * Runs `steps` on a new app. It fails if the page throws, opens a dialog, breaks its policy or asks
 * another site for anything. A refused request is no fault, as many tests are about those.
 */
export async function inApp(browser, steps, options = {}) {
  const server = await (isWeb ? new Site() : new Server()).start();
  const context = await browser.newContext({ reducedMotion: "reduce", ...options });
  const faults = [];
  server.context = context;
  try {
    await context.addInitScript(installKeyboard);
    await context.addInitScript(offerModules);
    context.on(
      "console",
      (message) =>
        message.type() === "error" && !/^Failed to load resource/.test(message.text()) && faults.push(message.text()),
    );
    context.on("weberror", (error) => faults.push(error.error().stack));
    context.on("dialog", (dialog) => faults.push("a dialog") && dialog.dismiss());
    context.on(
      "request",
      (request) =>
        !/^(data:|blob:)/.test(request.url()) &&
        !request.url().startsWith(server.address.origin) &&
        faults.push(request.url()),
    );
    const page = await context.newPage();
    await page.goto(server.address.href);
    await steps(page, server);
    assert.deepEqual(faults, []);
  } finally {
    await context.close();
    await server.close();
  }
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
export const follow = (page, name) => page.getByRole("link", { name, exact: true }).click();
export const sees = (page, text) => page.getByText(text).filter({ visible: true }).first().waitFor();

/** The page inside the app, once it shows. */
export async function shownPage(page) {
  return (await page.waitForSelector("iframe:not(.loading)", { timeout: 120000 })).contentFrame();
}

/** Opens the minuet's score. */
export async function openMinuet(page, server, query = "") {
  const piece = await server.add("minuet.musicxml");
  await page.evaluate((hash) => {
    location.hash = hash;
  }, `#/pieces/${piece}${query}`);
  await page.waitForSelector(".paper .bar");
  return piece;
}

export async function record(page, source) {
  await press(page, `Record ${source}`);
  await page.waitForSelector(".recording", { state: "visible" });
}

/** Drops a file on the page. */
export function drop(page, name, bytes) {
  return page.evaluate(
    ([name, bytes]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
      for (const type of ["dragover", "drop"])
        document.body.dispatchEvent(new DragEvent(type, { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, [...bytes]],
  );
}
