// Joins the page's parts: choosing a bar or a mistake shows it on the score and the roll, and plays from there.
"use strict";

const take = readTake();
const roll = new Roll(take);
const scoreFrame = /** @type {HTMLElement | null} */ (document.querySelector("#score"));
const score = scoreFrame && new MarkedScore(scoreFrame, take);
const barButtons = [...element("#strip").querySelectorAll("button")];
const rows = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("#findings tbody tr")]);
let chosenBar = 0;
/** @type {number | undefined} The index of the note that was last chosen on the score. */
let chosenNote;

const player = new Player(take, readRecording(), (source, position) => {
  roll.showCursor(position);
  score?.showCursor(position);
  for (const name of ["reference", "take"]) element(`#play-${name}`).ariaPressed = String(name === source);
});

/** @type {Record<string, string>} */
const OP_NAMES = {
  match: "correct",
  replacement: "wrong note",
  deletion: "missed note",
  insertion: "extra note",
  unplayed: "not played",
};

/** @param {Note} note */
function describe({ op, place, written, played, doubtful, detail }) {
  const sides = [played && `played ${played.name}`, written && op !== "match" && `expected ${written.name}`];
  const key = played && take.transposition ? " (in the written key)" : "";
  return `${place}: ${doubtful ? "doubtful" : (OP_NAMES[op] ?? op)}\n${detail ?? sides.filter(Boolean).join(", ") + key}`;
}

/** @param {number} position */
function barAt(position) {
  return Math.max(0, countWhile(take.bars, (bar) => bar.position <= position + 0.001) - 1);
}

/**
 * Marks one of a group as the current one, and as the group's only stop for the Tab key.
 * @param {HTMLElement[]} group
 * @param {HTMLElement | undefined} current
 */
function markCurrent(group, current) {
  for (const item of group.filter((item) => item === current || item.ariaCurrent)) {
    item.ariaCurrent = item === current ? "true" : null;
  }
  if (current) offerTab(group, current);
}

/** @param {HTMLElement} item */
function buttonOf(item) {
  return item.querySelector("button") ?? item;
}

/**
 * @param {HTMLElement[]} group
 * @param {HTMLElement | undefined} stop
 */
function offerTab(group, stop) {
  for (const item of group) buttonOf(item).tabIndex = item === stop ? 0 : -1;
}

/**
 * Names what was chosen, at the foot of the window for as long as its section is in view.
 * @param {string} words
 */
function say(words) {
  const [line, section] = [element("#chosen"), element("#listen")];
  if (line.parentElement !== section) section.append(line);
  line.textContent = words;
}

/** @param {number} index */
function startFrom(index) {
  chosenBar = index;
  markCurrent(barButtons, barButtons[index]);
  element("#from").textContent = `from ${take.bars[index].name}`;
  if (player.playing) player.play(player.playing.source, take.bars[index].position);
}

/** @param {number} index */
function chooseBar(index) {
  const bar = take.bars[index];
  startFrom(index);
  markCurrent(rows, undefined);
  roll.choose(bar.position, bar.position + bar.duration, []);
  score?.choose(score.noteFrom(bar.position));
  say(barButtons[index].title);
}

/** @param {HTMLElement} row */
function chooseFinding(row) {
  const position = Number(row.dataset.position);
  const note = take.notes[Number(row.dataset.note)];
  startFrom(barAt(position));
  markCurrent(rows, row);
  roll.choose(position, position + (note ? roll.lengthOf(note) : 0), note ? roll.keysOf(note) : []);
  score?.choose(note ? Number(row.dataset.note) : score.noteFrom(position));
  const [where, what, detail] = [...row.children].map((cell) => cell.textContent);
  say(`${where}: ${what}, ${detail}`);
}

/** @param {Note} note A missed note at the end has nothing after it, so what came before is played. */
function playTakeFrom(note) {
  player.play("take", note.position, note.played?.time);
  if (!player.playing) player.playAround(note.position, {});
}

/** @param {Note | undefined} note Plays the recording from it, unless the piece is playing. */
function hear(note) {
  if (note && player.recording && player.playing?.source !== "reference") playTakeFrom(note);
}

