// The page's one audio context, kept alive through what a phone does to it.

/** @type {AudioContext | null} */
let shared = null;
let isRecording = false;

/** An iPhone's silent switch mutes any session but these two, and `playback` refuses the microphone. */
function chooseSession() {
  const { audioSession } = /** @type {{audioSession?: {type: string}}} */ (navigator);
  if (audioSession) audioSession.type = isRecording ? "play-and-record" : "playback";
}

/** @param {boolean} isOn Whether the microphone is in use, or about to be asked for. */
export function setRecording(isOn) {
  isRecording = isOn;
  chooseSession();
}

/** A call or a locked screen leaves the context suspended, and it may take a touch to start it again. */
function resume() {
  if (shared?.state === "suspended") shared.resume().catch(() => {});
}

for (const type of ["visibilitychange", "pointerup", "keydown"]) document.addEventListener(type, resume);

export function audioContext() {
  shared ??= new AudioContext();
  return shared;
}

/** Browsers let sound start only from a click or a key, so this is called before anything is awaited. */
export function startAudio() {
  chooseSession();
  // Safari's may stay `interrupted` for good, and only a new one sounds.
  if (shared && !["running", "suspended"].includes(shared.state)) {
    shared.close().catch(() => {});
    shared = null;
  }
  audioContext();
  resume();
}
