"""What the library makes of a file that is not yet stored."""

from dataclasses import replace
from functools import partial
from typing import Any

from soilcompact.core.display import Display
from soilcompact.reports.blocks import Block, Chart, Facts, Findings, Paragraph
from soilcompact.reports.field_view import log_table, spec_facts
from soilcompact.reports.proctor_view import summary_table
from soilcompact.web.models import Entry
from soilcompact.web.pages.bench import curve_with_chart
from soilcompact.web.pages.history import as_entered
from soilcompact.web.record.incoming import Incoming
from soilcompact.web.record.judging import Basis, judge_test, named, reduce_curve, specification_from

MOST_SHOWN = 30


def _curves(incoming: Incoming) -> list[Block]:
    from soilcompact.reports.curve_chart import curve_chart

    curves = [reduce_curve(data) for data in incoming.entries[:MOST_SHOWN]]
    if len(curves) == 1:
        return curve_with_chart(curves[0])
    doubts = [replace(f, place=curve.id) for curve in curves for f in curve.findings if f.severity != "note"]
    chart = Chart("The curves in the file", partial(curve_chart, curves, None, (6.4, 4), False))
    return [chart, summary_table(curves), Findings(doubts)]


def _tests(incoming: Incoming) -> list[Block]:
    new_lot, current = Entry(kind="lot", data={"values": incoming.lot_values}), Basis(incoming.entries)
    judged = [
        judge_test(data, named("lot", data["values"]["lot"]) or new_lot, current)
        for data in incoming.entries[:MOST_SHOWN]
    ]
    tests, context = [test for test, _ in judged], judged[0][1]
    notes = dict.fromkeys(finding for test in tests for finding in test._reading.findings)
    return [log_table(tests, context.spec, context.display, wide=False), Findings(list(notes))]


def preview_of(incoming: Incoming) -> dict[str, Any]:
    blocks: list[Block] = [Findings(incoming.record.findings if incoming.record else ())]
    if incoming.kind == "spec":
        blocks.append(spec_facts(specification_from(incoming.entries[0]), Display()))
    elif incoming.kind in ("standard", "project"):
        blocks.append(Facts(list(as_entered(incoming.entries[0]).items())))
        blocks += [Paragraph("A logo is chosen on the Project page.")] if incoming.kind == "project" else []
    elif incoming.entries:
        blocks = (_curves if incoming.kind == "curve" else _tests)(incoming) + blocks
    if len(incoming.entries) > MOST_SHOWN:
        blocks.append(Paragraph(f"These are the first {MOST_SHOWN} of {len(incoming.entries):,}."))
    return {"blocks": blocks}
