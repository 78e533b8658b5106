// A walk through every screen and dialog of the app, on the screens that it is made for.
import { readFileSync } from "node:fs";
import { drop, follow, notesOf, play, press, record, sample, sees, shownPage } from "./app.js";
import { scriptMicrophone } from "./takes.js";

const touch = (width, height) => ({ viewport: { width, height }, hasTouch: true, isMobile: true });

export const TOUCH_SCREENS = {
  "a phone upright": touch(390, 844),
  "a phone on its side": touch(844, 390),
  "a tablet": touch(820, 1180),
};
export const LAPTOP = { viewport: { width: 1280, height: 720 } };

/** Presses a control that only smaller screens have. */
async function unfold(control) {
  if (await control.isVisible()) await control.click();
}

async function visitPractice(page, look) {
  await page.getByRole("button", { name: "Minuet in G" }).click();
  await page.waitForSelector(".paper .bar");
  await look("the score");
  const folds = [page.locator(".button.summary"), page.getByRole("button", { name: "Tempo", exact: true })];
  await unfold(folds[0]);
  await page.getByLabel("Right hand").check();
  await page.getByText("Set a tempo, the key or rests").click();
  await unfold(folds[1]);
  await look("the score's controls");
  await unfold(folds[1]);
  await page.getByLabel("Both hands", { exact: true }).check();
  await unfold(folds[0]);
  await press(page, "Full screen");
  await look("the full screen");
  await press(page, "Exit");

  await scriptMicrophone(page);
  await record(page, "microphone");
  await page.evaluate(() => window.microphone.mute(true));
  await sees(page, "The microphone is muted");
  await look("a take with the microphone");
  await press(page, "Discard");
  await record(page, "keyboard");
  await play(page, notesOf("minuet.musicxml", "minuet-take.mid"));
  await page.waitForSelector('.cursor[data-at="47"]');
  await look("a take with a keyboard");
  await press(page, "Discard");
  await sees(page, "Undo");
  await look("a discarded take");
  await press(page, "Undo");
}

async function visitDialogs(page, look) {
  for (const action of ["Rename", "Delete"]) {
    await page.locator(".heading .menu summary").click();
    if (action === "Rename") await look("a menu");
    await press(page, action);
    await look(`the dialog to ${action}`);
    await press(page, "Cancel");
  }
}

async function visitClass(page, look) {
  await follow(page, "Class");
  await sees(page, "What did you set?");
  const takes = [1, 2, 3].map((number) => `student-${number}.mid`);
  await page.locator(".chooser input").setInputFiles(takes.map((name) => sample(`class/${name}`)));
  const results = await shownPage(page);
  await look("a class's results", results);
  await results.getByRole("link", { name: "student-2", exact: true }).first().click();
  await sees(page, "Save report");
  await look("a student's report", await shownPage(page));
  await follow(page, "Minuet in G");
  await follow(page, "Class");
  await sees(page, "3 takes");
  await look("adding a class");
}

/** A take of a piece that has gone can never be sent, whatever the back end. */
async function visitWaitingTake(page, look) {
  await page.evaluate(
    async (bytes) => {
      const opening = indexedDB.open("notegrade", 1);
      await new Promise((resolve) => opening.addEventListener("success", resolve));
      const transaction = opening.result.transaction("unsent", "readwrite");
      const file = new File([new Uint8Array(bytes)], "Take 9.mid");
      transaction.objectStore("unsent").put({ key: "left", piece: "0".repeat(16), query: "", time: 1000, file });
      await new Promise((resolve) => transaction.addEventListener("complete", resolve));
      document.dispatchEvent(new Event("visibilitychange"));
    },
    [...readFileSync(sample("minuet-take.mid"))],
  );
  await sees(page, "Take 9.mid is not saved yet");
  await look("a waiting take");
  await press(page, "Discard");
  await look("the dialog to discard it");
  await press(page.getByRole("dialog"), "Discard");
  await page.waitForSelector("dialog", { state: "detached" });
}

/** Calls `inspect` with the name of each screen, and the frame in it if it has one. */
export async function visitEveryScreen(page, server, inspect) {
  const look = async (name, frame) => {
    await page.waitForSelector("main:not([aria-busy])");
    await inspect(name, frame);
  };
  await sees(page, "What are you practising?");
  await look("the welcome");
  await visitPractice(page, look);
  await look("a take's report", await shownPage(page));
  await page.getByRole("link", { name: "Practise bars 6–7" }).first().click();
  await page.waitForSelector(".bar.picked");
  await look("bars to practise");
  await server.add("minuet.mid", (await server.api("pieces"))[0].id);
  await follow(page, "Progress");
  await sees(page, "Over time");
  await look("progress");
  await page.locator(".takes .menu summary").first().click();
  await press(page, "Change date");
  await look("the dialog to change a date");
  await press(page, "Cancel");
  await visitDialogs(page, look);
  await visitClass(page, look);
  await follow(page, "Pieces");
  await page.waitForSelector(".opening svg.system");
  await drop(page, "scan.pdf", Buffer.from("%PDF-1.4"));
  await sees(page, "scan.pdf: ");
  await look("the library");
  await visitWaitingTake(page, look);
  await page.getByRole("button", { name: "Ode to Joy" }).click();
  await page.waitForSelector(".paper .bar");
  await look("the score of a line");
  await follow(page, "Progress");
  await page.waitForSelector(".paper", { state: "detached" });
  await look("progress before any take");
  await page.evaluate(() => Object.assign(location, { hash: "#/takes/0" }) && null);
  await sees(page, "This cannot be shown");
  await look("a failure");
}
