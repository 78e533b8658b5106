// The tempo of each bar, beside the written one.
"use strict";

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Bar[]} bars
 */
function drawTempo(canvas, bars) {
  const [width, height, left, bottom] = [canvas.clientWidth, 200, 36, 176];
  // A page in a frame that is hidden has no width.
  if (width <= left) return;
  const pen = blankCanvas(canvas, width, height);
  const colours = palette();
  // One wild bar must not flatten the rest, so the axis ends a little above nearly all of them.
  const tempos = bars
    .flatMap((bar) => [bar.tempo ?? 0, bar.written ?? 0])
    .filter(Boolean)
    .sort((a, b) => a - b);
  const most = tempos[Math.floor(0.98 * (tempos.length - 1))] * 1.15;
  const step = 20 * Math.ceil(most / 100);
  const top = step * Math.ceil(most / step);
  /** @param {number} index */
  const x = (index) => left + ((index + 0.5) * (width - left)) / bars.length;
  /** @param {number} tempo */
  const y = (tempo) => bottom - (Math.min(tempo, top) / top) * (bottom - 10);

  pen.textAlign = "right";
  for (let tempo = 0; tempo <= top; tempo += step) {
    pen.fillStyle = colours.rule;
    pen.fillRect(left, Math.round(y(tempo)), width, 1);
    pen.fillStyle = colours.faint;
    pen.fillText(String(tempo), left - 6, y(tempo));
  }
  pen.textAlign = "center";
  const every = Math.ceil((bars.length * 56) / (width - left));
  for (let index = 0; index < bars.length; index += every) {
    pen.fillText(`${index ? "" : "bar "}${bars[index].number}`, x(index), bottom + 14);
  }
  for (const side of /** @type {const} */ (["written", "tempo"])) {
    pen.strokeStyle = side === "written" ? colours.faint : colours.played;
    pen.lineWidth = side === "written" ? 1.5 : 2.5;
    pen.lineJoin = "round";
    pen.setLineDash(side === "written" ? [5, 4] : []);
    pen.beginPath();
    bars.forEach((bar, index) => {
      const tempo = bar[side];
      if (tempo) pen[bars[index - 1]?.[side] ? "lineTo" : "moveTo"](x(index), y(tempo));
    });
    pen.stroke();
  }
}
