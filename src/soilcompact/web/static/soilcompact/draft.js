// A new field test is kept in the browser until it is saved, since a phone may reload the page at any time.
"use strict";

const draftForm = document.querySelector("form[data-draft]");
const asked = new URLSearchParams(location.search);
const draftKey = JSON.stringify(["draft", asked.get("retest"), asked.get("lot")]);
const kept = () => [...draftForm.elements].filter((control) => control.name && !["csrfmiddlewaretoken", "shown", "why"].includes(control.name));

// Storage may be off or full. The form then still keeps what was typed, for as long as it is open.
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

if (draftForm) {
  const forget = () => withStorage((storage) => storage.removeItem(draftKey));
  const draft = withStorage((storage) => JSON.parse(storage.getItem(draftKey)));
  if (draft) {
    for (const control of kept()) if (control.name in draft) control.value = draft[control.name];
    document.getElementById("draft").hidden = false;
    draftForm.dispatchEvent(new Event("input", { bubbles: true }));
  }
  draftForm.addEventListener("input", () => {
    const values = Object.fromEntries(kept().map((control) => [control.name, control.value]));
    withStorage((storage) => storage.setItem(draftKey, JSON.stringify(values)));
  });
  draftForm.addEventListener("saved", forget);
  document.querySelector("#draft button").addEventListener("click", () => (forget(), location.reload()));
}
