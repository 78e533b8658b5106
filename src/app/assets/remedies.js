// Where a file of the wrong kind belongs, in terms of the app's own screens.

/** @import {Kind, Remedy} from "./types.js" */
import { BackendError } from "./backend/error.js";
import { messageOf } from "./dom.js";

const NOT_PLAYING = "this is not a recording. Add your playing as a MIDI, sound or video file.";

/**
 * By what the file was added as.
 * @type {Record<Kind, Partial<Record<Remedy["action"], string>>>}
 */
const WORDS = {
  pieces: {
    "grade-zip-as-class":
      "this zip holds no score. If it holds a class's takes, add the piece first, and give the zip to its Class tab.",
    "use-as-take": "this is a recording. Add the piece first, as MusicXML or MIDI, and then add the recording to it.",
    "scan-score":
      "a picture of a score cannot be read. Look for the piece as MusicXML or MIDI, or scan it into a notation program and export it as MusicXML.",
    "save-in-known-format": "this is not a score. Export the piece from a notation program as MusicXML.",
  },
  takes: {
    "grade-zip-as-class": "this is a zip. If it holds a class's takes, give it to the Class tab above.",
    "use-as-piece": "this is a score, and not a recording of playing. To practise it, add it under Pieces.",
    "scan-score": NOT_PLAYING,
    "save-in-known-format": NOT_PLAYING,
  },
  classes: {},
};

/**
 * @param {Kind} kind What it was added as.
 * @param {File} file
 * @param {unknown} error
 */
export function whyNotAdded(kind, file, error) {
  const words = error instanceof BackendError && error.remedy && WORDS[kind][error.remedy.action];
  return words ? `${file.name}: ${words}` : messageOf(error);
}
