// The first view: the user's pieces, and the ways to add one.

/** @import {Listed, View, Visit} from "../types.js" */
import { get, upload } from "../api.js";
import { explaining, html, named, notice, present } from "../dom.js";
import { fileButton, sendEach } from "../parts/files.js";
import { refresh } from "../parts/menu.js";
import { SAMPLES, keptName, sampleFile } from "../parts/samples.js";
import { counted, day } from "../words.js";

/** @param {Listed} piece */
function pieceCard({ id, name, takes, played }) {
  const about = played === null ? "Not played yet" : `${counted(takes, "take")} · last played ${day(played)}`;
  return html("li", {}, html("a", { className: "card", href: `#/pieces/${id}` }, html("strong", {}, named(name)), html("span", "faint small", about)));
}

/**
 * @param {Visit} visit
 * @returns {Promise<View>}
 */
export async function libraryView({ signal }) {
  /** @type {Listed[]} */
  const pieces = await get("pieces");
  const places = { trouble: notice(), status: html("p", { className: "status", role: "status" }) };
  /** @param {File[]} files */
  const add = async (files) => {
    const ids = await sendEach(files, places, (file, onProgress) => upload("pieces", file, { onProgress }));
    if (ids.length < files.length || signal.aborted) return;
    if (ids.length === 1) location.hash = `#/pieces/${ids[0]}`;
    else refresh();
  };
  const chooser = fileButton({ text: "Add a piece", classes: "primary", dropLabel: "Drop the piece here", signal }, add);
  const samples = SAMPLES.filter((sample) => !pieces.some((piece) => piece.file_name === keptName(sample.file))).map(({ title, about, file }) => {
    const onclick = () => explaining(places.trouble, async () => add([await sampleFile(file)]));
    return html("li", {}, html("button", { className: "card", onclick }, html("strong", {}, title), html("span", "faint small", about)));
  });
  const isNew = !pieces.length;
  const content = present([
    html(
      "header", isNew ? "welcome" : "heading",
      html("h1", {}, isNew ? "What are you practising?" : "Your pieces"),
      isNew && html("p", "faint", "Add a piece, play it on a MIDI keyboard or into the microphone, and see each mistake marked on the score."),
    ),
    !isNew && html("ul", "cards", ...pieces.map(pieceCard)),
    html(
      "section", "dropzone", chooser,
      html("p", "faint", "or drop its score here, as MusicXML (.musicxml, .mxl) or MIDI."),
      html("p", "faint small", "MuseScore, Sibelius and Dorico all export MusicXML. A PDF or a photo will not do."),
      places.status, places.trouble,
    ),
    samples.length > 0 && html("section", {}, html("h2", {}, isNew ? "Or try a sample" : "Samples"), html("ul", "cards", ...samples)),
    html("p", "footnote faint small", "Teaching? Add the piece, then give its Class tab the zip of your students' takes. Everything stays on this computer."),
  ]);
  return { title: "Your pieces", content };
}
