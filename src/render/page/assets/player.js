// Plays the take's recording, or else notes with Web Audio, a moment ahead of the clock.
"use strict";

/** Seconds of sound that are scheduled in advance. A hidden tab's timers may be a second late. */
const LOOKAHEAD = 1.2;
/** Seconds of a recording that are played before a note, so that its start is heard, and after the last. */
const LEAD_IN = 0.15;
const RING_OUT = 1.5;
/** Seconds of the take that are played before a mistake and after it. A longer silence ends a lead-up. */
const LEAD_UP = 1.5;
const FOLLOW_ON = 2;
const BREAK = 3;
/** Keys that go down within so many seconds are one chord. */
const TOGETHER = 0.08;

/** @typedef {{time: number, duration: number, key: number, velocity: number, position: number, counts: boolean}} Sound */
/** @typedef {"reference" | "take"} Source */

class Player {
  /**
   * @param {Take} take
   * @param {Recording | null} recording
   * @param {(source: Source | null, position: number | null) => void} onMove Gets nulls on stopping.
   */
  constructor(take, recording, onMove) {
    /** @param {"written" | "played"} side */
    const sounds = (side) =>
      take.notes
        .flatMap((note) => {
          const heard = note[side];
          const velocity = side === "played" ? note.velocity : 72;
          return heard ? [{ ...heard, velocity, position: note.position, counts: note.op !== "retry" }] : [];
        })
        .sort((a, b) => a.time - b.time);
    /** @type {Record<Source, Sound[]>} */
    this.sounds = { reference: sounds("written"), take: sounds("played") };
    this.recording = recording;
    this.speed = take.speed;
    this.onMove = onMove;
    /** @type {AudioContext | null} */
    this.audio = null;
    /** @type {{source: Source, silence: () => void} | null} */
    this.playing = null;
  }

  /**
   * Starts at the first note from `position` on. In the take, that is in the attempt that counts.
   * @param {Source} source
   * @param {number} position
   * @param {number} [time] When in the take to start instead.
   * @param {number} [until] When in it to stop, short of its end.
   */
  play(source, position, time, until = Infinity) {
    this.stop();
    const sounds = this.sounds[source];
    const onward = sounds.filter((sound) => sound.counts && sound.position >= position - 0.001);
    const start = time ?? (onward.length ? onward.reduce((a, b) => (b.position < a.position ? b : a)).time : null);
    if (start === null) return;
    const last = sounds[sounds.length - 1];
    const recording = source === "take" ? this.recording : null;
    const end = Math.min(until, last.time + (recording ? last.duration + RING_OUT : Math.min(last.duration, 4) + 0.3));
    const { clock, silence } = recording
      ? this.startRecording(recording, start, () => this.play(source, position, start, until))
      : this.startNotes(sounds, start);
    const playing = { source, silence };
    this.playing = playing;
    const follow = () => {
      if (this.playing !== playing) return;
      const now = Math.max(clock(), start);
      if (now > end) return this.stop();
      this.onMove(source, positionAt(sounds, now));
      requestAnimationFrame(follow);
    };
    follow();
  }

  /**
   * Plays the take from a little before a place to a little after.
   * @param {number} position
   * @param {{time?: number, isStop?: boolean}} what With no time, as for a missed note, it is where the take last passed.
   */
  playAround(position, { time, isStop = false }) {
    const sounds = this.sounds.take;
    const counted = sounds.filter((sound) => sound.counts);
    const passed = counted.filter((sound) => sound.position <= position + 0.001);
    const nearest = passed.length ? passed.reduce((a, b) => (b.position < a.position ? a : b)) : counted[0];
    if (!nearest) return;
    const moment = time ?? nearest.time;
    const until = moment + (time === undefined ? Math.max(0, position - nearest.position) / this.speed : 0) + FOLLOW_ON;
    this.play("take", position, startOfLeadUp(sounds, moment, isStop), until);
  }

  /**
   * @param {Recording} recording
   * @param {number} start
   * @param {() => void} playNotes
   */
  startRecording(recording, start, playNotes) {
    ignoreSilentSwitch();
    const { audio } = recording;
    recording.play(start - LEAD_IN, () => {
      this.recording = null;
      element("#sound-note").textContent =
        "This browser cannot play the recording, so the take is played as the notes that were heard.";
      playNotes();
    });
    // It also pauses at its end, or when a call comes in.
    return { clock: () => (audio.paused && !audio.error ? Infinity : audio.currentTime), silence: () => audio.pause() };
  }

  /**
   * @param {Sound[]} sounds
   * @param {number} start
   */
  startNotes(sounds, start) {
    ignoreSilentSwitch();
    // After a call, an iPhone's context may never run again.
    if (String(this.audio?.state) === "interrupted") this.audio?.close();
    if (!this.audio || !["running", "suspended"].includes(this.audio.state)) this.audio = new AudioContext();
    const { audio } = this;
    audio.resume();
    // The compressor keeps a loud chord from clipping.
    const output = audio.createDynamicsCompressor();
    output.connect(audio.destination);
    const offset = audio.currentTime + 0.1 - start;
    let next = countWhile(sounds, (sound) => sound.time < start);
    const schedule = () => {
      for (; next < sounds.length && sounds[next].time + offset < audio.currentTime + LOOKAHEAD; next++) {
        strike(audio, output, sounds[next], sounds[next].time + offset);
      }
    };
    const timer = setInterval(schedule, 100);
    schedule();
    const silence = () => {
      clearInterval(timer);
      output.disconnect();
    };
    return { clock: () => audio.currentTime - offset, silence };
  }

  stop() {
    if (!this.playing) return;
    this.playing.silence();
    this.playing = null;
    this.onMove(null, null);
  }
}

/** An iPhone's silent switch mutes a page's sound unless it is said to be music. */
function ignoreSilentSwitch() {
  const { audioSession } = /** @type {{audioSession?: {type: string}}} */ (navigator);
  if (audioSession) audioSession.type = "playback";
}

/**
 * The time of the chord from which to hear what happened at `moment`.
 * @param {Sound[]} sounds
 * @param {number} moment
 * @param {boolean} isStop The silence before it is then what there is to hear, however long.
 */
function startOfLeadUp(sounds, moment, isStop) {
  const before = sounds.filter((sound) => sound.time < moment - TOGETHER).reverse();
  const end = isStop ? (before[0]?.time ?? moment) : moment;
  let start = end;
  for (const { time, duration } of before) {
    const isFarEnough = end - start >= LEAD_UP || start - (time + duration) > BREAK;
    if (isFarEnough && start - time > TOGETHER) break;
    start = time;
  }
  return Math.min(
    start,
    ...sounds.filter((sound) => Math.abs(sound.time - moment) <= TOGETHER).map(({ time }) => time),
  );
}

/**
 * Where in the piece the sound is at `time`. At a restart it jumps back with the player.
 * @param {Sound[]} sounds
 * @param {number} time
 */
function positionAt(sounds, time) {
  const index = Math.max(
    1,
    countWhile(sounds, (sound) => sound.time <= time),
  );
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
