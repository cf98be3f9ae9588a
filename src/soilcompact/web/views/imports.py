"""Upload, preview, correct and import."""

import re
from dataclasses import replace
from pathlib import PurePath
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST

from soilcompact.core.errors import InputError, counted, quoted
from soilcompact.readers.ags.groups import is_ags
from soilcompact.readers.files.source import Source, is_lock_file
from soilcompact.readers.lab_files import ProctorResult
from soilcompact.reports.blocks import printable
from soilcompact.web.record.differences import differences
from soilcompact.web.record.forms import form_of_sheet
from soilcompact.web.record.importing import Stored, earlier_import, store_file
from soilcompact.web.record.incoming import READING, Incoming, read_incoming, reading_options
from soilcompact.web.record.kinds import SHEETS, ags_kinds, guess_kind
from soilcompact.web.record.matching import Plan, Row
from soilcompact.web.record.sharing import save_form, share_new_forms
from soilcompact.web.record.stored_curves import reduce_curve
from soilcompact.web.views import uploads
from soilcompact.web.views.corrections import Correction, as_corrections, mends_in
from soilcompact.web.views.downloads import deliver
from soilcompact.web.views.fields import Field, select, typed
from soilcompact.web.views.frame import author_of, done, is_htmx
from soilcompact.web.views.import_options import KINDS, kind_chosen, option_fields, options_typed
from soilcompact.web.views.preview import preview_of
from soilcompact.web.views.saving import asked, is_asking
from soilcompact.web.views.sheet_reading import basis_in_words, examined, questions_with_mends, sheet_context
from soilcompact.writers.template import SHEETS as TEMPLATES

CALCULATORS = {"pits": "borrow", "hilf": "hilf", "strip": "rolling"}
NOUNS = {"curve": "curve", "maxima": "curve", "test": "field test", "form": "form"}
MAX_CLASHES_SHOWN = 5
CLASHES = {"both": "Keep both, under a new name", "revise": "Revise the stored ones", "skip": "Leave these out"}


def _sources_sent(request: HttpRequest) -> list[Source]:
    if files := request.FILES.getlist("file"):
        return [Source(printable(file.name or "file"), file.read()) for file in files]
    if not (pasted := request.POST.get("pasted", "")).strip():
        raise InputError("Choose a file, or paste a sheet.")
    return [Source("Pasted sheet", pasted.encode(errors="replace"))]


