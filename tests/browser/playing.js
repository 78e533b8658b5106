// Takes of the minuet that went one way or another, as files with dates of their own.
import { midiFile, trackEvent } from "../../src/app/assets/capture/midi-file.js";
import { notesOf, openMinuet, sees } from "./app.js";

const DAY = 24 * 60 * 60 * 1000;
const CLEAN = notesOf("minuet.musicxml", "class/student-1.mid");

/** At noon, so many days ago. */
export const daysAgo = (days) => new Date(Date.now() - days * DAY).setHours(12, 0, 0, 0);

/** These bars, with the second note of each `wrong` bar's tune a semitone sharp, and a long wait before `waitBefore`. */
export function bars(first, last, { wrong = [], waitBefore = Infinity, isRightAlone = false } = {}) {
  const notes = CLEAN.filter(({ bar, part }) => bar >= first && bar <= last && (part === 1 || !isRightAlone));
  const spoilt = wrong.map((number) => notes.filter(({ bar, part }) => bar === number && part === 1)[1]);
  return notes.map((note) => ({
    ...note,
    pitch: note.pitch + spoilt.includes(note),
    time: note.time - notes[0].time + (note.bar >= waitBefore ? 3.5 : 1),
  }));
}

export async function midiOf(notes) {
  const messages = notes.flatMap(({ pitch, time, duration, velocity }) => [
    { time, bytes: [0x90, pitch, velocity] },
    { time: time + duration, bytes: [0x80, pitch, 0] },
  ]);
  messages.sort((a, b) => a.time - b.time);
  const events = messages.map(({ bytes, time }, at) => trackEvent(bytes, time, messages[at - 1]?.time ?? 0));
  return Buffer.from(await new Blob(midiFile(new Blob(events))).arrayBuffer());
}

/** Drops files on the page at once. Each has a `name`, its `notes` or `bytes`, and its `lastModified`. */
export async function dropDated(page, files) {
  const given = await Promise.all(
    files.map(async ({ notes, bytes, ...file }) => ({ ...file, bytes: [...(bytes ?? (await midiOf(notes)))] })),
  );
  await page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (const { name, bytes, lastModified } of files)
      dataTransfer.items.add(new File([new Uint8Array(bytes)], name, { lastModified }));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, given);
}

/** Adds two or more takes, one a day up to yesterday and the latest first, and waits for their progress. */
export async function practise(page, server, takes) {
  const piece = await openMinuet(page, server);
  const files = takes.map((notes, at) => ({
    name: `day ${at + 1}.mid`,
    notes,
    lastModified: daysAgo(takes.length - at),
  }));
  await dropDated(page, files.reverse());
  await sees(page, "Over time");
  return piece;
}
