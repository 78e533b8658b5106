// Recording from the microphone.

/** @import {Capture, Listeners} from "./capture.js" */
import { setRecording } from "../parts/audio.js";
import { LevelMeter } from "./level.js";

const NO_RECORDER = "This browser cannot record sound. Record with another program, and add the file here.";
const INSECURE =
  "Browsers give the microphone only to a page whose address starts with https. Record with another program, and add the file here.";
/** @type {Record<string, string>} */
const REFUSALS = {
  NotAllowedError:
    "The browser was not allowed to use the microphone. Allow it for this site, from the icon beside the address, and try again.",
  NotFoundError: "No microphone was found. Plug one in and try again, or record with your phone and add the file here.",
};
const BUSY =
  "The microphone could not be started. End any call, close any other program that is using it, and try again.";
const HALTED =
  "The microphone has stopped, as it does when it is unplugged or a call takes it. What you played until then is safe: press Stop to see how it went.";
const MUTED =
  "The microphone is muted, or a call has it. What you played is safe: go on when it is back, or press Stop.";
const BACK = "The microphone is back. It heard nothing for a while, so go on from the last place that it heard.";
const SILENT =
  "The microphone hears nothing at all. Check that it is not muted, and that the browser has the right one.";
const TOO_LOUD = "That is too loud for the microphone. Move it further away, or turn its level down.";

/** Made for speech, these take a held note for noise and level out the playing. */
const AS_PLAYED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

/** The kinds of file that browsers write, each with its ending. */
const KINDS = { "audio/webm;codecs=opus": "webm", "audio/ogg;codecs=opus": "ogg", "audio/mp4": "m4a" };

/** The most that a page can lose by dying. */
const PART_MILLISECONDS = 500;
const LOOK_MILLISECONDS = 50;

/** That the microphone is back is said for so many looks. */
const BACK_LOOKS = 200;

/** A recorder that the system has cut off may never say that it has stopped. */
const STOP_MILLISECONDS = 5000;

/**
 * Tells of the level and of any trouble, until the function that it returns is called.
 * @param {MediaRecorder} recorder
 * @param {Listeners} listeners
 */
function watch(recorder, { onLevel, onTrouble, onHalt }) {
  const [track] = recorder.stream.getAudioTracks();
  const meter = new LevelMeter(recorder.stream);
  let [said, looksSinceMuted] = ["", Infinity];
  // A locked phone runs no timers, so the whole of a mute may pass between two looks.
  track.onunmute = () => {
    looksSinceMuted = 0;
  };
  const timer = setInterval(() => {
    meter.look();
    looksSinceMuted++;
    onLevel(meter.level);
    /** @type {[boolean, string][]} */
    const troubles = [
      [track.readyState === "ended" || recorder.state === "inactive", HALTED],
      [track.muted, MUTED],
      [meter.isClipped, TOO_LOUD],
      [looksSinceMuted < BACK_LOOKS, BACK],
      [meter.isSilent, SILENT],
    ];
    const trouble = troubles.find(([holds]) => holds)?.[1] ?? "";
    if (trouble === said) return;
    said = trouble;
    onTrouble(trouble);
    if (trouble === HALTED) onHalt();
  }, LOOK_MILLISECONDS);
  return () => {
    clearInterval(timer);
    meter.close();
  };
}

/**
 * @param {MediaStream} stream
 * @param {string[]} kind
 * @param {Listeners} listeners
 * @returns {Capture}
 */
function recordStream(stream, [mimeType, ending], listeners) {
  const recorder = new MediaRecorder(stream, { mimeType, audioBitsPerSecond: 128000 });
  /** @type {Blob[]} */
  const parts = [];
  recorder.ondataavailable = ({ data }) => {
    if (!data.size) return;
    parts.push(data);
    listeners.onPart();
  };
  const stopped = new Promise((resolve) => {
    recorder.onstop = resolve;
  });
  recorder.start(PART_MILLISECONDS);
  const stopWatching = watch(recorder, listeners);
  // Being hidden is the last that a page hears before a phone freezes or kills it.
  const flush = () => recorder.state === "recording" && recorder.requestData();
  document.addEventListener("visibilitychange", flush);
  return {
    ending,
    parts,
    async finish() {
      stopWatching();
      document.removeEventListener("visibilitychange", flush);
      if (recorder.state !== "inactive") recorder.stop();
      await Promise.race([stopped, new Promise((resolve) => setTimeout(resolve, STOP_MILLISECONDS))]);
      recorder.ondataavailable = null;
      release(stream);
    },
  };
}

/** @param {MediaStream} stream */
function release(stream) {
  for (const track of stream.getTracks()) track.stop();
  setRecording(false);
}

/** @param {Listeners} listeners */
export async function recordMicrophone(listeners) {
  if (!isSecureContext) throw new Error(INSECURE);
  const kind = Object.entries(KINDS).find(([kind]) => window.MediaRecorder?.isTypeSupported(kind));
  if (!kind || !navigator.mediaDevices) throw new Error(NO_RECORDER);
  setRecording(true);
  const stream = await navigator.mediaDevices
    .getUserMedia({ audio: AS_PLAYED })
    .catch((/** @type {DOMException} */ error) => {
      setRecording(false);
      throw new Error(REFUSALS[error.name] ?? BUSY);
    });
  try {
    return recordStream(stream, kind, listeners);
  } catch (cause) {
    release(stream);
    throw new Error(NO_RECORDER, { cause });
  }
}
