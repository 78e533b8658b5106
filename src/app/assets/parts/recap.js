// What went wrong in a take, brought along to the bars that are practised for it.

/** @import {Mark, StoredReport} from "../types.js" */
import { backend } from "../backend/index.js";
import { html, named, present } from "../dom.js";
import { takeLink } from "../links.js";
import { whole } from "../words.js";

/** Bars are practised at this share of the tempo at which they went wrong. */
const SLOWER = 0.85;
const MAX_NAMED = 3;

/** @type {Record<string, Mark["verdict"] | undefined>} */
const VERDICTS = { replacement: "wrong", deletion: "missed", insertion: "extra" };

/** @param {StoredReport["notes"][number]} note */
function inWords({ expected, played }) {
  const name = played?.name_in_written_key ?? played?.name;
  if (expected && played) return `${name} for ${expected.name}`;
  return expected ? `${expected.name} missed` : `an extra ${name}`;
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
  /** @type {(bar: number, of?: number | null) => boolean} */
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
  const details = [...faults].slice(0, MAX_NAMED).join(", ") + (faults.size > MAX_NAMED ? " and more" : "");
  const habit = report.habits?.find((habit) =>
    habit.bars.some((bar, at) => isChosen(bar, habit.movements?.[at])),
  )?.message;
  const why = advice && details ? `${advice} (${details})` : advice || details || habit || "a stop";
  const tempo = report.tempo && Math.round(SLOWER * report.tempo);
  const pace = report.tempo !== null && ` You played at ${whole(report.tempo)}, so the tempo is set to ${tempo}.`;
  const element = html(
    "p",
    "recap",
    ...present([html("a", { href: takeLink(id) }, named(take.name)), ` had: ${why}.`, pace]),
  );
  return { marks, tempo, element };
}
