"""Field tests on their curves, and the control chart."""

import datetime
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from soilcompact.core.relations import dry_at_air_voids
from soilcompact.field.control import FieldResult
from soilcompact.field.reference import Reference
from soilcompact.field.results import FieldTest
from soilcompact.field.specs import Specification, window_offsets
from soilcompact.reports.curve_chart import draw_curve, extent, set_limits
from soilcompact.reports.drawing import (
    BAD,
    COLOURS,
    DOUBT,
    GOOD,
    GREY,
    INK,
    add_legend,
    draw_void_lines,
    label_curve_axes,
    short,
)

# Marker, colour and legend text. A verdict has a shape as well as a colour.
STYLES = {
    "pass": ("o", GOOD, "Pass"),
    "fail": ("X", BAD, "Fail"),
    "suspect": ("^", DOUBT, "Suspect"),
    "incomplete": ("s", DOUBT, "Incomplete"),
    "replaced": ("x", GREY, "Replaced by a retest"),
    None: ("o", INK, "Field test"),
}
MOST_PANELS, MOST_LABELS, MOST_POINTS = 6, 12, 3000


@dataclass(frozen=True, slots=True)
class Mark:
    """A test on the control chart."""

    name: str
    state: str | None
    date: str | None
    lift: str | None
    compaction_pct: float | None
    w_offset_pct: float | None


def _state(test: FieldTest) -> str | None:
    return "replaced" if test.replaced_by else test.verdict


def marks_of(tests: Sequence[FieldTest]) -> list[Mark]:
    return [Mark(t.id, _state(t), t.date, t.lift, t.compaction_pct, t.w_offset_pct) for t in tests]


def _scatter(axes: Axes, points: Sequence[tuple[Any, float, str | None, str]], labelled: bool) -> None:
    for state, (marker, colour, _) in STYLES.items():
        if chosen := [point[:2] for point in points if point[2] == state]:
            axes.plot(
                *zip(*chosen, strict=True), marker, color=colour, markersize=6 if len(points) < 200 else 3, zorder=6
            )
    notable = [point for point in points if point[2] not in ("pass", None)]
    for x, y, _, name in notable if labelled and len(notable) <= MOST_LABELS else ():
        axes.annotate(short(name, 14), (x, y), xytext=(5, -9), textcoords="offset points", fontsize=7, color=INK)


def _legend(states: set[str | None], extra: list[tuple[Any, str]]) -> list[tuple[Any, str]]:
    return [
        (Line2D([], [], marker=m, color=c, linestyle=""), text)
        for state, (m, c, text) in STYLES.items()
        if state in states
    ] + extra


def _draw_zone(axes: Axes, reference: Reference, gs: float | None, result: FieldResult, size: float) -> None:
    spec, (left, right) = result.specification, axes.get_xlim()
    if not reference.mdd or not (spec.min_compaction_pct or (gs and spec.max_air_voids_pct is not None)):
        return
    if reference.omc is not None and (window := window_offsets(spec, reference.omc * 100)):
        left, right = (reference.omc * 100 + offset for offset in window)
    w = np.linspace(left, right, 60)
    low = np.full(len(w), reference.mdd * (spec.min_compaction_pct or 0) / 100)
    high = np.full(len(w), reference.mdd * (spec.max_compaction_pct or spec.suspect_above_pct) / 100)
    if gs:
        high = np.minimum(high, [dry_at_air_voids(x / 100, gs, 0, result._water) for x in w])
        if spec.max_air_voids_pct is not None:
            low = np.maximum(
                low, [dry_at_air_voids(x / 100, gs, spec.max_air_voids_pct / 100, result._water) for x in w]
            )
    axes.fill_between(w, low / size, np.maximum(high, low) / size, color=GOOD, alpha=0.14, linewidth=0)


def _draw_panel(axes: Axes, tests: list[FieldTest], result: FieldResult) -> None:
    reference, spec, size = tests[0]._reference, result.specification, result._display.scale("density")[1]
    assert reference and reference.mdd
    # A stony test is drawn at its compaction and its distance from the optimum, so that one zone serves all.
    places = [
        (
            reference.omc * 100 + t.w_offset_pct
            if reference.omc is not None and t.w_offset_pct is not None
            else t.w_pct or 0,
            reference.mdd * (t.compaction_pct or 0) / 100,
        )
        for t in tests
    ]
    gs = tests[0]._reading.gs or (reference.curve.gs if reference.curve else None)
    omc = places[0][0] if reference.omc is None else reference.omc * 100
    frame = [
        (omc + offset, reference.mdd * share)
        for offset, share in ((-3, 1), (3, (spec.min_compaction_pct or 100) / 100))
    ]
    curve_places = (
        [place for place in extent([reference.curve]) if place[1] <= reference.mdd] if reference.curve else []
    )
    set_limits(axes, places + frame + curve_places, size, gs, result._water)
    _draw_zone(axes, reference, gs, result, size)
    if reference.curve:
        draw_curve(axes, reference.curve, size, COLOURS[0], ".", 1.4)
    if reference.omc is not None:
        axes.plot(omc, reference.mdd / size, "D", color=COLOURS[0], markerfacecolor="none")
    if gs:
        draw_void_lines(axes, gs, result._water, size, (), (spec.max_air_voids_pct,) if spec.max_air_voids_pct else ())
    _scatter(axes, [(w, dry / size, _state(t), t.id) for (w, dry), t in zip(places, tests, strict=True)], labelled=True)
    label_curve_axes(axes, result._display)
    axes.set_title(
        short(reference.name or f"MDD {result._display.show(reference.mdd, 'density')}", 34),
        fontsize=9.5,
        loc="left",
        fontweight="bold",
    )


