// Recording from a MIDI keyboard.
//
// Browsers tell little of a port. Firefox never fires `statechange`, and may not see a keyboard that is plugged in
// after it starts. Chrome opens every port when access is granted and holds them for the page, so `open` succeeds on
// one that another program has, and `close` frees nothing. So trouble is told from what the ports send, too.

/** @import {Capture, Listeners} from "./capture.js" */
import { Tape, isStrike } from "./tape.js";

const NO_MIDI =
  "This browser cannot use a MIDI keyboard. Record with the microphone, or use Chrome, Edge or Firefox on a computer.";
const REFUSED =
  "The browser was not allowed to use your keyboard. Allow MIDI devices for this site, from the icon beside the address, and try again. " +
  "If the keyboard was not plugged in, plug it in and restart the browser.";
const BROKEN =
  "The browser could not reach this device's MIDI ports. Close any other music program, plug the keyboard in and restart the browser, or record with the microphone.";
const NONE =
  "No MIDI keyboard was found. Plug it in by USB, switch it on and try again. " +
  "If it is still not found, close any other music program and restart the browser.";
const BUSY = "The keyboard is in use by another program. Close that program, then stop and record again.";
const UNHEARD =
  "No key has come through yet. If you are playing, check the cable, close any other music program and restart the browser.";
const UNPLUGGED =
  "The keyboard was unplugged or switched off. What you played is safe: plug it back in and go on, or press Stop.";

const LOOK_MILLISECONDS = 500;

/** A take without a key is remarked on after so many looks. */
const UNHEARD_LOOKS = 30;

/** A keyboard that sends this at all sends something every 0.3 s, so that its absence can be noticed. */
const ACTIVE_SENSING = 0xfe;
const SENSING_LOOKS = 4;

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

/** One input, and what it has shown of itself. */
class Port {
  isBusy = false;
  isSensing = false;
  quietLooks = 0;

  /**
   * @param {MIDIInput} input
   * @param {(bytes: number[], stamp: number) => void} onMessage
   */
  constructor(input, onMessage) {
    this.input = input;
    input.onmidimessage = ({ data, timeStamp }) => {
      this.isSensing ||= data?.[0] === ACTIVE_SENSING;
      this.quietLooks = 0;
      onMessage([...(data ?? [])], timeStamp);
    };
    input.open().catch(() => {
      this.isBusy = true;
    });
  }

  get isAlive() {
    return !this.isSensing || this.quietLooks < SENSING_LOOKS;
  }

  close() {
    this.input.onmidimessage = null;
    this.input.close().catch(() => {});
  }
}

/**
 * @param {Listeners} listeners
 * @returns {Promise<Capture>}
 */
export async function recordKeyboard(listeners) {
  const access = await reachKeyboards();
  const tape = new Tape(listeners);
  /** @type {Map<string, Port>} */
  const ports = new Map();
  /**
   * The id of the port that the last key was struck on. A keyboard may come back under another.
   * @type {string | null}
   */
  let played = null;
  let [looks, said] = [0, ""];

  const troubleNow = () => {
    const all = [...ports.values()];
    if (!(played === null ? all.some((port) => port.isAlive) : ports.get(played)?.isAlive)) return UNPLUGGED;
    if (all.every((port) => port.isBusy)) return BUSY;
    return played === null && looks >= UNHEARD_LOOKS ? UNHEARD : "";
  };
  const report = () => {
    const [trouble, before] = [troubleNow(), said];
    said = trouble;
    if (trouble === before) return;
    if (trouble === UNPLUGGED) tape.letGo();
    listeners.onTrouble(trouble);
  };
  const connect = () => {
    const connected = keyboards(access);
    for (const [id, { input }] of ports) if (!connected.includes(input)) ports.delete(id);
    for (const input of connected.filter(({ id }) => !ports.has(id))) {
      const port = new Port(input, (bytes, stamp) => {
        if (isStrike(bytes)) played = input.id;
        tape.add(bytes, stamp);
        if (said) report();
      });
      ports.set(input.id, port);
    }
    report();
  };
  const timer = setInterval(() => {
    looks++;
    for (const port of ports.values()) port.quietLooks++;
    connect();
  }, LOOK_MILLISECONDS);
  access.onstatechange = connect;
  connect();
  return {
    ending: "mid",
    parts: tape.parts,
    async finish() {
      clearInterval(timer);
      access.onstatechange = null;
      for (const port of ports.values()) port.close();
      tape.letGo();
    },
  };
}
