// Sorts the table of students by the heading that is chosen.
"use strict";

/** @param {HTMLTableElement} table */
function makeSortable(table) {
  const headings = [...table.rows[0].cells];
  const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
  headings.forEach((heading, column) =>
    heading.addEventListener("click", () => {
      const direction = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = direction > 0 ? "ascending" : "descending";
      const isNumber = heading.classList.contains("number");
      const entries = [...table.tBodies[0].rows].map((row) => {
        const cell = row.cells[column];
        return { row, value: (isNumber ? cell.dataset.value : cell.textContent) ?? "" };
      });
      // A row with nothing in this column stays last either way: no score is not a low score.
      entries.sort(
        (a, b) =>
          Number(!a.value) - Number(!b.value) ||
          direction * (isNumber ? Number(a.value) - Number(b.value) : collator.compare(a.value, b.value)),
      );
      table.tBodies[0].replaceChildren(...entries.map((entry) => entry.row));
    }),
  );
}

makeSortable(/** @type {HTMLTableElement} */ (document.querySelector("#students table")));

for (const frame of document.querySelectorAll(".sheet")) fitSheet(/** @type {HTMLElement} */ (frame));