def upload(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return render(request, "import.html", {"templates": [(name, name.replace("-", " ")) for name in TEMPLATES]})
    sources = _sources_sent(request)
    if all(is_lock_file(source.name) for source in sources):
        raise InputError(
            f"{sources[0].name} is the lock file that a spreadsheet keeps beside an open workbook, and holds no "
            "readings. Choose the workbook itself."
        )
    if len(sources) > 1:
        return done(request, reverse("batch", args=[uploads.hold_batch(sources)]))
    query = urlencode({"kind": guess_kind(sources[0])})
    return done(request, f"{reverse('preview', args=[uploads.hold(sources[0])])}?{query}")


def _changes(rows: list[Row]) -> list[tuple[object, list[tuple[str, str, str]]]]:
    return [
        (row.entry, differences(row.entry.data, row.data | {"name": row.entry.name}))
        for row in rows[:MAX_CLASHES_SHOWN]
        if row.entry
    ]


def _against_the_record(source: Source, incoming: Incoming, options: dict[str, Any]) -> dict[str, Any]:
    """Return which of the file's rows the project has already, and what must be asked about them."""
    context: dict[str, Any] = {"earlier": earlier_import(source, incoming.kind, options)}
    if incoming.unsure_date:
        # Dates that are only guessed would seem to differ from the stored ones.
        return context
    plan = context["plan"] = Plan(incoming)
    if plan.clashing and incoming.kind in ("curve", "test", "spec", "form"):
        context["clashes"] = _changes(plan.clashing)
        context["clash"] = select("clash", "What to do with them", options.get("clash", ""), CLASHES.items(), "Choose…")
    if plan.fuller and not (context["earlier"] and plan.unknown):
        rows = sorted(plan.open_to_more(), key=lambda row: not row.adds_readings)
        context["may_change_verdicts"] = any(row.adds_readings for row in plan.fuller)
        context |= {"is_fuller": True, "gains": _changes(rows[:1])}
        if rows:
            title = f"Add it to the {counted(len(rows), 'stored row')} that can be revised"
            context["take_more"] = Field("take_more", title, options.get("take_more", ""), "checkbox", wide=True)
    return context


def _preview(source: Source, form: QueryDict) -> dict[str, Any]:
    kind = kind_chosen(form)
    options = options_typed(form, kind)
    corrections = list(map(Correction, options["column"]))
    context: dict[str, Any] = {"kind": select("kind", "Read it as", kind, KINDS.items()), "corrections": corrections}
    incoming = None
    questions: list[str] = []
    try:
        incoming = read_incoming(source, kind, options)
        blocks, questions = preview_of(incoming)
        context |= {"blocks": blocks, "incoming": incoming} | _against_the_record(source, incoming, options)
    except InputError as error:
        context |= {"message": str(error), "mends": mends_in(str(error))}
    if kind in SHEETS and is_ags(source):
        context |= {"is_ags": True, "holds_both": len(ags_kinds(source)) > 1}
    elif kind in SHEETS and (found := examined(source, kind, options)):
        context |= sheet_context(found, kind, corrections, typed(form, "tab"), bool(incoming))
        questions += [entry.question for entry in found.entries()]
        if kind != "maxima":
            name = found.saved.name if found.saved else PurePath(source.name).stem
            context["form_name"] = Field("form_name", "Name of the form", name)
    if incoming and incoming.record:
        context["basis"] = basis_in_words("assumed" if any(questions) else incoming.record.basis)
    return context | {"questions": questions_with_mends(questions)} | option_fields(kind, options, incoming)


def _show_preview(request: HttpRequest, token: str, form: QueryDict, **more: str) -> HttpResponse:
    source = uploads.held(token)
    context = _preview(source, form) | {"source": source, "token": token, "batch": uploads.batch_of(token), **more}
    return render(request, "parts/preview.html" if is_htmx(request) else "import_preview.html", context)


def preview(request: HttpRequest, token: str) -> HttpResponse:
    return _show_preview(request, token, request.POST if request.method == "POST" else request.GET)


def _calculator_address(source: Source, kind: str, token: str, options: dict[str, Any]) -> str:
    query = {name: options[name] for name in READING if name in options and name != "date_order"}
    # A calculator knows no saved forms, so it is told the same as corrections.
    if (found := examined(source, kind, options)) and found.saved:
        query["column"] = [*as_corrections(found.entries()), *options["column"]]
    return f"{reverse('calculator', args=[CALCULATORS[kind]])}?{urlencode({'upload': token} | query, doseq=True)}"


def _what_was_stored(stored: Stored, kind: str) -> str:
    noun = NOUNS.get(kind, "item")
    sentences = [f"Imported {counted(len(stored.entries), noun)}." if stored.entries else "Nothing was added."]
    if stored.is_repeat:
        sentences.append("This file has been imported before.")
    for count, fate in ((stored.known, "in the project already"), (stored.left_out, "left out")):
        if count:
            sentences.append(f"{counted(count, noun)} in the file {'was' if count == 1 else 'were'} {fate}.")
    if stored.fuller:
        sentences.append(f"The file says more about {stored.fuller:,} of those than is stored, which was not added.")
    return " ".join(sentences)


def _address_after(stored: Stored, kind: str, token: str) -> str:
    if batch := uploads.batch_of(token):
        return reverse("batch", args=[batch])
    if len(stored.entries) == 1:
        return stored.entries[0].url
    lists = {"curve": "curves", "maxima": "curves", "test": "tests", "spec": "specs", "form": "forms"}
    return reverse(lists.get(kind, "project"))


@require_POST
def store(request: HttpRequest, token: str) -> HttpResponse:
    source, kind = uploads.held(token), kind_chosen(request.POST)
    options = options_typed(request.POST, kind)
    if kind in CALCULATORS:
        return done(request, _calculator_address(source, kind, token, options))
    if is_asking(request):
        return asked(request, {"action": "import", "kind": kind, "name": source.name, "options": options}, source.data)
    stored = store_file(source, kind, options, author_of(request))
    share_new_forms(stored.entries, author_of(request))
    return done(request, _address_after(stored, kind, token), _what_was_stored(stored, kind))


def certificate(request: HttpRequest, token: str) -> HttpResponse:
    source, form = uploads.held(token), request.POST if request.method == "POST" else request.GET
    incoming = read_incoming(source, "curve", options_typed(form, "curve"))
    inputs = (incoming.record,) if incoming.record else ()
    result = ProctorResult(tests=tuple(map(reduce_curve, incoming.entries)), inputs=inputs)
    return deliver(request, result, re.sub(r"\.\w+$", "", source.name), "pdf")


@require_POST
def keep_form(request: HttpRequest, token: str) -> HttpResponse:
    """Save the sheet's reading as a form. Under the name of the form that read it, that form is revised."""
    source, kind, name = uploads.held(token), kind_chosen(request.POST), typed(request.POST, "form_name")
    if kind not in SHEETS or kind == "maxima":
        raise InputError(f"{source.name} is read as {KINDS[kind].lower()}, which has no saved forms.")
    options = options_typed(request.POST, kind)
    data = form_of_sheet(source, SHEETS[kind], name, reading_options(kind, options))
    found = examined(source, kind, options)
    replaces = found.saved.name if found and found.saved else None
    entry = save_form(data, replaces, replace(author_of(request), why=f"From {source.name}"))
    told = f"The form {quoted(entry.name)} is saved. Later sheets of this layout are read by it."
    return _show_preview(request, token, request.POST, told=told)
