// The bench sheet's grid: it moves, grows and pastes as a spreadsheet does.
"use strict";

const sheet = document.getElementById("sheet");
const rows = () => [...sheet.querySelectorAll(".grid tbody tr")];
const cellsOf = (row) => [...row.querySelectorAll("input")];
const changed = () => sheet.dispatchEvent(new Event("input", { bubbles: true }));

function placeOf(input) {
  const row = input.closest("tr");
  return [rows().indexOf(row), cellsOf(row).indexOf(input)];
}

function rowAt(index) {
  while (rows().length <= index) {
    const last = rows().at(-1);
    const row = last.cloneNode(true);
    const number = rows().length + 1;
    row.firstElementChild.textContent = number;
    for (const input of cellsOf(row)) {
      input.value = "";
      input.setAttribute("aria-label", input.getAttribute("aria-label").replace(/\d+$/, number));
    }
    last.after(row);
  }
  return rows()[index];
}

// The fields that still hold the figures of the last sheet's mould.
function stillRemembered() {
  const { elements, dataset } = sheet.closest("form");
  return Object.entries(JSON.parse(dataset.remembered)).filter(([name, value]) => elements[name]?.value === value).map(([name]) => name);
}

// A draft stands for the whole sheet, so what it lacks is sent as empty.
function redraw(values, isWhole = false) {
  noticePlace(sheet).replaceChildren();
  const shown = htmx.values(sheet.closest("form"));
  if (isWhole) for (const control of sheet.querySelectorAll("[name]")) shown[control.name] = "";
  const all = { ...shown, remembered: stillRemembered(), ...values };
  return htmx.ajax("POST", sheet.dataset.redraw, { source: sheet, target: sheet, values: all }).then(changed, () => {});
}

// The remembered mould was weighed in the unit beside it, so that unit stays.
function setUnits(system) {
  const kept = stillRemembered().map((name) => name.replace("v.", "u."));
  for (const unit of sheet.querySelectorAll("select.unit")) {
    if (kept.includes(unit.name)) continue;
    unit.value = JSON.parse(unit.dataset.usual)[system];
    unit.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

sheet.addEventListener("keydown", (event) => {
  const input = event.target;
  if (!input.matches(".grid td input")) return;
  const [row, column] = placeOf(input);
  const isWhole = input.selectionEnd - input.selectionStart === input.value.length;
  const moves = {
    ArrowUp: [-1, 0],
    ArrowDown: [1, 0],
    Enter: [event.shiftKey ? -1 : 1, 0],
    ArrowLeft: (isWhole || input.selectionEnd === 0) && [0, -1],
    ArrowRight: (isWhole || input.selectionStart === input.value.length) && [0, 1],
  };
  const move = moves[event.key];
  if (!move || (event.shiftKey && event.key !== "Enter")) return;
  event.preventDefault();
  const next = rows()[row + move[0]];
  const cell = next && cellsOf(next)[column + move[1]];
  cell?.focus();
  cell?.select();
});

sheet.addEventListener("input", ({ target }) => {
  if (target.matches(".grid td input") && target.value) rowAt(placeOf(target)[0] + 1);
});

sheet.addEventListener("change", ({ target }) => {
  if (target.closest(".layouts")) redraw({});
  if (target.name === "system") setUnits(target.value);
});

sheet.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain").replace(/\r\n?/g, "\n").replace(/\n+$/, "");
  if (!event.target.matches(".grid td input") || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const block = text.split("\n").map((line) => line.split(text.includes("\t") ? "\t" : /;|, +| {2,}/));
  const [top, left] = placeOf(event.target);
  const isTinNumber = (across) => /^c\./.test(cellsOf(rows()[0])[left + across]?.name ?? "");
  const hasHeaders = block[0].some((cell, across) => /^\s*\p{L}/u.test(cell) && !isTinNumber(across));
  if (block.length > 2 && hasHeaders) return redraw({ pasted: text });
  const room = cellsOf(rows()[0]).findIndex((cell) => cell.name === "p.exclude") - left;
  const width = Math.max(...block.map((line) => line.findLastIndex((cell) => cell.trim()) + 1));
  if (width > room || block.length > 200) {
    const place = noticePlace(sheet);
    tell(place, `Nothing was pasted: ${block.length} rows of ${width} columns do not fit here. Pick other columns above the grid, or paste with the headers.`);
    return place.scrollIntoView({ block: "nearest" });
  }
  block.forEach((line, down) => line.slice(0, width).forEach((cell, across) => (cellsOf(rowAt(top + down))[left + across].value = cell.trim())));
  rowAt(top + block.length);
  changed();
});
