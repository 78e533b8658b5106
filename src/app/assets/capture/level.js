// How loud a microphone's sound is, and whether it is silent or clipped.

import { audioContext } from "../parts/audio.js";

/** The meter shows so many decibels below full scale. */
const RANGE = 60;

/** No room is as quiet as this. */
const SILENCE = 1e-4;
const SILENT_LOOKS = 80;

export class LevelMeter {
  /** From 0 to 1. */
  level = 0;
  silentLooks = 0;
  /** Counts the looks that found clipping, and slowly forgets them. */
  clipping = 0;

  /** @param {MediaStream} stream */
  constructor(stream) {
    this.audio = audioContext();
    this.source = this.audio.createMediaStreamSource(stream);
    // An analyser mixes its channels, which would halve a peak on one of two.
    const channels = Math.max(2, stream.getAudioTracks()[0].getSettings().channelCount ?? 2);
    const splitter = this.source.connect(new ChannelSplitterNode(this.audio, { numberOfOutputs: channels }));
    this.analysers = Array.from({ length: channels }, (_, channel) => {
      const analyser = new AnalyserNode(this.audio, { fftSize: 4096 });
      splitter.connect(analyser, channel);
      return analyser;
    });
    this.samples = new Float32Array(this.analysers[0].fftSize);
  }

  /** @param {AnalyserNode} analyser */
  peakOf(analyser) {
    analyser.getFloatTimeDomainData(this.samples);
    return this.samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  }

  /** To be called twenty times a second. */
  look() {
    // While the context is interrupted its analysers are stale, but the recorder may hear perfectly well.
    const isRunning = this.audio.state === "running";
    const peak = isRunning ? Math.max(...this.analysers.map((analyser) => this.peakOf(analyser))) : 0;
    this.level = Math.min(Math.max(1 + (20 * Math.log10(peak)) / RANGE, this.level - 0.04, 0), 1);
    this.silentLooks = isRunning && peak < SILENCE ? this.silentLooks + 1 : 0;
    this.clipping = 0.98 * this.clipping + Number(peak > 0.99);
  }

  get isSilent() {
    return this.silentLooks > SILENT_LOOKS;
  }

  get isClipped() {
    return this.clipping > 5;
  }

  close() {
    this.source.disconnect();
  }
}