/** @param {HTMLElement} row Plays what led up to it, unless the piece is playing. */
function hearFinding({ dataset: { position, time, kind } }) {
  if (player.playing?.source === "reference") return;
  player.playAround(Number(position), { time: time ? Number(time) : undefined, isStop: kind === "stop" });
}

/** @param {Note} note One that is no finding. */
function chooseNote(note) {
  startFrom(barAt(note.position));
  markCurrent(rows, undefined);
  roll.choose(note.position, note.position + roll.lengthOf(note), roll.keysOf(note));
  score?.choose(take.notes.indexOf(note));
  say(describe(note).replace("\n", ", "));
}

/** @param {Source} source */
function togglePlaying(source) {
  if (player.playing?.source === source) player.stop();
  else player.play(source, take.bars[chosenBar].position);
}

/**
 * Makes the items of a group choosable by a click and by the arrow keys.
 * @param {HTMLElement[]} group
 * @param {(item: HTMLElement) => void} choose
 */
function makeChoosable(group, choose) {
  offerTab(group, group[0]);
  for (const item of group) {
    item.addEventListener("click", () => {
      choose(item);
      if (score) score.showChosen();
      else roll.frame.scrollIntoView({ block: "nearest" });
    });
    item.addEventListener("keydown", (event) => {
      const shown = group.filter((other) => !other.hidden);
      const at = shown.indexOf(item);
      const moves = {
        ArrowLeft: at - 1,
        ArrowUp: at - 1,
        ArrowRight: at + 1,
        ArrowDown: at + 1,
        Home: 0,
        End: shown.length - 1,
      };
      const next = shown[moves[/** @type {keyof typeof moves} */ (event.key)]];
      if (!next) return;
      event.preventDefault();
      choose(next);
      buttonOf(next).focus();
    });
  }
}

/**
 * Shows what the notes under the pointer are.
 * @param {HTMLElement} area
 * @param {(event: MouseEvent) => Note[]} notesAt
 */
