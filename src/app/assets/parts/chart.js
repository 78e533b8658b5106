// Figures from take to take. Positions across are percentages, so the chart fits any width as it is.

/** @import {MarkedTake, TakeResult} from "../types.js" */
import { html, svg } from "../dom.js";
import { day, hour } from "../words.js";

/** @typedef {{name: string, shade: string, of: (result: TakeResult) => number | null, words: (value: number) => string}} Series */
/** @typedef {{low: number, high: number, words: (value: number) => string}} Scale */

const [TOP, BOTTOM, HEIGHT] = [10, 150, 178];

/** With more takes than this, dots would run into each other. */
const MAX_DOTS = 60;

/**
 * @param {string} title
 * @param {MarkedTake[]} takes The earliest first.
 * @param {Series[]} all
 * @param {Scale} scale
 */
export function chart(title, takes, all, { low, high, words }) {
  /** @param {number} index */
  const x = (index) => `${takes.length > 1 ? 2 + (96 * index) / (takes.length - 1) : 50}%`;
  /** @param {number} value */
  const y = (value) => BOTTOM - ((BOTTOM - TOP) * (value - low)) / (high - low);
  const grid = [low, (low + high) / 2, high].flatMap((value) => [
    svg("line", { class: "grid", x1: 0, x2: "100%", y1: y(value), y2: y(value) }),
    svg("text", { x: -8, y: y(value) + 4, "text-anchor": "end" }, words(value)),
  ]);
  const when = day(takes[0].time) === day(takes[takes.length - 1].time) ? hour : day;
  const dates = [...new Set([0, takes.length - 1])].map((index) =>
    svg(
      "text",
      { x: x(index), y: HEIGHT - 6, "text-anchor": takes.length === 1 ? "middle" : index ? "end" : "start" },
      when(takes[index].time),
    ),
  );
  const series = all.filter(({ of }) => takes.some((take) => of(take.result) !== null));
  const lines = series.map(({ name, shade, of, words }) => {
    const points = takes.flatMap((take, index) => {
      const value = of(take.result);
      return value === null
        ? []
        : [
            {
              x: x(index),
              y: y(value),
              label: `${take.name}, ${take.result.scope}: ${name.toLowerCase()} ${words(value)}`,
            },
          ];
    });
    const steps = points
      .slice(1)
      .map((to, index) => svg("line", { x1: points[index].x, y1: points[index].y, x2: to.x, y2: to.y }));
    const dots = points
      .slice(points.length > MAX_DOTS ? -1 : 0)
      .map(({ x, y, label }) => svg("circle", { cx: x, cy: y, r: 3.5 }, svg("title", {}, label)));
    return svg("g", { class: `series ${shade}` }, ...steps, ...dots);
  });
  const courses = series.map(({ name, of, words }) => {
    const values = takes.flatMap((take) => of(take.result) ?? []);
    return `${name} from ${words(values[0])} to ${words(values[values.length - 1])}.`;
  });
  const picture = svg(
    "svg",
    { height: HEIGHT, role: "img", "aria-label": `${title}, take by take. ${courses.join(" ")}` },
    ...grid,
    ...dates,
    ...lines.reverse(),
  );
  const legend = html(
    "p",
    "legend",
    ...series.map(({ name, shade }) => html("span", {}, html("i", `series ${shade}`), name)),
  );
  return html("figure", "chart card", html("figcaption", {}, title), picture, legend);
}
