"""What the library makes of a file that is not yet stored."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from soilcompact.core.display import Display
from soilcompact.core.findings import Finding
from soilcompact.core.inputs import is_assumed
from soilcompact.readers.form.mends import as_message
from soilcompact.reports.blocks import Block, Chart, Facts, Findings, Heading, Paragraph
from soilcompact.reports.field_tables import log_table
from soilcompact.reports.proctor_view import summary_table
from soilcompact.reports.spec_view import spec_facts
from soilcompact.web.models import Entry
from soilcompact.web.record.differences import as_entered
from soilcompact.web.record.editing import open_questions
from soilcompact.web.record.incoming import Incoming
from soilcompact.web.record.lookup import named
from soilcompact.web.record.one_test import Examiner
from soilcompact.web.record.stored_curves import reduce_curve
from soilcompact.web.record.stored_specs import specification_from
from soilcompact.web.views.bench import curve_with_chart
from soilcompact.web.views.saved_forms import lines_table

MAX_SHOWN = 30


def _split(findings: Iterable[Finding]) -> tuple[list[Finding], list[str]]:
    """Return the findings that are no open question, and the text of those that are."""
    others, questions = [], []
    for finding in dict.fromkeys(findings):
        if is_assumed([finding]):
            questions.append(finding.message)
        else:
            others.append(finding)
    return others, questions


def _curves(incoming: Incoming) -> tuple[list[Block], list[str]]:
    from soilcompact.reports.charts.curve_chart import curve_chart

    curves = [reduce_curve(data) for data in incoming.entries[:MAX_SHOWN]]
    findings, questions = _split(replace(f, place=curve.id) for curve in curves for f in curve.findings)
    if len(curves) == 1:
        return curve_with_chart(curves[0]), questions
    blocks: list[Block] = [summary_table(curves), Findings([f for f in findings if f.severity != "note"])]
    if any(curve.points for curve in curves):
        blocks.insert(0, Chart("The curves in the file", partial(curve_chart, curves, None, (6.4, 4), False)))
    return blocks, questions


def _tests(incoming: Incoming) -> tuple[list[Block], list[str]]:
    new_lot, examiner = Entry(kind="lot", data={"values": incoming.lot_values}), Examiner(incoming.entries)
    judged = [
        examiner.judge(data, named("lot", data["values"]["lot"]) or new_lot) for data in incoming.entries[:MAX_SHOWN]
    ]
    tests, context = [test for test, _ in judged], judged[0][1]
    notes, _ = _split(finding for test in tests for finding in test._reading.findings)
    _, questions = _split(finding for test in tests for finding in test.findings)
    if incoming.unsure_date:
        # The page asks for the order of dates itself.
        notes = [note for note in notes if as_message(note.message).asks_for != "date_order"]
    return [log_table(tests, context.spec, context.display, wide=False), Findings(notes)], questions


def _as_first_asked(questions: list[str], incoming: Incoming) -> list[str]:
    """A result repeats a question as plain text. Only the reader's own words still hold its mends."""
    asked = dict.fromkeys(question for data in incoming.entries[:MAX_SHOWN] for question in open_questions(data))
    return [question for question in asked if any(text.startswith(question) for text in questions)]


def preview_of(incoming: Incoming) -> tuple[list[Block], list[str]]:
    """Return the result as blocks, and the questions about the sheet that bear on it."""
    blocks: list[Block] = []
    questions: list[str] = []
    if incoming.kind == "spec":
        blocks = [spec_facts(specification_from(incoming.entries[0]), Display())]
    elif incoming.kind == "form":
        blocks = [Heading(incoming.entries[0]["name"]), lines_table(incoming.entries[0])]
    elif incoming.kind in ("standard", "project"):
        blocks = [Facts(list(as_entered(incoming.entries[0]).items()))]
    elif incoming.entries:
        blocks, questions = (_curves if incoming.kind == "curve" else _tests)(incoming)
        questions = [*_as_first_asked(questions, incoming), *questions]
    if incoming.kind == "project":
        blocks.append(Paragraph("A logo is chosen on the Project page."))
    if len(incoming.entries) > MAX_SHOWN:
        blocks.append(Paragraph(f"These are the first {MAX_SHOWN} of {len(incoming.entries):,}."))
    if incoming.record:
        blocks.append(Findings([finding for finding in incoming.record.findings if finding.code != "form-applied"]))
    return blocks, questions
