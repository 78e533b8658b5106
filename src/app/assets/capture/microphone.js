// Recording from the microphone.

/** @import {Capture, Listeners} from "./capture.js" */
import { audioContext } from "../parts/playback.js";

const NO_RECORDER =
  "This browser cannot record sound. Record with another program or your phone, and add the file here.";
/** @type {Record<string, string>} */
const REFUSALS = {
  NotAllowedError:
    "The browser was not allowed to use the microphone. Allow it for this site, from the icon beside the address, and try again.",
  NotFoundError: "No microphone was found. Plug one in and try again, or record with your phone and add the file here.",
};
const BUSY = "The microphone could not be started. Close any other program that is using it, and try again.";
const UNPLUGGED = "The microphone was unplugged. What you played is safe: press Stop to see how it went.";
const HALTED = "The browser has stopped recording. What you played until then is safe: press Stop to see how it went.";
const SILENT =
  "The microphone hears nothing at all. Check that it is not muted, and that the browser has the right one.";
const TOO_LOUD = "That is too loud for the microphone. Move it further away, or turn its level down.";

/** Made for speech, these take a held note for noise and level out the playing. */
const AS_PLAYED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

/** The kinds of file that browsers write, each with its ending. */
const KINDS = { "audio/webm;codecs=opus": "webm", "audio/ogg;codecs=opus": "ogg", "audio/mp4": "m4a" };

/** The meter shows so many decibels below full scale. */
const RANGE = 60;

/**
 * Tells of the level until the function that it returns is called.
 * @param {MediaRecorder} recorder
 * @param {Listeners} listeners
 */
function watchLevel(recorder, { onLevel, onTrouble }) {
  const { stream } = recorder;
  const audio = audioContext();
  const source = audio.createMediaStreamSource(stream);
  const analyser = new AnalyserNode(audio, { fftSize: 4096 });
  source.connect(analyser);
  const samples = new Float32Array(analyser.fftSize);
  let [level, looks, loudest, clipped, said] = [0, 0, 0, 0, ""];
  const timer = setInterval(() => {
    analyser.getFloatTimeDomainData(samples);
    const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
    level = Math.max(1 + (20 * Math.log10(peak)) / RANGE, level - 0.04, 0);
    onLevel(Math.min(level, 1));
    [looks, loudest, clipped] = [looks + 1, Math.max(loudest, peak), 0.98 * clipped + Number(peak > 0.99)];
    /** @type {[boolean, string][]} */
    const troubles = [
      [!stream.active, UNPLUGGED],
      [recorder.state === "inactive", HALTED],
      [looks > 80 && loudest < 1e-4, SILENT],
      [clipped > 5, TOO_LOUD],
    ];
    const trouble = troubles.find(([holds]) => holds)?.[1] ?? "";
    if (trouble !== said) onTrouble(trouble);
    said = trouble;
  }, 50);
  return () => {
    clearInterval(timer);
    source.disconnect();
  };
}

/**
 * @param {MediaStream} stream
 * @param {string[]} kind
 * @param {Listeners} listeners
 * @returns {Capture}
 */
function recordStream(stream, [type, ending], listeners) {
  const recorder = new MediaRecorder(stream, { mimeType: type, audioBitsPerSecond: 128000 });
  /** @type {Blob[]} */
  const chunks = [];
  recorder.ondataavailable = ({ data }) => data.size && chunks.push(data);
  const stopped = new Promise((resolve) => {
    recorder.onstop = resolve;
  });
  recorder.start(1000);
  const stopWatching = watchLevel(recorder, listeners);
  return {
    ending,
    soFar: () => (chunks.length ? new Blob(chunks, { type }) : null),
    async finish() {
      stopWatching();
      if (recorder.state !== "inactive") recorder.stop();
      await stopped;
      release(stream);
    },
  };
}

/** @param {MediaStream} stream */
function release(stream) {
  for (const track of stream.getTracks()) track.stop();
}

/** @param {Listeners} listeners */
export async function recordMicrophone(listeners) {
  const kind = Object.entries(KINDS).find(([kind]) => window.MediaRecorder?.isTypeSupported(kind));
  if (!kind || !navigator.mediaDevices) throw new Error(NO_RECORDER);
  const stream = await navigator.mediaDevices
    .getUserMedia({ audio: AS_PLAYED })
    .catch((/** @type {DOMException} */ error) => {
      throw new Error(REFUSALS[error.name] ?? BUSY);
    });
  try {
    return recordStream(stream, kind, listeners);
  } catch (cause) {
    release(stream);
    throw new Error(NO_RECORDER, { cause });
  }
}
