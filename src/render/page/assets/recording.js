// The take's real sound, which the page holds as an M4A file in base64.
"use strict";

class Recording {
  /** @param {string} base64 */
  constructor(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    // Browsers stream from a blob, where decoding all of a long take would fill a phone's memory.
    this.audio = /** @type {HTMLAudioElement} */ (element("#sound"));
    this.audio.src = URL.createObjectURL(new Blob([bytes], { type: "audio/mp4" }));
    this.start = 0;
    // Safari on a phone loads nothing before the first play, and forgets a time set before that.
    const seek = () => {
      this.audio.currentTime = this.start;
    };
    this.audio.addEventListener("loadedmetadata", seek, { once: true });
  }

  /**
   * @param {number} time
   * @param {() => void} onFailure
   */
  play(time, onFailure) {
    this.start = Math.max(0, time);
    this.audio.currentTime = this.start;
    // Stopping before the sound has begun rejects the promise too.
    this.audio.play().catch((/** @type {DOMException} */ error) => error.name === "NotSupportedError" && onFailure());
  }
}

/** The page's recording, if it has one. */
function readRecording() {
  const holder = document.querySelector("#recording");
  return holder ? new Recording(holder.textContent ?? "") : null;
}