function wireTooltip(area, notesAt) {
  const tooltip = element("#tooltip");
  area.addEventListener("pointermove", (event) => {
    const notes = event.pointerType === "mouse" ? notesAt(event) : [];
    tooltip.hidden = !notes.length;
    tooltip.textContent = notes.slice(0, 4).map(describe).join("\n");
    tooltip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tooltip.offsetWidth - 20))}px`;
    tooltip.style.top = `${event.clientY + 16}px`;
  });
  area.addEventListener("pointerleave", () => {
    tooltip.hidden = true;
  });
}

/** @param {number} index */
function chooseOnScore(index) {
  const row = rows.find((row) => row.dataset.note === String(index));
  chosenNote = index;
  if (row) chooseFinding(row);
  else chooseNote(take.notes[index]);
}

/** @param {Note} note Plays on from it: the take, unless the piece is playing or the take never got there. */
function playFrom(note) {
  const isOfPiece = player.playing?.source === "reference" || note.op === "unplayed";
  if (isOfPiece) player.play("reference", note.position);
  else playTakeFrom(note);
}

/** @param {MarkedScore} score */
function wireScore(score) {
  showWholePiece(false);
  fitSheet(score.frame, (lines) => score.adopt(lines));
  document
    .querySelector("#whole-piece")
    ?.addEventListener("click", () => showWholePiece(score.frame.classList.contains("is-short")));
  wireTooltip(score.frame, (event) => score.notesNear(event, 12).map((index) => take.notes[index]));
  score.frame.addEventListener("click", (event) => {
    const times = score.notesNear(event);
    if (!times.length) return player.stop();
    // In a repeat, the first click means the time that went wrong, and each further one the next time.
    const again = times.indexOf(chosenNote ?? -1);
    const worst = times.find((index) => ["replacement", "deletion"].includes(take.notes[index].op));
    const index = again < 0 ? (worst ?? times[0]) : times[(again + 1) % times.length];
    chooseOnScore(index);
    playFrom(take.notes[index]);
    score.keepClearOf(element("#chosen"));
  });
  score.frame.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !["ArrowLeft", "ArrowRight", " "].includes(event.key)) return;
    event.preventDefault();
    const next = score.order[score.order.indexOf(chosenNote ?? -1) + (event.key === "ArrowLeft" ? -1 : 1)];
    if (event.key !== " ") chooseOnScore(next ?? chosenNote ?? score.order[0]);
    else if (player.playing || chosenNote === undefined) togglePlaying(player.playing?.source ?? "take");
    else playFrom(take.notes[chosenNote]);
    score.showChosen();
  });
}

function wireRoll() {
  wireTooltip(roll.canvas, (event) => [roll.noteAt(event)].filter(Boolean));
  roll.canvas.addEventListener("click", (event) => {
    const note = roll.noteAt(event);
    const index = take.notes.indexOf(note);
    const row = rows.find((row) => row.dataset.note === String(index));
    const scrolled = roll.frame.scrollLeft;
    if (row) chooseFinding(row);
    else if (note && player.recording) chooseNote(note);
    else chooseBar(barAt(roll.positionAt(event.clientX)));
    roll.frame.scrollLeft = scrolled;
    roll.frame.closest("section")?.append(element("#chosen"));
    hear(note);
  });
  roll.frame.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || !["+", "=", "-", " "].includes(event.key)) return;
    event.preventDefault();
    if (event.key === " ") togglePlaying("take");
    else roll.zoom(event.key === "-" ? 1 / 1.5 : 1.5);
  });
}

function wireControls() {
  element("#play-reference").addEventListener("click", () => togglePlaying("reference"));
  element("#play-take").addEventListener("click", () => togglePlaying("take"));
  element("#zoom-in").addEventListener("click", () => roll.zoom(1.5));
  element("#zoom-out").addEventListener("click", () => roll.zoom(1 / 1.5));
  for (const link of document.querySelectorAll("button[data-position]")) {
    link.addEventListener("click", () => barButtons[barAt(Number(link.getAttribute("data-position")))].click());
  }
  const matrix = /** @type {HTMLImageElement} */ (element("#matrix"));
  const showMatrix = async () => {
    matrix.src = `data:image/svg+xml,${encodeURIComponent(await unpacked(matrix))}`;
  };
  matrix.closest("details")?.addEventListener("toggle", showMatrix, { once: true });
  document.querySelector("#filters")?.addEventListener("change", (event) => {
    const box = /** @type {HTMLInputElement} */ (event.target);
    for (const row of rows) if (row.dataset.kind === box.value) row.hidden = !box.checked;
    offerTab(
      rows,
      rows.find((row) => !row.hidden),
    );
  });
}

function redraw() {
  const tempo = /** @type {HTMLCanvasElement | null} */ (document.querySelector("#tempo"));
  if (tempo) drawTempo(tempo, take.bars);
  if (roll.frame.clientWidth) roll.zoom(1);
}

makeChoosable(barButtons, (button) => chooseBar(barButtons.indexOf(/** @type {HTMLButtonElement} */ (button))));
makeChoosable(rows, chooseFinding);
for (const row of rows) row.addEventListener("click", () => hearFinding(row));
if (score) wireScore(score);
wireRoll();
wireControls();
addEventListener("resize", redraw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
const layOutForPrint = () => element("#printed-roll").replaceChildren(...roll.printedRows());
// Before printing, the screen's colours are still in force, and dark ones would not show on paper.
addEventListener("beforeprint", () => {
  document.documentElement.classList.add("on-paper");
  layOutForPrint();
  redraw();
});
addEventListener("afterprint", () => {
  document.documentElement.classList.remove("on-paper");
  redraw();
});
matchMedia("print").addEventListener("change", (print) => {
  if (print.matches) layOutForPrint();
  redraw();
});
redraw();

for (const date of document.querySelectorAll("time")) {
  const time = new Date(date.dateTime.replace(" ", "T"));
  date.textContent = time.toLocaleString(undefined, { dateStyle: "long", timeStyle: "short" });
}

const firstPlayed = barButtons.findIndex((button) => !button.classList.contains("silent"));
startFrom(Math.max(firstPlayed, 0));
roll.frame.scrollLeft = roll.xOf(take.bars[chosenBar].position) - roll.xOf(roll.start);
