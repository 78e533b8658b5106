// Plays the piece or the take with Web Audio, a moment ahead of the clock.
"use strict";

/** Seconds of sound that are scheduled in advance. A hidden tab's timers may be a second late. */
const LOOKAHEAD = 1.2;

/** @typedef {{time: number, duration: number, key: number, velocity: number, position: number, counts: boolean}} Sound */
/** @typedef {"reference" | "take"} Source */

class Player {
  /**
   * @param {Take} take
   * @param {(source: Source | null, position: number | null) => void} onMove Gets nulls on stopping.
   */
  constructor(take, onMove) {
    /** @param {"written" | "played"} side */
    const sounds = (side) => take.notes
      .flatMap((note) => {
        const heard = note[side];
        const velocity = side === "played" ? note.velocity : 72;
        return heard ? [{ ...heard, velocity, position: note.position, counts: note.op !== "retry" }] : [];
      })
      .sort((a, b) => a.time - b.time);
    /** @type {Record<Source, Sound[]>} */
    this.sounds = { reference: sounds("written"), take: sounds("played") };
    this.onMove = onMove;
    /** @type {AudioContext | null} */
    this.audio = null;
    /** @type {{source: Source, output: AudioNode, timer: number} | null} */
    this.playing = null;
  }

  /**
   * Starts at the first note from `position` on. In the take, that is in the attempt that counts.
   * @param {Source} source
   * @param {number} position
   */
  play(source, position) {
    this.stop();
    const sounds = this.sounds[source];
    const onward = sounds.filter((sound) => sound.counts && sound.position >= position - 0.001);
    if (!onward.length) return;
    const nearest = onward.reduce((a, b) => (b.position < a.position ? b : a));
    let next = sounds.indexOf(nearest);

    const audio = (this.audio ??= new AudioContext());
    audio.resume();
    // The compressor keeps a loud chord from clipping.
    const output = audio.createDynamicsCompressor();
    output.connect(audio.destination);
    const offset = audio.currentTime + 0.1 - nearest.time;
    const schedule = () => {
      for (; next < sounds.length && sounds[next].time + offset < audio.currentTime + LOOKAHEAD; next++) {
        strike(audio, output, sounds[next], sounds[next].time + offset);
      }
    };
    const playing = (this.playing = { source, output, timer: setInterval(schedule, 100) });
    const last = sounds[sounds.length - 1];
    const follow = () => {
      if (this.playing !== playing) return;
      const now = Math.max(audio.currentTime - offset, nearest.time);
      if (now > last.time + Math.min(last.duration, 4) + 0.3) return this.stop();
      this.onMove(source, positionAt(sounds, now));
      requestAnimationFrame(follow);
    };
    schedule();
    follow();
  }

  stop() {
    if (!this.playing) return;
    clearInterval(this.playing.timer);
    this.playing.output.disconnect();
    this.playing = null;
    this.onMove(null, null);
  }
}

/**
 * Where in the piece the sound is at `time`. At a restart it jumps back with the player.
 * @param {Sound[]} sounds
 * @param {number} time
 */
function positionAt(sounds, time) {
  const index = Math.max(1, countWhile(sounds, (sound) => sound.time <= time));
  const [before, after] = [sounds[index - 1], sounds[index]];
  if (!after || after.position < before.position) return before.position;
  return before.position + ((after.position - before.position) * (time - before.time)) / (after.time - before.time);
}

/**
 * One note, a little like a piano's: a quick attack, and a tone that dulls as it fades.
 * @param {AudioContext} audio
 * @param {AudioNode} output
 * @param {Sound} sound
 * @param {number} start
 */
function strike(audio, output, sound, start) {
  const frequency = 440 * 2 ** ((sound.key - 69) / 12);
  const end = start + Math.min(Math.max(sound.duration, 0.1), 6);
  const highest = audio.sampleRate / 2;
  const tone = new OscillatorNode(audio, { type: "sawtooth", frequency: Math.min(frequency, highest) });
  const filter = new BiquadFilterNode(audio, { frequency: Math.min(frequency * 5, highest) });
  const volume = new GainNode(audio, { gain: 0 });
  filter.frequency.setTargetAtTime(Math.min(frequency * 1.5, highest), start, 0.25);
  volume.gain.setTargetAtTime(0.04 + 0.2 * (sound.velocity / 127) ** 2, start, 0.003);
  volume.gain.setTargetAtTime(0, start + 0.02, 0.9);
  volume.gain.setTargetAtTime(0, end, 0.05);
  tone.connect(filter).connect(volume).connect(output);
  tone.start(start);
  tone.stop(end + 0.4);
}
