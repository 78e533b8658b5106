// A score in its frame. It holds a second engraving with shorter lines, packed, for a narrow screen.
"use strict";

const NARROW_SCREEN = matchMedia("screen and (max-width: 40rem)");

/**
 * Keeps a frame showing the engraving that suits the screen.
 * @param {HTMLElement} frame
 * @param {(lines: HTMLElement) => void} [onChange] Gets the engraving that is now shown.
 */
function fitSheet(frame, onChange) {
  const [wide, narrow] = [".wide", ".narrow"].map((kind) => /** @type {HTMLElement} */ (frame.querySelector(kind)));
  const unpack = async () => {
    const bytes = Uint8Array.from(atob(narrow.dataset.packed ?? ""), (letter) => letter.charCodeAt(0));
    // This is notegrade's own SVG, in which the score's words are escaped.
    narrow.innerHTML = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
  };
  const fit = async () => {
    // A browser too old to unpack it keeps the wide one, which can be zoomed.
    if (NARROW_SCREEN.matches && !narrow.firstChild && "DecompressionStream" in window) await unpack();
    const isNarrow = frame.classList.toggle("is-narrow", NARROW_SCREEN.matches && Boolean(narrow.firstChild));
    onChange?.(isNarrow ? narrow : wide);
  };
  NARROW_SCREEN.addEventListener("change", fit);
  fit();
}
