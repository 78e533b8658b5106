// What went wrong in a take, brought along to the bars that are practised for it.

/** @import {Mark, Report, Work} from "../types.js" */
import { get } from "../api.js";
import { html, named, present } from "../dom.js";
import { whole } from "../words.js";

/** Bars are practised at this share of the tempo at which they went wrong. */
const SLOWER = 0.85;
const MAX_NAMED = 3;

/** @type {Record<string, Mark["verdict"] | undefined>} */
const VERDICTS = { replacement: "wrong", deletion: "missed", insertion: "extra" };

/** @param {Report["notes"][number]} note */
function inWords({ expected, played }) {
  if (expected && played) return `${played.name} for ${expected.name}`;
  return expected ? `${expected.name} missed` : `an extra ${played?.name}`;
}

/**
 * Null if the take has gone, as the bars can be practised without it.
 * @param {string} id
 * @param {[number, number] | null} bars
 */
export async function reminderOf(id, bars) {
  /** @type {[Work, Report] | null} */
  const found = await Promise.all([get(`takes/${id}`), get(`takes/${id}/report`)]).catch(() => null);
  if (!found) return null;
  const [[take, report], [first, last]] = [found, bars ?? [0, Infinity]];
  /** @type {Mark[]} */
  const marks = [];
  const faults = new Set();
  for (const [index, note] of report.notes.entries()) {
    const verdict = VERDICTS[note.op];
    if (!verdict || note.bar < first || note.bar > last) continue;
    marks.push({ note: index, at: note.written_at, key: note.expected?.pitch ?? 0, verdict, is_doubtful: false });
    faults.add(inWords(note));
  }
  const advice = report.practise.find(({ bar, to_bar }) => bar === first && to_bar === last)?.message;
  const details = [...faults].slice(0, MAX_NAMED).join(", ") + (faults.size > MAX_NAMED ? " and more" : "");
  const habit = report.habits?.find((habit) => habit.bars.some((bar) => bar >= first && bar <= last))?.message;
  const why = advice && details ? `${advice} (${details})` : advice || details || habit || "a stop";
  const tempo = report.tempo && Math.round(SLOWER * report.tempo);
  const pace = report.tempo !== null && ` You played at ${whole(report.tempo)}, so the tempo is set to ${tempo}.`;
  const element = html("p", "reminder", ...present([html("a", { href: `#/takes/${id}` }, named(take.name)), ` had: ${why}.`, pace]));
  return { marks, tempo, element };
}
