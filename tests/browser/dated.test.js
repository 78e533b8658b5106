// When a file says that it was played. This needs no browser.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { timePlayed } from "../../src/app/assets/parts/dated.js";
import { sample } from "./app.js";

const PLAYED = Date.UTC(2024, 2, 9, 17, 30, 5);
const COPIED = Date.UTC(2024, 5, 1);
const LOCAL = new Date(2024, 2, 9, 17, 30, 5).getTime();

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, "latin1")));
const big = (value, length) =>
  Buffer.from(
    BigInt(value)
      .toString(16)
      .padStart(2 * length, "0"),
    "hex",
  );
const box = (type, ...parts) => bytes(big(8 + bytes(...parts).length, 4), type, ...parts);
const chunk = (type, content) => bytes(type, big(content.length, 4).reverse(), content, content.length % 2 ? "\0" : "");
const since1904 = (time) => (time - Date.UTC(1904, 0)) / 1000;
const header = (time) => box("mvhd", big(0, 4), big(since1904(time), 4), Buffer.alloc(92));
const film = (...movie) =>
  bytes(box("ftyp", "qt  "), big(1, 4), "mdat", big(100016, 8), Buffer.alloc(100000), box("moov", ...movie));
const timeOf = (content, lastModified = COPIED) => timePlayed(new File([content], "take", { lastModified }));

const DATED = {
  "a film with its header last": [film(header(PLAYED)), PLAYED],
  "a header of 64 bits": [film(box("mvhd", "\x01\0\0\0", big(since1904(PLAYED), 8))), PLAYED],
  "an iPhone's film that was shared later": [
    film(header(COPIED), box("meta", "com.apple.quicktime.creationdate", "2024-03-09T18:30:05+0100")),
    PLAYED,
  ],
  "a recorder's WAV": [
    bytes("RIFF....WAVE", chunk("JUNK", "odd"), chunk("bext", bytes(Buffer.alloc(320), "2024-03-0917:30:05"))),
    LOCAL,
  ],
  WebM: [bytes("\x1a\x45\xdf\xa3webm\x44\x61\x88", big(BigInt(PLAYED - Date.UTC(2001, 0)) * 1000000n, 8)), PLAYED],
  "an Ogg comment": [bytes("OggS....OpusTags....DATE=2024-03-09T17:30:05Z"), PLAYED],
  "an ID3 tag": [bytes("ID3\x04......TDRC\0\0\0\x14\0\0\x032024-03-09T17:30:05\0"), LOCAL],
};

for (const [name, [content, time]] of Object.entries(DATED)) {
  test(`${name} gives its date, and no part of it is an error`, async () => {
    assert.equal(await timeOf(content), time);
    for (let cut = 1; cut < Math.min(content.length, 150); cut++) {
      const found = await timeOf(content.subarray(0, -cut));
      assert.ok(found === COPIED || Math.abs(found - time) < 24 * 3600000, `less ${cut} bytes`);
    }
  });
}

test("a file that gives no date, an unset one, a later one or only a year has the file's own", async () => {
  const undated = ["minuet-take.mid", "minuet-piano.m4a"].map((name) => readFileSync(sample(name)));
  const untrue = [Date.UTC(1970, 0), Date.UTC(2000, 0, 1, 0, 7), COPIED + 3600000].map((time) => film(header(time)));
  for (const content of [...undated, ...untrue, bytes("fLaC....DATE=2019"), bytes("")])
    assert.equal(await timeOf(content), COPIED);
});

test("a file from the future, or from a clock that was never set, is from now", async () => {
  for (const lastModified of [Date.UTC(2999, 0), 0, Date.UTC(1980, 0)]) {
    const [before, time] = [Date.now(), await timeOf(bytes("MThd"), lastModified)];
    assert.ok(time >= before && time <= Date.now());
  }
});
