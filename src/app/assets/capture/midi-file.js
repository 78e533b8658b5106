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
 * @param {Blob} content
 */
function chunk(name, content) {
  return [name, new Uint8Array([24, 16, 8, 0].map((shift) => (content.size >>> shift) & 0xff)), content];
}

/**
 * A message as an event of a track.
 * @param {number[]} bytes
 * @param {number} time In seconds.
 * @param {number} before The time of the event before.
 */
export function trackEvent(bytes, time, before) {
  const [tick, last] = [time, before].map((seconds) => Math.round(2 * TICKS_PER_QUARTER * seconds));
  return new Uint8Array([...variableLength(tick - last), ...bytes]);
}

/** @param {Blob} events Gives the parts of the file. */
export function midiFile(events) {
  const header = new Uint8Array([0, 0, 0, 1, TICKS_PER_QUARTER >> 8, TICKS_PER_QUARTER & 0xff]);
  const endOfTrack = new Uint8Array([0, 0xff, 0x2f, 0]);
  return [...chunk("MThd", new Blob([header])), ...chunk("MTrk", new Blob([events, endOfTrack]))];
}
