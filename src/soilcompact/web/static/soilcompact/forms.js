// What every form does. A save goes by htmx and only a notice comes back, so a failure never clears what was typed.
"use strict";

const NO_ANSWER = {
  save: "The app did not confirm this. What you typed is still here: check the connection and try again. It will not be stored twice.",
  live: "The app cannot be reached, so there is no result to show. What you typed is still here.",
};
let hasUnsaved = false;

function tell(place, text) {
  const box = Object.assign(document.createElement("p"), { className: "notice", textContent: text });
  box.setAttribute("role", "alert");
  place.replaceChildren(box);
}

function noticePlace(element) {
  return element.closest("form").querySelector(".notice-place");
}

// Signing in again, in another tab, renews the token.
function csrfToken() {
  return document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
}

// A field with data-when belongs to some choices only. Otherwise it is hidden, and not sent.
function showChosen(form) {
  const chosen = [...form.querySelectorAll('select:is([name="v.method"], [name="water"], [name="v.lot"], [name="kind"], [name="type"])')]
    .filter((select) => select.name !== "v.lot" || select.value === " new")
    .map((select) => select.value);
  for (const part of form.querySelectorAll("[data-when]")) {
    part.hidden = !part.dataset.when.split("|").some((value) => chosen.includes(value));
    for (const control of part.querySelectorAll("input, select")) control.disabled = part.hidden;
  }
  // A closed fold tells what it holds, so that a value carried over from the last test is noticed.
  for (const fold of form.querySelectorAll("[data-summed]")) {
    const values = [...fold.querySelectorAll("input[name]:enabled")].map((input) => input.value.trim());
    fold.querySelector("summary small").textContent = values.filter(Boolean).join(" · ");
  }
}

document.addEventListener("input", ({ target }) => {
  const form = target.form ?? target.closest("form");
  if (!form) return;
  hasUnsaved ||= form.hasAttribute("data-guarded");
  // Repeat readings share one unit.
  if (target.matches("select.unit")) {
    for (const twin of form.querySelectorAll(`select[name="${target.name}"]`)) twin.value = target.value;
    for (const text of form.querySelectorAll(`[data-unit="${target.name}"]`)) text.textContent = target.value;
  }
  showChosen(form);
});
document.querySelectorAll("form").forEach(showChosen);

// On a phone the keyboard's Enter is pressed to go on, not to save half a test.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches(":is(.site, .bench, #preview) input") || event.defaultPrevented) return;
  event.preventDefault();
  const inputs = [...event.target.form.querySelectorAll("input[name]")].filter((input) => input.offsetParent && !input.closest("details:not([open])"));
  (inputs[inputs.indexOf(event.target) + 1] ?? event.target).focus();
});

document.addEventListener("htmx:configRequest", ({ detail }) => {
  if (csrfToken()) detail.parameters.csrfmiddlewaretoken = csrfToken();
  if (detail.elt.matches("form:not(.drop)")) detail.timeout = detail.elt.matches(".site") ? 30000 : 0;
});

document.addEventListener("htmx:beforeOnLoad", ({ detail }) => {
  if (!detail.xhr.getResponseHeader("HX-Redirect")) return;
  hasUnsaved = false;
  detail.elt.dispatchEvent(new Event("saved"));
});

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.xhr.status < 400) return;
  const isNotice = Boolean(detail.xhr.getResponseHeader("X-Notice"));
  // These hold fields, which a notice must not replace.
  if (detail.target.matches("#sheet, #preview, #files")) detail.target = noticePlace(detail.target);
  Object.assign(detail, { shouldSwap: isNotice, isError: false });
  if (!isNotice) tell(detail.target, `The app could not do this (error ${detail.xhr.status}). What you typed is still here.`);
});

for (const failure of ["htmx:sendError", "htmx:timeout"]) {
  document.addEventListener(failure, ({ detail }) => {
    const isLive = detail.elt.matches(".live");
    const place = isLive ? detail.elt : noticePlace(detail.elt);
    tell(place, NO_ANSWER[isLive ? "live" : "save"]);
    if (!isLive) place.scrollIntoView({ block: "nearest" });
  });
}

// The import's preview is redrawn after one field changes, perhaps while the next is being typed.
let typing = null;
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  typing = detail.target.matches("#preview") && document.activeElement.matches("#preview input:not([type=radio], [type=checkbox])") ? document.activeElement : null;
});

document.addEventListener("htmx:afterSwap", ({ target }) => {
  if (target.matches(".notice-place")) target.scrollIntoView({ block: "nearest" });
  const twin = typing && document.getElementById(typing.id);
  if (twin) {
    twin.closest("details")?.setAttribute("open", "");
    twin.focus();
    twin.value = typing.value;
  }
});

window.addEventListener("beforeunload", (event) => hasUnsaved && event.preventDefault());

document.querySelector(".menu")?.addEventListener("click", ({ target }) => {
  target.setAttribute("aria-expanded", target.getAttribute("aria-expanded") !== "true");
});

document.querySelector("[role=search] select")?.addEventListener("change", ({ target }) => target.form.submit());

// A download is a plain post, which htmx would swallow.
document.querySelector("[data-fetch]")?.addEventListener("click", ({ target }) => {
  target.form.action = target.dataset.fetch;
  target.form.submit();
});

const drop = document.querySelector("form.drop");
if (drop) {
  const { file, pasted } = drop.elements;
  const send = () => {
    const limit = Number(drop.dataset.limit);
    const { maxFiles } = drop.dataset;
    const size = [...file.files].reduce((sum, one) => sum + one.size, 0);
    if (size > limit) tell(noticePlace(drop), `That is over the limit of ${limit / 1e6} MB. Send fewer or smaller files.`);
    else if (file.files.length > maxFiles) tell(noticePlace(drop), `That is over the limit of ${maxFiles} files. Send them a part at a time.`);
    else drop.requestSubmit();
  };
  file.addEventListener("change", send);
  drop.addEventListener("htmx:afterRequest", () => (file.value = ""));
  pasted.addEventListener("paste", () => pasted.value || setTimeout(() => pasted.value.trim().includes("\n") && send()));
  document.addEventListener("dragover", (event) => (event.preventDefault(), drop.classList.add("over")));
  document.addEventListener("dragleave", () => drop.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    drop.classList.remove("over");
    const { files } = event.dataTransfer;
    if (!files.length) return;
    event.preventDefault();
    file.files = files;
    send();
  });
}