def by_curve(result: FieldResult) -> list[list[FieldTest]]:
    groups = defaultdict(list)
    for test in result.tests:
        if test._reference and test.compaction_pct is not None and test.w_pct is not None:
            groups[test._reference.name, test._reference.mdd, test._reference.omc].append(test)
    return sorted((tests[-MOST_POINTS:] for tests in groups.values()), key=len, reverse=True)


def _positions(marks: Sequence[Mark]) -> tuple[list[Any], str]:
    if len({mark.date for mark in marks}) > 1 and all(mark.date for mark in marks):
        return [datetime.date.fromisoformat(mark.date or "") for mark in marks], "Date"
    lifts = [re.search(r"-?\d{1,6}(\.\d+)?", mark.lift or "") for mark in marks]
    if all(lifts) and len({lift[0] for lift in lifts if lift}) > 1:
        return [float(lift[0]) for lift in lifts if lift], "Lift"
    return list(range(1, len(marks) + 1)), "Test, in the order of the log"


def _draw_control(upper: Axes, lower: Axes, marks: Sequence[Mark], spec: Specification) -> None:
    positions, label = _positions(marks)
    limits = {upper: (spec.min_compaction_pct, spec.max_compaction_pct), lower: spec.moisture_window_pct or ()}
    for axes, key, title in (
        (upper, "compaction_pct", "Compaction (%)"),
        (lower, "w_offset_pct", "w − OMC (points)"),
    ):
        points = [
            (x, getattr(m, key), m.state, m.name)
            for x, m in zip(positions, marks, strict=True)
            if getattr(m, key) is not None
        ]
        _scatter(axes, points, labelled=axes is upper)
        for limit in limits[axes]:
            if limit is not None:
                axes.axhline(limit, color=BAD, linewidth=1, linestyle=(0, (5, 3)))
        axes.set_ylabel(title)
        axes.margins(0.05, 0.18)
    lower.sharex(upper)
    upper.tick_params(labelbottom=False)
    lower.set_xlabel(label)
    if label == "Date":
        first, span = min(positions), max(positions) - min(positions)
        days = [first + datetime.timedelta(day) for day in range(0, span.days + 1, -(-span.days // 5))]
        lower.set_xticks(np.array(days, dtype="datetime64[D]"), [day.isoformat() for day in days])
        for axes in (upper, lower):
            axes.margins(x=0.07)
    else:
        lower.xaxis.set_major_locator(MaxNLocator(integer=True))


def _sheet(panels: int, columns: int, with_control: bool, width: float) -> tuple[Figure, list[Axes]]:
    """Curve panels in rows, then the two control charts. Sizes are in inches."""
    rows, panel_height = -(-panels // columns), 4.2 if panels == 1 else 3.3
    height = rows * panel_height + 3.45 * with_control + 0.45
    figure, boxes = Figure(figsize=(width, height)), []
    for i in range(panels):
        left, top = i % columns * width / columns, height - i // columns * panel_height
        boxes.append((left + 0.72, top - panel_height + 0.55, width / columns - 0.85, panel_height - 0.88))
    if with_control:
        boxes += [(0.72, 2.1, width - 0.85, 1.45), (0.72, 0.88, width - 0.85, 1.1)]
    all_axes = [figure.add_axes((x / width, y / height, w / width, h / height)) for x, y, w, h in boxes]
    for axes in all_axes:
        axes.grid(color="#e3e3e3", linewidth=0.6)
        axes.set_axisbelow(True)
    return figure, all_axes


def _limit_entry(spec: Specification) -> list[tuple[Any, str]]:
    has_limit = spec.min_compaction_pct or spec.moisture_window_pct
    return [(Line2D([], [], color=BAD, linewidth=1, linestyle=(0, (5, 3))), "Limit")] if has_limit else []


def control_chart(marks: Sequence[Mark], spec: Specification, width: float = 7.6) -> Figure:
    figure, (upper, lower) = _sheet(0, 1, True, width)
    shown = marks[-MOST_POINTS:]
    _draw_control(upper, lower, shown, spec)
    title = "Control chart" + (f", last {len(shown):,} of {len(marks):,} tests" if len(shown) < len(marks) else "")
    upper.set_title(title, fontsize=9.5, loc="left", fontweight="bold")
    add_legend(figure, _legend({mark.state for mark in shown}, _limit_entry(spec)), 6)
    return figure


def zone_chart(groups: list[list[FieldTest]], result: FieldResult, with_control: bool) -> Figure:
    shown, spec = groups[:MOST_PANELS], result.specification
    columns = 2 if len(shown) == 4 else min(len(shown), 3)
    figure, all_axes = _sheet(len(shown), columns, with_control, 11 if columns == 3 else 7.6)
    for axes, tests in zip(all_axes, shown, strict=False):
        _draw_panel(axes, tests, result)
    extra: list[tuple[Any, str]] = (
        [(Patch(color=GOOD, alpha=0.14), "Acceptance zone")]
        if spec.min_compaction_pct or spec.max_air_voids_pct
        else []
    )
    if len(groups) > len(shown):
        extra.append((Patch(color="none"), f"{len(groups) - len(shown)} more curves are in the PDF"))
    if with_control:
        _draw_control(all_axes[-2], all_axes[-1], marks_of(result.tests)[-MOST_POINTS:], spec)
        all_axes[-2].set_title("Control chart", fontsize=9.5, loc="left", fontweight="bold")
        extra += _limit_entry(spec)
    add_legend(figure, _legend(set(map(_state, result.tests)), extra), 5)
    return figure


def field_chart(result: FieldResult) -> Figure:
    groups = by_curve(result)
    if result._chart == "control" or not groups:
        return control_chart(marks_of(result.tests), result.specification)
    return zone_chart(groups, result, with_control=result._chart is None)
