// What a keyboard sends, as the events of a MIDI track.

/** @import {Listeners} from "./capture.js" */
import { trackEvent } from "./midi-file.js";

const [NOTE_OFF, NOTE_ON, CONTROL, SYSTEM, DRUMS] = [0x80, 0x90, 0xb0, 0xf0, 9];
const PEDALS = [64, 66, 67];

/** A key that comes again within so many seconds is a layered voice or an echo. */
const DOUBLE = 0.03;

/** @param {number[]} bytes */
export const isStrike = ([status, , velocity]) => (status & 0xf0) === NOTE_ON && velocity > 0;

/** Everything that was sent on a channel, pedals included. */
export class Tape {
  /** @param {Listeners} listeners */
  constructor(listeners) {
    this.listeners = listeners;
    this.start = performance.now();
    this.time = 0;
    /** @type {BlobPart[]} */
    this.parts = [];
    /**
     * What came before the first key, which is no take on its own.
     * @type {BlobPart[]}
     */
    this.lead = [];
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
    const time = Math.max((stamp - this.start) / 1000, this.time);
    this.write(bytes, time);
    if (kind === CONTROL && PEDALS.includes(key)) {
      if (velocity) this.held.set(`${channel} pedal ${key}`, [status, key, 0]);
      else this.held.delete(`${channel} pedal ${key}`);
    }
    if (kind === NOTE_OFF || (kind === NOTE_ON && !velocity)) this.held.delete(`${channel} ${key}`);
    if (!isStrike(bytes)) return;
    this.held.set(`${channel} ${key}`, [NOTE_OFF | channel, key, 0]);
    const isDouble = time - (this.struck.get(key) ?? -Infinity) < DOUBLE;
    if (channel !== DRUMS && !isDouble) this.listeners.onNote(time, key);
    this.struck.set(key, time);
  }

  /**
   * @param {number[]} bytes
   * @param {number} time
   */
  write(bytes, time) {
    this.lead.push(trackEvent(bytes, time, this.time));
    this.time = time;
    if (!this.parts.length && !isStrike(bytes)) return;
    for (const event of this.lead.splice(0)) this.parts.push(event);
    this.listeners.onPart();
  }

  letGo() {
    for (const bytes of [...this.held.values()]) this.add(bytes, performance.now());
  }
}
