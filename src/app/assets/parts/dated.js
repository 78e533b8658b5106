// When a take's file was played: by what its container says, or else by the file's own date.

/** Earlier dates are those of clocks that were never set, which start in 1904, 1970, 1980, 2000 or 2001. */
const EARLIEST = Date.UTC(2002, 0);

const MP4_EPOCH = Date.UTC(1904, 0);
const MATROSKA_EPOCH = Date.UTC(2001, 0);

/** No more than this is read of any one part of a file, and no more parts than this at one level. */
const MAX_BYTES = 1 << 16;
const MAX_CHUNKS = 256;

/** A tag with only a year or a day is as often the music's date as the playing's, so a time is needed. */
const DATE_AND_TIME = /(\d{4})\D(\d\d)\D(\d\d)[T ]?(\d\d)\D(\d\d)\D(\d\d)(?:\.\d+)?(Z|[+-]\d\d:?\d\d)?/;

/** @param {Blob} part */
const startOf = async (part, length = MAX_BYTES) => new DataView(await part.slice(0, length).arrayBuffer());

/** @param {DataView} bytes Each becomes one character, so that places in the text are places in the bytes. */
const textOf = (bytes) => Array.from(new Uint8Array(bytes.buffer), (byte) => String.fromCharCode(byte)).join("");

/** @param {string} text With no zone, its time is taken to be local. */
function timeIn(text) {
  const [, year, month, day, hour, minute, second, zone = ""] = DATE_AND_TIME.exec(text) ?? [];
  return Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}${zone.replace(/(\d\d):?(\d\d)/, "$1:$2")}`);
}

/**
 * The contents of an MP4's boxes, by type. A film's picture is passed over unread.
 * @param {Blob | undefined} within
 */
async function boxes(within = new Blob()) {
  /** @type {Map<string, Blob>} */
  const found = new Map();
  for (let at = 0, count = 0; at + 8 <= within.size && count < MAX_CHUNKS; count++) {
    const head = await startOf(within.slice(at), 16);
    const isLarge = head.getUint32(0) === 1;
    const size = isLarge ? Number(head.getBigUint64(8)) : head.getUint32(0) || within.size - at;
    if (size < 8) break;
    found.set(textOf(head).slice(4, 8), within.slice(at + (isLarge ? 16 : 8), at + size));
    at += size;
  }
  return found;
}

/** @param {Blob} file MP4, M4A or QuickTime. An iPhone keeps the true date in a tag, as sharing renews the header's. */
async function mp4Times(file) {
  const movie = await boxes((await boxes(file)).get("moov"));
  const header = await startOf(movie.get("mvhd") ?? new Blob(), 12);
  const seconds = header.getUint8(0) === 1 ? Number(header.getBigUint64(4)) : header.getUint32(4);
  const tags = textOf(await startOf(new Blob(["meta", "udta"].flatMap((type) => movie.get(type) ?? []))));
  return [MP4_EPOCH + 1000 * seconds, tags.includes("com.apple.quicktime.creationdate") ? timeIn(tags) : NaN];
}

/** @param {Blob} file A recorder's `bext` chunk has the date after 320 bytes of names. */
async function waveTimes(file) {
  for (let at = 12, count = 0; at + 8 <= file.size && count < MAX_CHUNKS; count++) {
    const head = await startOf(file.slice(at), 8);
    if (textOf(head).startsWith("bext")) return [timeIn(textOf(await startOf(file.slice(at + 8 + 320), 18)))];
    at += 8 + 2 * Math.ceil(head.getUint32(4, true) / 2);
  }
  return [];
}

/** @param {Blob} file */
async function recordedTimes(file) {
  const start = await startOf(file);
  const text = textOf(start);
  if (/^.{4}(ftyp|moov|mdat|wide|free)/s.test(text)) return mp4Times(file);
  if (/^(RIFF|RF64).{4}WAVE/s.test(text)) return waveTimes(file);
  if (text.startsWith("\x1a\x45\xdf\xa3")) {
    // WebM and Matroska: DateUTC, in nanoseconds, stands before the first cluster of sound.
    const at = text.split("\x1f\x43\xb6\x75")[0].indexOf("\x44\x61\x88");
    return at < 0 ? [] : [MATROSKA_EPOCH + Number(start.getBigInt64(at + 3) / 1_000_000n)];
  }
  const tag = /^(ID3|OggS|fLaC)/.test(text) && /(?:TDRC.{7}|date=|creation_time[=\0])(\d.{18,31})/is.exec(text);
  return tag ? [timeIn(tag[1])] : [];
}

/**
 * In milliseconds since 1970, and never in the future. Copying or sending a file can only make its
 * dates later, so the earliest is the nearest to the truth.
 * @param {File} file
 */
export async function timePlayed(file) {
  // A damaged file is explained by whatever reads its notes.
  const recorded = await recordedTimes(file).catch(() => []);
  return Math.min(Date.now(), ...[...recorded, file.lastModified].filter((time) => time >= EARLIEST));
}
