// Writes what a keyboard sent as a Standard MIDI File.

/** At the default tempo of two quarters a second, a tick is half a millisecond. */
const TICKS_PER_QUARTER = 1000;

/** @param {number} value Seven bits to a byte, of which all but the last have their top bit set. */
function variableLength(value) {
  const bytes = [value & 0x7f];
  for (let rest = value >>> 7; rest; rest >>>= 7) bytes.unshift(0x80 | (rest & 0x7f));
  return bytes;
}

/**
 * @param {string} name
 * @param {number[]} bytes
 */
function chunk(name, bytes) {
  const length = [24, 16, 8, 0].map((shift) => (bytes.length >>> shift) & 0xff);
  return [name, new Uint8Array(length), new Uint8Array(bytes)];
}

/** @param {{time: number, bytes: number[]}[]} messages In order, with times in seconds. */
export function midiFile(messages) {
  const ticks = messages.map(({ time }) => Math.round(2 * TICKS_PER_QUARTER * time));
  const events = messages.flatMap(({ bytes }, at) => [...variableLength(ticks[at] - (ticks[at - 1] ?? 0)), ...bytes]);
  const header = [0, 0, 0, 1, TICKS_PER_QUARTER >> 8, TICKS_PER_QUARTER & 0xff];
  const endOfTrack = [0, 0xff, 0x2f, 0];
  return new Blob([...chunk("MThd", header), ...chunk("MTrk", events.concat(endOfTrack))], { type: "audio/midi" });
}
