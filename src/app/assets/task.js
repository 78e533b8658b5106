// A task as text: in the app's own links, in a take that waits to be sent, and in the server's routes.

/** @import {ChosenTask, Task} from "./types.js" */

/** @param {ChosenTask} task */
export function taskQuery({ bars = [], movement, parts = [], instrument, tempo, transpose = "auto", count_rests }) {
  const query = new URLSearchParams(parts.map((part) => ["part", part]));
  if (bars.length) query.set("bars", bars.map((range) => range.join("-")).join(","));
  const others = { movement, instrument, tempo, transpose: transpose !== "auto" && String(transpose), count_rests };
  for (const [name, value] of Object.entries(others)) if (value) query.set(name, String(value));
  return query.toString();
}

/**
 * The inverse of `taskQuery`.
 * @param {string} text
 * @returns {Task}
 */
export function taskOfQuery(text) {
  const query = new URLSearchParams(text);
  const [tempo, transpose] = [query.get("tempo"), query.get("transpose") ?? "auto"];
  const ranges = query
    .get("bars")
    ?.split(",")
    .map((range) => range.split("-").map(Number));
  return {
    bars: ranges?.map(([first, last]) => [first, last]) ?? [],
    movement: Number(query.get("movement")) || null,
    parts: query.getAll("part"),
    instrument: /** @type {Task["instrument"]} */ (query.get("instrument")),
    tempo: tempo === "written" ? tempo : Number(tempo) || null,
    transpose: transpose === "auto" || transpose === "octaves" ? transpose : Number(transpose),
    count_rests: query.get("count_rests") === "true",
  };
}
