// The first view: the user's pieces, and the ways to add one.

/** @import {ListedPiece, View, Visit} from "../types.js" */
import { backend } from "../backend/index.js";
import { explaining, html, icon, named, notice, present, singly } from "../dom.js";
import { practiceLink } from "../links.js";
import { backupPart, isBackup } from "../parts/backup.js";
import { emblem } from "../parts/emblem.js";
import { fileButton, sendEach } from "../parts/files.js";
import { noticesPart } from "../parts/notices.js";
import { SAMPLES, keptName, sampleFile } from "../parts/samples.js";
import { counted, day } from "../words.js";
import { sharedReminder } from "./shared.js";

const OPENING = { is_narrow: true, is_first_system_only: true };

/**
 * The engraver's markup, by the piece's id.
 * @type {Map<string, string>}
 */
const drawnOpenings = new Map();

/**
 * @param {ListedPiece} piece
 * @param {HTMLElement} opening
 */
function pieceCard({ id, name, takes, played }, opening) {
  const about = played === null ? "Not played yet" : `${counted(takes, "take")} · last played ${day(played)}`;
  return html(
    "li",
    {},
    html(
      "a",
      { className: "card", href: practiceLink(id) },
      opening,
      html("strong", {}, named(name)),
      html("span", "faint small", about),
    ),
  );
}

/**
 * Each piece's first system is drawn in turn, so that a long list never holds up the piece that is opened.
 * @param {ListedPiece[]} pieces
 * @param {AbortSignal} signal
 */
function pieceCards(pieces, signal) {
  const openings = pieces.map(() => html("div", { className: "opening", ariaHidden: "true" }));
  const draw = async () => {
    for (const [index, { id }] of pieces.entries()) {
      if (signal.aborted) return;
      const drawn = drawnOpenings.get(id) ?? (await backend.score(id, OPENING).catch(() => null))?.html;
      if (!drawn) continue;
      drawnOpenings.set(id, drawn);
      openings[index].innerHTML = drawn;
    }
  };
  draw();
  return html("ul", "cards", ...pieces.map((piece, index) => pieceCard(piece, openings[index])));
}

/**
 * @param {(typeof SAMPLES)[number]} sample
 * @param {() => void} onclick
 */
function sampleCard({ title, about }, onclick) {
  const words = [html("strong", {}, title), html("span", "faint small", about)];
  return html("li", {}, html("button", { className: "card", onclick }, ...words, icon("open")));
}

function welcome() {
  const words =
    "Add a piece, play it on a MIDI keyboard or into the microphone, and see each mistake marked on the score.";
  return [emblem(), html("h1", {}, "What are you practising?"), html("p", "faint", words)];
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function libraryView({ signal }) {
  const places = { trouble: notice(), status: html("p", { className: "status", role: "status" }) };
  const [library, top, shelf, offer] = [
    html("div", "library"),
    html("header"),
    html("div", "shelf"),
    html("section", "samples"),
  ];
  /** @param {File[]} files */
  const add = async (files) => {
    if (files.length === 1 && isBackup(files[0])) return backup.restore(files[0]);
    const ids = await sendEach("pieces", files, places, (file, onProgress) => backend.addPiece(file, { onProgress }));
    if (!ids.length || signal.aborted) return;
    if (files.length === 1) location.hash = practiceLink(ids[0]);
    // In place, so that what is said of a bad file stays.
    else await list().catch(() => {});
  };
  const addSample = singly((/** @type {string} */ name) =>
    explaining(places.trouble, async () => add([await sampleFile(name)])),
  );
  const list = async () => {
    const pieces = await backend.pieces();
    library.classList.toggle("is-new", !pieces.length);
    top.replaceChildren(...(pieces.length ? [html("h1", {}, "Your pieces")] : welcome()));
    shelf.replaceChildren(pieces.length ? pieceCards(pieces, signal) : "");
    const samples = SAMPLES.filter(({ file }) => !pieces.some((piece) => piece.file_name === keptName(file)));
    offer.hidden = !samples.length;
    offer.replaceChildren(
      html("h2", {}, pieces.length ? "Samples" : "Or try a sample"),
      html("ul", "cards", ...samples.map((sample) => sampleCard(sample, () => addSample(sample.file)))),
    );
  };
  const [backup, notices] = [backupPart(list), await noticesPart(list, signal)];
  await list();
  const chooser = fileButton(
    { text: "Add a piece", classes: "primary", dropLabel: "Drop the piece here", signal },
    add,
  );
  const adder = html(
    "section",
    "dropzone",
    chooser,
    html(
      "p",
      "faint",
      "A piece can be MusicXML (.musicxml, .mxl) or MIDI.",
      html("span", "with-mouse", " You can also drop one here."),
    ),
    html("p", "faint small", "MuseScore, Sibelius and Dorico all export MusicXML. A PDF or a photo will not do."),
    places.status,
    places.trouble,
  );
  library.append(top, adder, shelf, offer);
  const content = present([
    notices,
    await sharedReminder(),
    library,
    backup.element,
    html(
      "p",
      "footnote faint small",
      "Teaching? Add the piece, then give its Class tab your students' takes. Everything stays on this device.",
    ),
  ]);
  return { title: "Your pieces", content };
}
