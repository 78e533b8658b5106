// Making elements. Text is only ever added as text, so a name can never become markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]> | string} properties Or else its classes.
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function html(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, typeof properties === "string" ? { className: properties } : properties);
  made.append(...present(children));
  return made;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...Child} children
 */
export function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...present(children));
  return made;
}

/** @param {Child[]} children */
export function present(children) {
  return /** @type {(Node | string)[]} */ (children.filter(Boolean));
}

/**
 * @param {HTMLIFrameElement} frame
 * @param {string} address
 * @returns {Promise<unknown>}
 */
export function load(frame, address) {
  return new Promise((resolve) => {
    // Some browsers tell late of the blank page that a frame starts with.
    frame.onload = (event) => frame.contentDocument?.URL !== "about:blank" && resolve(event);
    frame.src = address;
  });
}

const ICONS = {
  keyboard: "M3 5h18v14H3zM9 13v6M15 13v6M8 5v8h2V5M14 5v8h2V5",
  microphone: "M9 6a3 3 0 0 1 6 0v5a3 3 0 0 1-6 0zM5.5 11a6.5 6.5 0 0 0 13 0M12 17.5V21",
  file: "M12 15V4M7.5 8.5 12 4l4.5 4.5M4 15v5h16v-5",
  download: "M12 4v11M7.5 10.5 12 15l4.5-4.5M4 15v5h16v-5",
  play: "M7 4.5v15L19 12z",
  stop: "M6 6h12v12H6z",
  again: "M4.5 12a7.5 7.5 0 1 0 2.5-5.6L4.5 9M4.5 4.5V9H9",
  settings: "M4 7h8m4 0h4M4 17h4m4 0h8M14 4.5v5M10 14.5v5",
  back: "M14.5 5.5 8 12l6.5 6.5",
  open: "M6.5 9.5 12 15l5.5-5.5",
  note: "M13 17a3 3 0 1 1-6 0 3 3 0 0 1 6 0V4c1 3 5 3 5 7",
  smaller: "M17.5 10.5a7 7 0 1 1-14 0 7 7 0 0 1 14 0M15.5 15.5l5 5M7.5 10.5h6",
  larger: "M17.5 10.5a7 7 0 1 1-14 0 7 7 0 0 1 14 0M15.5 15.5l5 5M7.5 10.5h6M10.5 7.5v6",
  expand: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  shrink: "M9 4v5H4M20 9h-5V4M15 20v-5h5M4 15h5v5",
  more: "M4.5 12h1M11.5 12h1M18.5 12h1",
};

/** @param {keyof typeof ICONS} name */
export function icon(name) {
  return svg(
    "svg",
    { class: `icon icon-${name}`, viewBox: "0 0 24 24", "aria-hidden": "true" },
    svg("path", { d: ICONS[name] }),
  );
}

/**
 * @param {string} classes
 * @param {() => void} onclick
 * @param {...Child} children
 */
export function button(classes, onclick, ...children) {
  return html("button", { type: "button", className: `button ${classes}`, onclick }, ...children);
}

/** @param {string} text A name, which may be written from right to left. */
export function named(text) {
  return html("bdi", {}, text);
}

/** A place for something that the user needs to know now. It shows only while it has text. */
export function notice() {
  return html("p", { className: "notice", role: "alert" });
}

/**
 * Runs `work`, and puts any failure in words.
 * @param {HTMLElement} place
 * @param {() => Promise<unknown>} work
 */
export async function explaining(place, work) {
  place.textContent = "";
  try {
    await work();
  } catch (error) {
    place.textContent = messageOf(error);
  }
}

/**
 * Makes `work` ignore any call that comes while it runs, or before the view that it led to is shown.
 * @template T
 * @param {(argument: T) => Promise<unknown>} work
 * @returns {(argument: T) => Promise<void>}
 */
export function singly(work) {
  let isRunning = false;
  return async (argument) => {
    if (isRunning) return;
    const { hash } = location;
    isRunning = true;
    await work(argument).finally(() => {
      isRunning = location.hash !== hash;
    });
  };
}

/** The second click of a double click on a control would do its work again, or press whatever took its place. */
export function ignoreDoubleClicks() {
  let wasOnControl = false;
  /** @param {MouseEvent} event */
  const filter = (event) => {
    if (event.detail === 1)
      wasOnControl = Boolean(/** @type {Element} */ (event.target).closest("a, button:not(.repeats)"));
    if (event.detail < 2 || !wasOnControl) return;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("click", filter, { capture: true });
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
