// A few marked notes, which show a newcomer what the app does.

import { svg } from "../dom.js";

/**
 * Each one's steps above the lowest line, and its verdict.
 * @type {[number, string][]}
 */
const NOTES = [
  [6, "right"],
  [2, "right"],
  [3, "right"],
  [5, "wrong"],
  [5, "right"],
  [6, "right"],
  [2, "missed"],
  [2, "right"],
];

export function emblem() {
  const staff = svg("path", { class: "staff", d: [16, 26, 36, 46, 56].map((y) => `M0 ${y}h320`).join("") });
  const notes = NOTES.map(([steps, verdict], index) => {
    const halo = { class: "halo", x: -11, y: -10, width: 22, height: 20, rx: verdict === "missed" ? 10 : 1 };
    return svg(
      "g",
      { class: verdict, transform: `translate(${27 + 38 * index} ${56 - 5 * steps})` },
      verdict !== "right" && svg("rect", halo),
      svg("ellipse", { rx: 6.4, ry: 4.5, transform: "rotate(-22)" }),
      svg("path", { d: steps < 4 ? "M5.4 -1v-33" : "M-5.4 1v33" }),
    );
  });
  return svg("svg", { class: "emblem", viewBox: "0 8 320 62", "aria-hidden": "true" }, staff, ...notes);
}
