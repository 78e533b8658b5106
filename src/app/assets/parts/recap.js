// What went wrong in a take, brought along to the bars that are practised for it.

/** @import {Mark, StoredReport} from "../types.js" */
import { backend } from "../backend/index.js";
import { html, named, present } from "../dom.js";
import { takeLink } from "../links.js";
import { barRange, whole } from "../words.js";

/** Bars are practised at this share of the tempo at which they went wrong. */
const SLOWER = 0.85;
const MAX_NAMED = 3;
/** Seconds within which two times of a report are the same. */
const ROUNDING = 1e-3;

/** @type {Record<string, Mark["verdict"] | undefined>} */
const VERDICTS = { replacement: "wrong", deletion: "missed", insertion: "extra" };

/** @param {StoredReport["notes"][number]} note */
function inWords({ expected, played }) {
  const name = played?.name_in_written_key ?? played?.name;
  if (expected && played) return `${name} for ${expected.name}`;
  return expected ? `${expected.name} missed` : `an extra ${name}`;
}

/** @typedef {(bar: number, of?: number | null) => boolean} IsChosen */

/**
 * What went wrong in these bars and left no mark on their notes.
 * @param {StoredReport} report
 * @param {IsChosen} isChosen
 */
function stopsAndSlips({ events = [], attempts = [], unplayed = [], bars = [], notes }, isChosen) {
  const stops = events
    .filter(({ drill, bar, movement }) => !drill && isChosen(bar, movement))
    .map(({ kind, bar, at_bar_line }) => {
      const place = !at_bar_line ? "in" : kind === "hesitation" ? "before" : "after";
      return `a ${kind} ${place} ${barRange(bar, bar)}`;
    });
  const isMarked = (/** @type {number} */ bar) =>
    notes.some((note) => VERDICTS[note.op] && note.bar === bar && isChosen(bar, note.movement));
  const slips = attempts
    .slice(0, -1)
    .flatMap(({ mistake_bars = [], mistake_movements = [] }) =>
      mistake_bars.filter((bar, at) => isChosen(bar, mistake_movements[at]) && !isMarked(bar)),
    )
    .map((bar) => `a slip in ${barRange(bar, bar)} that was played again`);
  const endings = unplayed
    .filter(({ part, bar, movement }) => !part && isChosen(bar, movement))
    .filter(({ position }) =>
      bars.some(
        (bar) =>
          bar.position < position &&
          position + ROUNDING < bar.position + bar.duration &&
          bar.matches + bar.mistakes > 0,
      ),
    )
    .map(({ bar }) => `a stop in ${barRange(bar, bar)}`);
  return [...slips, ...stops, ...endings];
}

/**
 * Null if the take has gone, as the bars can be practised without it.
 * @param {string} id
 * @param {{bars: [number, number] | null, movement: number | null}} chosen
 */
export async function recapOf(id, { bars, movement }) {
  const found = await Promise.all([backend.take(id), backend.report(id)]).catch(() => null);
  if (!found) return null;
  const [[take, report], [first, last]] = [found, bars ?? [0, Infinity]];
  /** @type {IsChosen} */
  const isChosen = (bar, of) => bar >= first && bar <= last && (!movement || !of || of === movement);
  /** @type {Mark[]} */
  const marks = [];
  /** @type {Set<string>} */
  const faults = new Set();
  for (const [index, note] of report.notes.entries()) {
    const verdict = VERDICTS[note.op];
    if (!verdict || !isChosen(note.bar, note.movement)) continue;
    marks.push({ note: index, at: note.written_at, key: note.expected?.pitch ?? 0, verdict, is_doubtful: false });
    faults.add(inWords(note));
  }
  const advice = report.practise.find(
    (it) => it.bar === first && it.to_bar === last && isChosen(it.bar, it.movement),
  )?.message;
  // The advice counts the stops itself.
  const all = [...new Set([...faults, ...(advice ? [] : stopsAndSlips(report, isChosen))])];
  const details = all.slice(0, MAX_NAMED).join(", ") + (all.length > MAX_NAMED ? " and more" : "");
  const habits = (report.habits ?? [])
    .filter((habit) => habit.bars.some((bar, at) => isChosen(bar, habit.movements?.[at])))
    .map(({ message }) => message);
  const why = [advice && details ? `${advice} (${details})` : advice || details, ...habits].filter(Boolean).join("; ");
  const tempo = report.tempo && Math.round(SLOWER * report.tempo);
  const pace = report.tempo !== null && ` You played at ${whole(report.tempo)}, so the tempo is set to ${tempo}.`;
  const element = html(
    "p",
    "recap",
    ...present([
      html("a", { href: takeLink(id) }, named(take.name)),
      why ? ` had: ${why}.` : " has no mistake or stop here.",
      pace,
    ]),
  );
  return { marks, tempo, element };
}
