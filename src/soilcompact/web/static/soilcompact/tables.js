// A table that is whole on its page is sorted here. A list of many pages has links in its head, and the server sorts it.
"use strict";

const MIN_ROWS = 3;
const inOrder = new Intl.Collator("en", { numeric: true }).compare;

function compareCells(one, other) {
  const [first, second] = [one, other].map((text) => Number(text.replaceAll(",", "").replace("−", "-")));
  return one && other && !Number.isNaN(first - second) ? first - second : inOrder(one, other);
}

function sortBy(head) {
  const direction = head.ariaSort === "ascending" ? -1 : 1;
  const body = head.closest("table").tBodies[0];
  const textOf = (row) => row.cells[head.cellIndex].textContent.trim();
  for (const other of head.parentElement.cells) other.removeAttribute("aria-sort");
  head.ariaSort = direction > 0 ? "ascending" : "descending";
  // Empty cells stay at the foot.
  body.append(...[...body.rows].sort((one, other) => !textOf(one) - !textOf(other) || direction * compareCells(textOf(one), textOf(other))));
}

function prepareTables(within) {
  for (const table of within.querySelectorAll("table:not(.grid, .changes, [role=grid], .figures table, .live table, :has(.sort))")) {
    if (table.tBodies[0].rows.length < MIN_ROWS) continue;
    for (const head of table.querySelectorAll("thead th")) {
      const button = Object.assign(document.createElement("button"), { type: "button", className: "sort", onclick: () => sortBy(head) });
      if (!head.firstChild) continue;
      button.textContent = head.firstChild.textContent.trim();
      head.firstChild.replaceWith(button, " ");
    }
  }
}

prepareTables(document);
document.addEventListener("htmx:afterSwap", ({ target }) => prepareTables(target));
