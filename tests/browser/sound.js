// Sound for the tests to play.

/** A WAV file of these notes, each 20 cents flat if it is a G4. */
export function blown(notes) {
  const rate = 16000;
  const samples = new Int16Array(Math.ceil((notes.at(-1).time + notes.at(-1).duration + 1) * rate));
  for (const { pitch, time, duration } of notes) {
    const turn = (2 * Math.PI * 440 * 2 ** ((pitch - 69 - (pitch === 67 ? 0.2 : 0)) / 12)) / rate;
    for (let at = 0; at < duration * rate; at++) {
      const swell = Math.min(1, at / 300, (duration * rate - at) / 300);
      samples[Math.round(time * rate) + at] += 6000 * swell * (Math.sin(turn * at) + Math.sin(2 * turn * at) / 3);
    }
  }
  const words = (...numbers) => Buffer.from(new Uint32Array(numbers).buffer);
  return Buffer.concat([
    Buffer.from("RIFF"),
    words(36 + samples.byteLength),
    Buffer.from("WAVEfmt "),
    words(16, 0x10001, rate, 2 * rate, 0x100002),
    Buffer.from("data"),
    words(samples.byteLength),
    Buffer.from(samples.buffer),
  ]);
}
