// Numbers, times and bars as people read them.

/** @param {number} figure Never rounded up to 100%. */
export function percent(figure) {
  return figure >= 1 ? "100%" : `${Math.min(100 * figure, 99.9).toFixed(1)}%`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} seconds */
export function clock(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

/** @param {number} time In milliseconds since 1970. */
export function day(time) {
  const date = new Date(time);
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : "numeric";
  const isToday = date.toDateString() === new Date().toDateString();
  return isToday ? "today" : date.toLocaleDateString(undefined, { day: "numeric", month: "short", year });
}

/** @param {number} time */
export function hour(time) {
  return new Date(time).toLocaleTimeString(undefined, { hour: "numeric", minute: "2-digit" });
}

/** @param {number} time */
export function moment(time) {
  return `${day(time)}, ${hour(time)}`;
}

/**
 * @param {number} first
 * @param {number} last
 */
export function barRange(first, last) {
  return first === last ? `bar ${first}` : `bars ${first}–${last}`;
}

/** @param {string} text One of the server's messages, which may name the command line's flags. */
export function withoutFlags(text) {
  return text.replace(/--(bars|part)\b/g, "$1");
}
