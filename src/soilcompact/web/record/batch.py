"""Importing many files at once. Those that leave nothing to ask go in together, and the others wait for a review."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Literal

from django.db import transaction

from soilcompact.api.arguments import collector_paused
from soilcompact.core.errors import InputError, quoted
from soilcompact.readers.ags.groups import is_ags
from soilcompact.readers.files.source import Source
from soilcompact.readers.form.form import Form
from soilcompact.web.models import Entry, Import, Standing
from soilcompact.web.record.changes import Unconfirmed
from soilcompact.web.record.editing import open_questions
from soilcompact.web.record.forms import saved_forms
from soilcompact.web.record.importing import Stored, store_incoming
from soilcompact.web.record.incoming import Incoming, read_incoming
from soilcompact.web.record.kinds import ags_kinds, guess_kind
from soilcompact.web.record.matching import Plan
from soilcompact.web.record.writing import Author, batches, writing

# Curves go before the logs that need them. Files of one kind go by name, as daily sheets are numbered.
ORDER = ("form", "standard", "spec", "project", "curve", "maxima", "test", "pits", "hilf", "strip")
FOR_A_CALCULATOR = "It opens in a calculator, and is not stored."
HAVE_A_MAXIMUM = ("proctor", "mdd", "dry_max", "retest_of", "converted_density", "corrected_converted_density")
NEVER_SURE = {"project": "It would replace the project's letterhead."} | dict.fromkeys(
    ("pits", "hilf", "strip"), FOR_A_CALCULATOR
)


@dataclass(slots=True)
class Upload:
    """A file of a batch. Its kind is guessed again only when the project's forms have changed."""

    token: str
    source: Source
    guessed: dict[tuple[Form, ...], str]


@dataclass(slots=True)
class Outcome:
    """What becomes of one file. An AGS file that holds both curves and field tests has one for each."""

    upload: Upload
    kind: str
    state: Literal["sure", "review", "imported"] = "review"
    basis: str = ""
    form_note: str = ""
    # Why it needs a review.
    question: str = ""
    stored: Stored | None = None
    standings: list[Standing] = field(default_factory=list)
    earlier: Import | None = None

    @property
    def key(self) -> str:
        return f"{self.upload.token}-{self.kind}"

    @property
    def verdicts(self) -> list[tuple[tuple[str, bool], int]]:
        """Return each verdict with whether it rests on an assumed reading, and how many tests have it."""
        return Counter((one.status, bool(one.figures.get("assumed"))) for one in self.standings).most_common()


def _check_nothing_is_open(incoming: Incoming) -> None:
    for data in incoming.entries:
        for note in data.get("notes", ()):
            if note["severity"] != "note":
                raise InputError(note["message"])
        if incoming.kind == "test" and data["values"].keys().isdisjoint(HAVE_A_MAXIMUM):
            raise InputError(f"Test {quoted(data['name'])} names no curve and has no maximum. Choose its curve.")
    for finding in incoming.record.findings if incoming.record else ():
        if finding.severity != "note":
            raise InputError(finding.message)
    if any(row.adds_readings for row in Plan(incoming).open_to_more()):
        raise InputError("Rows that are stored already now carry more, which may change their verdicts.")


def _check_results(outcome: Outcome, entries: Sequence[Entry]) -> None:
    for entry, standing in zip(entries, outcome.standings, strict=True):
        if standing.figures.get("assumed") and standing.status == "suspect" and open_questions(entry.data):
            outcome.basis = "assumed"
            raise InputError(open_questions(entry.data)[0])
        if entry.kind == "curve" and standing.status != "ok":
            raise InputError(f"Curve {quoted(entry.name)} has no result: {standing.status.replace('-', ' ')}.")


def _import_if_sure(outcome: Outcome, spec: str, author: Author) -> None:
    source = outcome.upload.source
    options = {"spec": spec} if outcome.kind == "test" else {}
    incoming = read_incoming(source, outcome.kind, options)
    if incoming.record:
        outcome.basis = incoming.record.basis
        outcome.form_note = next((f.message for f in incoming.record.findings if f.code == "form-applied"), "")
    if outcome.kind in NEVER_SURE:
        raise InputError(NEVER_SURE[outcome.kind])
    _check_nothing_is_open(incoming)
    outcome.stored = store_incoming(source, incoming, options, author)
    for batch in batches(entry.pk for entry in outcome.stored.entries):
        outcome.standings += Standing.objects.filter(pk__in=batch).order_by("pk")
    _check_results(outcome, outcome.stored.entries)


def _attempt(outcome: Outcome, spec: str, author: Author) -> None:
    """Import one file, or else store nothing of it and say why."""
    stored_as = "curve" if outcome.kind == "maxima" else outcome.kind
    imports = Import.objects.filter(file_id=outcome.upload.source.sha256(), withdrawn=False).defer("rows")
    # A sheet may have been imported as another kind than was guessed.
    outcome.earlier = (imports.filter(kind=stored_as) if is_ags(outcome.upload.source) else imports).first()
    if outcome.earlier:
        outcome.state = "imported"
        if outcome.earlier.kind != stored_as:
            outcome.kind = outcome.earlier.kind
        return
    try:
        with transaction.atomic():
            _import_if_sure(outcome, spec, author)
        outcome.state = "sure"
    except InputError as error:
        outcome.question = str(error)
    except Unconfirmed:
        outcome.question = "It would change verdicts that are in the project already."


def _outcomes_of(upload: Upload) -> list[Outcome]:
    if is_ags(upload.source):
        return [Outcome(upload, kind) for kind in ags_kinds(upload.source)]
    forms = saved_forms()
    try:
        if forms not in upload.guessed:
            upload.guessed[forms] = guess_kind(upload.source)
    except InputError as error:
        return [Outcome(upload, "spec", question=str(error))]
    return [Outcome(upload, upload.guessed[forms])]


def _run(uploads: Sequence[Upload], spec: str, chosen: Collection[str] | None, author: Author) -> list[Outcome]:
    settings = [upload for upload in uploads if upload.source.name.lower().endswith(".toml")]
    sheets = [upload for upload in uploads if upload not in settings]
    outcomes = []
    # A form among the files may tell what kind a sheet is.
    for group in (settings, sheets):
        found = [outcome for upload in group for outcome in _outcomes_of(upload)]
        for outcome in sorted(found, key=lambda outcome: (ORDER.index(outcome.kind), outcome.upload.source.name)):
            if not outcome.question and (chosen is None or outcome.key in chosen):
                _attempt(outcome, spec, author)
            outcomes.append(outcome)
    return outcomes


def try_files(uploads: Sequence[Upload], spec: str, is_engineer: bool) -> list[Outcome]:
    """Return what importing these files would do. It is the import itself, undone, so the two cannot differ."""
    for upload in uploads:
        # Guessing is slow, and other saves wait once the writing has begun.
        _outcomes_of(upload)
    with collector_paused(), writing():
        outcomes = _run(uploads, spec, None, Author("", is_engineer=is_engineer))
        transaction.set_rollback(True)
    return outcomes


def store_files(uploads: Sequence[Upload], spec: str, chosen: Collection[str], author: Author) -> list[Outcome]:
    """Import those of the chosen files that are sure, and return their outcomes."""
    with collector_paused(), writing():
        return [outcome for outcome in _run(uploads, spec, chosen, author) if outcome.state == "sure"]
