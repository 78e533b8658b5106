// Sounding the piece, or some of it, with a count-in and a metronome. The notes have the report's voice.

/** @import {Guide} from "../types.js" */
import { audioContext } from "./audio.js";

/**
 * @typedef {object} Manner
 * @property {number} speed 1 is the written tempo.
 * @property {"all" | "chosen" | "others" | "none"} notes
 * @property {boolean} countIn
 * @property {boolean} metronome
 * @property {boolean} [endless] The metronome goes on after the last bar, for a player who has stopped on the way.
 */

/** Seconds that are scheduled in advance. A hidden tab's timers may be a second late. */
const AHEAD = 1.2;

/** What is so many seconds overdue is left out, or all that a stalled page had missed would sound at once. */
const OVERDUE = 0.1;

/** More than a line holds. */
const ONWARD_NOTES = 500;

/** @param {AbortSignal} signal */
function outputUntil(signal) {
  const audio = audioContext();
  const output = audio.createDynamicsCompressor();
  output.connect(audio.destination);
  signal.addEventListener("abort", () => output.disconnect());
  return output;
}

/**
 * Too short to be taken for a note, should a microphone hear it.
 * @param {AudioContext} audio
 * @param {AudioNode} output
 * @param {boolean} isStrong
 * @param {number} start
 */
function click(audio, output, isStrong, start) {
  const tone = new OscillatorNode(audio, { frequency: isStrong ? 1750 : 1400 });
  const volume = new GainNode(audio, { gain: 0 });
  volume.gain.setValueAtTime(isStrong ? 0.5 : 0.3, start);
  volume.gain.setTargetAtTime(0, start, 0.008);
  tone.connect(volume).connect(output);
  tone.start(start);
  tone.stop(start + 0.08);
}

/**
 * @param {Guide["clicks"][number]} beat
 * @param {number} seconds
 */
const later = (beat, seconds) => ({ ...beat, time: beat.time + seconds });

/**
 * @param {Guide} guide
 * @param {Manner} manner
 */
function* clicksOf({ clicks, bridge, period }, { countIn, metronome, endless }) {
  yield* clicks.filter(({ time }) => (time < 0 ? countIn : metronome));
  const round = [...bridge, ...clicks.filter(({ time }) => time >= 0).map((beat) => later(beat, period))];
  for (let count = 0; metronome && endless && round.length; count++) {
    for (const beat of round) yield later(beat, count * period);
  }
}

/**
 * Plays until the end, or until `signal` fires.
 * @param {Guide} guide
 * @param {Manner} manner
 * @param {AbortSignal} signal
 * @param {{onMove?: (at: number, onward: number[]) => void, onEnd?: () => void}} [listeners]
 */
export function play(guide, manner, signal, { onMove, onEnd } = {}) {
  const audio = audioContext();
  const output = outputUntil(signal);
  const wanted = { all: [true, false], chosen: [true], others: [false], none: /** @type {boolean[]} */ ([]) }[
    manner.notes
  ];
  const notes = guide.notes.filter((note) => wanted.includes(note.is_chosen));
  const zero = audio.currentTime + 0.2 - (manner.countIn ? Math.min(0, guide.clicks[0]?.time ?? 0) : 0) / manner.speed;
  /** @param {number} time */
  const when = (time) => zero + time / manner.speed;
  const clicks = clicksOf(guide, manner);
  const places = guide.notes.map((note) => note.at);
  let [beat, next, told] = [clicks.next().value, 0, 0];

  const advance = () => {
    const [past, horizon] = [audio.currentTime - OVERDUE, audio.currentTime + AHEAD];
    for (; beat && when(beat.time) < horizon; beat = clicks.next().value)
      if (when(beat.time) > past) click(audio, output, beat.starts_bar, when(beat.time));
    for (; next < notes.length && when(notes[next].time) < horizon; next++) {
      const { key, time, duration } = notes[next];
      if (when(time) <= past) continue;
      strike(
        audio,
        output,
        /** @type {Sound} */ ({ key, duration: duration / manner.speed, velocity: 72 }),
        when(time),
      );
    }
    const heard = audio.currentTime - (audio.outputLatency || 0);
    const begun = countWhile(guide.notes, (note) => when(note.time) <= heard);
    if (begun > told) onMove?.(places[begun - 1], places.slice(begun, begun + ONWARD_NOTES));
    told = begun;
    if (!beat && heard > when(guide.duration) + 0.4) {
      clearInterval(timer);
      onEnd?.();
    }
  };
  const timer = setInterval(advance, 25);
  signal.addEventListener("abort", () => clearInterval(timer));
  advance();
}

/**
 * Sounds the player's first note or chord, for a singer to start from.
 * @param {Guide} guide
 * @param {AbortSignal} signal Cuts it short.
 */
export function soundFirstNote({ notes }, signal) {
  const audio = audioContext();
  const output = outputUntil(signal);
  const own = notes.filter((note) => note.is_chosen);
  for (const { key } of own.filter(({ time }) => time === own[0].time)) {
    const sound = /** @type {Sound} */ ({ key, duration: 2, velocity: 100 });
    strike(audio, output, sound, audio.currentTime + 0.05);
  }
}
