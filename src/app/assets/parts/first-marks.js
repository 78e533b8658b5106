// What a take was given before an update changed its marks.

/** @import {StoredReport, Work} from "../types.js" */
import { backend } from "../backend/index.js";
import { html } from "../dom.js";
import { percent } from "../words.js";
import { downloadButton } from "./download.js";

/** @param {StoredReport} report */
function marks({ rating, accuracy }) {
  return { rating: rating?.toFixed(1), accuracy: accuracy === undefined ? undefined : percent(accuracy) };
}

/**
 * Null where there is no earlier report, or its marks are today's.
 * @param {Work} take
 * @param {StoredReport} report Today's.
 */
export async function firstMarksLine(take, report) {
  const earlier = await backend.earlierReport(take.id).catch(() => null);
  if (!earlier) return null;
  const [then, now] = [marks(earlier), marks(report)];
  const differences = [
    then.rating && then.rating !== now.rating && `a rating of ${then.rating}`,
    then.accuracy && then.accuracy !== now.accuracy && `an accuracy of ${then.accuracy}`,
  ].filter(Boolean);
  if (!differences.length) return null;
  const get = () => backend.result({ take: take.id, isFirst: true });
  return html(
    "div",
    "scope",
    html("p", {}, `Marked again since an update. It first had ${differences.join(" and ")}.`),
    downloadButton({ name: `${take.name} (first report).html`, get }, "First report"),
  );
}
