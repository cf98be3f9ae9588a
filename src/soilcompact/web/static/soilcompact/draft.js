// What is typed into a test or a bench sheet is kept in the browser until it is saved, since a page may reload at any time.
"use strict";

const draftForm = document.querySelector("form[data-draft]");
const asked = new URLSearchParams(location.search);
// Another job, or another person, may have this address later.
const draftKey = JSON.stringify(["draft", draftForm.elements.job.value, document.body.dataset.user, location.pathname, asked.get("retest"), asked.get("lot")]);
const kept = () => [...draftForm.elements].filter((control) => control.name && control.type !== "submit" && !["csrfmiddlewaretoken", "job"].includes(control.name) && !control.closest(".notice-place"));

// Storage may be off or full. The form then still keeps what was typed, for as long as it is open.
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

// Each name has a list, since a column of the grid repeats its name.
function valuesTyped() {
  const values = {};
  for (const control of kept()) (values[control.name] ??= []).push(control.type === "checkbox" && !control.checked ? "" : control.value);
  return values;
}

function restore(draft) {
  for (const control of kept().filter((one) => one.name in draft && !one.closest("#sheet"))) {
    if (control.type === "checkbox") control.checked = Boolean(draft[control.name][0]);
    else if (control.matches("select")) choose(control, draft[control.name][0]);
    else control.value = draft[control.name][0];
  }
  document.getElementById("draft").hidden = false;
  // The bench sheet's rows and columns depend on what was typed, so the server lays them out.
  if (document.getElementById("sheet")) return redraw(draft, true);
  draftForm.dispatchEvent(new Event("input", { bubbles: true }));
}

const forget = () => withStorage((storage) => storage.removeItem(draftKey));
const draft = withStorage((storage) => JSON.parse(storage.getItem(draftKey)));
Promise.resolve(draft && restore(draft)).then(() => {
  draftForm.addEventListener("input", () => {
    const isKept = withStorage((storage) => (storage.setItem(draftKey, JSON.stringify(valuesTyped())), true));
    draftForm.toggleAttribute("data-guarded", !isKept);
  });
});
draftForm.addEventListener("saved", forget);
document.querySelector("#draft button").addEventListener("click", () => (forget(), location.reload()));
