// A score in its frame. It holds a second engraving with shorter lines, packed, for a narrow screen.
"use strict";

const NARROW_SCREEN = matchMedia("screen and (max-width: 40rem)");

/** @param {HTMLElement} holder Its `data-packed` is text, gzipped and in base64. */
function unpacked(holder) {
  const bytes = Uint8Array.from(atob(holder.dataset.packed ?? ""), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

/**
 * Keeps a frame showing the engraving that suits the screen.
 * @param {HTMLElement} frame
 * @param {(lines: HTMLElement) => void} [onChange] Gets the engraving that is now shown.
 */
function fitSheet(frame, onChange) {
  const [wide, narrow] = [".wide", ".narrow"].map((kind) => /** @type {HTMLElement} */ (frame.querySelector(kind)));
  const fit = async () => {
    // A browser too old to unpack it keeps the wide one, which can be zoomed.
    if (NARROW_SCREEN.matches && !narrow.firstChild && "DecompressionStream" in window) {
      // This is notegrade's own SVG, in which the score's words are escaped.
      narrow.innerHTML = await unpacked(narrow);
    }
    const isNarrow = frame.classList.toggle("is-narrow", NARROW_SCREEN.matches && Boolean(narrow.firstChild));
    onChange?.(isNarrow ? narrow : wide);
  };
  NARROW_SCREEN.addEventListener("change", fit);
  fit();
}
