// The pieces and takes that are built in, for trying the app with nothing at hand.

import { backend } from "../backend/index.js";

export const SAMPLES = [
  {
    title: "Minuet in G",
    about: "Petzold · two hands, 16 bars",
    file: "minuet.musicxml",
    takes: [
      ["a keyboard take", "minuet-take.mid"],
      ["a piano recording", "minuet-piano.m4a"],
    ],
  },
  {
    title: "Ode to Joy",
    about: "Beethoven · one line, 8 bars",
    file: "ode-to-joy.mid",
    takes: [["a keyboard take", "ode-to-joy-take.mid"]],
  },
];

/** @param {string} name The name that a sample is kept under, which tells it from a user's own file. */
export const keptName = (name) => `sample-${name}`;

/** @param {string} name */
export async function sampleFile(name) {
  return new File([await backend.sample(name)], keptName(name));
}
