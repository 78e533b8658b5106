// Shows the view that the address names.

/** @import {View, Visit} from "./types.js" */
import { backend } from "./backend/index.js";
import { button, html, ignoreDoubleClicks, messageOf, named, present } from "./dom.js";
import { LIBRARY_LINK, practiceLink } from "./links.js";
import { openOutbox } from "./outbox/outbox.js";
import { watchDrops } from "./parts/files.js";
import { unreadablePiece } from "./parts/unreadable-piece.js";
import { classView, classesView } from "./views/classes.js";
import { libraryView } from "./views/library.js";
import { practiceView } from "./views/practice.js";
import { progressView } from "./views/progress.js";
import { sharedView } from "./views/shared.js";
import { takeView } from "./views/take.js";

/** @type {Record<string, (visit: Visit) => Promise<View>>} */
const VIEWS = {
  pieces: practiceView,
  "pieces/progress": progressView,
  "pieces/classes": classesView,
  takes: takeView,
  classes: classView,
  shared: sharedView,
};

const main = element("main");
/** @type {AbortController | null} */
let current = null;
let shownHash = "";
/** @type {View | null} */
let shown = null;

/**
 * @param {unknown} error
 * @param {string | null} piece The one that was to be shown, if any.
 * @returns {Promise<View>}
 */
async function failureView(error, piece) {
  const actions = html(
    "p",
    "row",
    button("primary", show, "Try again"),
    html("a", { href: LIBRARY_LINK, className: "button" }, "Your pieces"),
  );
  return {
    title: "Sorry",
    content: present([
      html("div", "empty", html("h1", {}, "This cannot be shown"), html("p", {}, messageOf(error)), actions),
      piece && (await unreadablePiece(piece)),
    ]),
  };
}

async function show() {
  const isFirst = !current;
  current?.abort();
  current = new AbortController();
  const { signal } = current;
  const [path, query] = location.hash.slice(2).split("?");
  const [kind, id = "", tab] = path.split("/");
  const name = tab ? `${kind}/${tab}` : kind;
  const open = Object.hasOwn(VIEWS, name) && /^\w+$/.test(id) ? VIEWS[name] : libraryView;
  main.ariaBusy = "true";
  const view = await open({ id, query: new URLSearchParams(query), signal }).catch((error) =>
    failureView(error, kind === "pieces" ? id : null),
  );
  if (signal.aborted) return;
  main.ariaBusy = null;
  document.title = `${view.title} · notegrade`;
  document.body.classList.toggle("filled", Boolean(view.fills));
  element("#trail").replaceChildren(
    ...(open === libraryView ? [] : [html("a", { href: LIBRARY_LINK }, "Pieces")]),
    ...(view.piece ? [html("a", { href: practiceLink(view.piece.id) }, named(view.piece.name))] : []),
  );
  const top = location.hash === shownHash ? scrollY : 0;
  [shown, shownHash] = [view, location.hash];
  main.replaceChildren(...view.content);
  scrollTo(0, top);
  view.onShown?.();
  // The link that was followed has gone, so the keyboard needs a new place to go on from.
  if (!isFirst)
    (view.focus ?? Object.assign(main.querySelector("h1") ?? main, { tabIndex: -1 })).focus({ preventScroll: true });
}

await backend.connect();
watchDrops();
ignoreDoubleClicks();
// An event with no new address only asks for the same view afresh.
addEventListener("hashchange", ({ newURL }) => (newURL || !shown?.isBusy?.()) && show());
show();
openOutbox();
