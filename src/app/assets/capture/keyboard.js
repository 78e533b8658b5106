// Recording from a MIDI keyboard.

/** @import {Capture, Listeners} from "./capture.js" */
import { midiFile } from "./midi-file.js";

const NO_MIDI =
  "This browser cannot use a MIDI keyboard. Open the app in Chrome, Edge or Firefox, or record with the microphone.";
const REFUSED =
  "The browser was not allowed to use your keyboard. Allow MIDI devices for this site, from the icon beside the address, and try again. " +
  "If the keyboard was not plugged in, plug it in and restart the browser.";
const BROKEN =
  "The browser could not reach this computer's MIDI devices. Plug the keyboard in and restart the browser, or record with the microphone.";
const NONE =
  "No MIDI keyboard was found. Plug it in by USB, switch it on and try again, or record with the microphone.";
const BUSY = "The keyboard is in use by another program. Close that program, then stop and record again.";
const UNPLUGGED = "The keyboard was unplugged. What you played is safe: plug it back in and go on, or press Stop.";

const [NOTE_OFF, NOTE_ON, CONTROL, SYSTEM, DRUMS] = [0x80, 0x90, 0xb0, 0xf0, 9];
const PEDALS = [64, 66, 67];

/** A key that comes again within so many seconds is a layered voice or an echo. */
const DOUBLE = 0.03;

/** @param {MIDIAccess} access Linux always offers a port that only passes on what programs send to it. */
function keyboards(access) {
  return [...access.inputs.values()].filter(
    (input) => input.state === "connected" && !/^midi through/i.test(input.name ?? ""),
  );
}

/** @returns {Promise<MIDIAccess>} */
async function reachKeyboards() {
  if (!navigator.requestMIDIAccess) throw new Error(NO_MIDI);
  const access = await navigator.requestMIDIAccess().catch((/** @type {DOMException} */ error) => {
    throw new Error(["NotAllowedError", "SecurityError"].includes(error.name) ? REFUSED : BROKEN);
  });
  if (!keyboards(access).length) throw new Error(NONE);
  return access;
}

/** Everything that was sent on a channel, pedals included. */
class Tape {
  /** @param {Listeners["onNote"]} onNote */
  constructor(onNote) {
    this.onNote = onNote;
    this.start = performance.now();
    /** @type {{time: number, bytes: number[]}[]} */
    this.messages = [];
    /**
     * When each key was last struck.
     * @type {Map<number, number>}
     */
    this.struck = new Map();
    /**
     * The message that would let go of each key and pedal that is down.
     * @type {Map<string, number[]>}
     */
    this.held = new Map();
  }

  /**
   * @param {number[]} bytes
   * @param {number} stamp In milliseconds, on the page's clock.
   */
  add(bytes, stamp) {
    const [status, key, velocity] = bytes;
    if (!(status >= NOTE_OFF && status < SYSTEM)) return;
    const [kind, channel] = [status & 0xf0, status & 0x0f];
    const time = Math.max((stamp - this.start) / 1000, this.messages.at(-1)?.time ?? 0);
    this.messages.push({ time, bytes });
    if (kind === CONTROL && PEDALS.includes(key)) {
      if (velocity) this.held.set(`${channel} pedal ${key}`, [status, key, 0]);
      else this.held.delete(`${channel} pedal ${key}`);
    }
    if (kind === NOTE_OFF || (kind === NOTE_ON && !velocity)) this.held.delete(`${channel} ${key}`);
    if (kind !== NOTE_ON || !velocity) return;
    this.held.set(`${channel} ${key}`, [NOTE_OFF | channel, key, 0]);
    const isDouble = time - (this.struck.get(key) ?? -Infinity) < DOUBLE;
    if (channel !== DRUMS && !isDouble) this.onNote(time, key);
    this.struck.set(key, time);
  }

  letGo() {
    for (const bytes of [...this.held.values()]) this.add(bytes, performance.now());
  }
}

/**
 * @param {Listeners} listeners
 * @returns {Promise<Capture>}
 */
export async function recordKeyboard({ onNote, onTrouble }) {
  const access = await reachKeyboards();
  const tape = new Tape(onNote);
  /**
   * The ports that keys were struck on.
   * @type {Set<string>}
   */
  const played = new Set();
  /** @type {Set<MIDIInput>} */
  const opened = new Set();
  const listen = () => {
    const connected = keyboards(access);
    for (const input of opened) if (!connected.includes(input)) opened.delete(input);
    for (const input of connected.filter((input) => !opened.has(input))) {
      opened.add(input);
      input.onmidimessage = ({ data, timeStamp }) => {
        if (data && (data[0] & 0xf0) === NOTE_ON) played.add(input.id);
        tape.add([...(data ?? [])], timeStamp);
      };
      input.open().catch(() => connected.length === 1 && onTrouble(BUSY));
    }
  };
  let isGone = false;
  access.onstatechange = ({ port }) => {
    listen();
    const hasLeft = port?.state === "disconnected" && (played.has(port.id) || !opened.size);
    const isBack = isGone && port?.state === "connected";
    if (hasLeft) tape.letGo();
    if (hasLeft || isBack) onTrouble(hasLeft ? UNPLUGGED : "");
    isGone = hasLeft || (isGone && !isBack);
  };
  listen();
  return {
    ending: "mid",
    soFar: () => (tape.struck.size ? midiFile(tape.messages) : null),
    async finish() {
      access.onstatechange = null;
      // On Windows, no other program can use a port while it is open.
      for (const input of opened) Object.assign(input, { onmidimessage: null }).close();
      tape.letGo();
    },
  };
}
