// A long list can be searched, and a choice may bring a note or fill in other fields.
"use strict";

const MIN_TO_SEARCH = 9;
const MAX_FOUND = 8;

// A value that is not on offer is added, since a list may hold only the newest.
function choose(select, value, text = value) {
  if (![...select.options].some((option) => option.value === value)) select.add(new Option(text, value));
  select.value = value;
}

async function matches(select, query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  if (select.dataset.search) {
    const answer = await fetch(`${select.dataset.search}?${new URLSearchParams({ q: query })}`).then((reply) => reply.json()).catch(() => null);
    if (answer) return answer.choices;
  }
  const offered = [...select.options].filter((option) => option.value.trim());
  return offered.filter((option) => words.every((word) => option.text.toLowerCase().includes(word))).map((option) => [option.value, option.text]);
}

function addSearch(select) {
  const opener = Object.assign(document.createElement("button"), { type: "button", className: "find", title: "Search this list", ariaLabel: "Search this list" });
  const box = Object.assign(document.createElement("input"), { type: "search", placeholder: "Type to search", ariaLabel: "Words to search for" });
  const found = Object.assign(document.createElement("div"), { ariaLive: "polite" });
  const panel = Object.assign(document.createElement("div"), { className: "finder", hidden: true });
  const close = () => (panel.hidden = true);

  function pick(value, text) {
    choose(select, value, text);
    close();
    select.focus();
    for (const type of ["input", "change"]) select.dispatchEvent(new Event(type, { bubbles: true }));
  }

  async function show() {
    const query = box.value;
    const rows = await matches(select, query);
    if (query !== box.value) return;
    const buttons = rows.slice(0, MAX_FOUND).map(([value, text]) => Object.assign(document.createElement("button"), { type: "button", textContent: text, onclick: () => pick(value, text) }));
    const rest = rows.length ? "Type more to narrow the list." : "Nothing matches.";
    found.replaceChildren(...buttons, Object.assign(document.createElement("small"), { textContent: rest, hidden: rows.length > 0 && rows.length <= MAX_FOUND }));
  }

  opener.addEventListener("click", () => {
    panel.hidden = !panel.hidden;
    box.value = "";
    if (!panel.hidden) show().then(() => box.focus());
  });
  // Searching is no change to the form.
  box.addEventListener("input", (event) => (event.stopPropagation(), show()));
  box.addEventListener("change", (event) => event.stopPropagation());
  panel.addEventListener("keydown", (event) => {
    const stops = [box, ...found.querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(event.target) + step]?.focus();
    else if (event.key === "Escape") close(), opener.focus();
    else if (event.key === "Enter" && event.target === box) show().then(() => found.querySelector("button")?.click());
    else return;
    event.preventDefault();
  });
  document.addEventListener("click", ({ target }) => select.closest(".field").contains(target) || close());
  panel.append(box, found);
  select.after(opener);
  select.parentElement.after(panel);
}

function showNote(select) {
  select.closest(".field").querySelector(".note").textContent = JSON.parse(select.dataset.notes)[select.value] ?? "";
}

function preparePickers(within) {
  for (const select of within.querySelectorAll(".field.select select:not(.unit, :has(+ .find))")) {
    if (select.options.length >= MIN_TO_SEARCH && !select.closest("[role=search]")) addSearch(select);
  }
  within.querySelectorAll("[data-notes]").forEach(showNote);
}

// It comes before the form's own listeners, which must see the fields filled in.
document.addEventListener("input", ({ target }) => {
  if (target.dataset?.notes) showNote(target);
  const fills = target.dataset?.fills && JSON.parse(target.dataset.fills)[target.value];
  for (const [name, value] of Object.entries(fills || {})) {
    const control = target.form.elements[name];
    if (control?.matches("select")) choose(control, value);
    else if (control) control.value = value;
  }
}, true);

preparePickers(document);
document.addEventListener("htmx:afterSwap", ({ target }) => preparePickers(target));
