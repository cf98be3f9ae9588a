"""The compaction curve, alone or with others."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from soilcompact.core.display import Display
from soilcompact.core.plausibility import why_implausible
from soilcompact.core.relations import WATER_DENSITY, dry_at_saturation
from soilcompact.core.steps import Working
from soilcompact.lab.curve import FIT_NAMES
from soilcompact.lab.needle import calibration_of
from soilcompact.lab.results import ProctorTest, used_points
from soilcompact.reports.charts.drawing import (
    BAD,
    COLOURS,
    DOUBT,
    GOOD,
    GREY,
    INK,
    MARKERS,
    PLAIN_AXES,
    Entries,
    add_legend,
    draw_void_lines,
    label_curve_axes,
    new_axes,
    short,
)
from soilcompact.reports.charts.soil_charts import draw_needles
from soilcompact.reports.charts.spots import Spot, note_spots
from soilcompact.reports.proctor_view import NO_RESULT, peak_text, window_text

NEEDLE_INCHES = 1.6
Lines = tuple[tuple[float, ...], tuple[float, ...]]
MOST_NAMED, MOST_DRAWN = 16, 500
PALE = "#9db7d5"


def _left_out(test: ProctorTest) -> list[tuple[float, float]]:
    """Those that can be drawn: an impossible reading would flatten the rest of the chart."""
    points = [(p.w_pct, p.dry_density_kg_m3) for p in test.points if not p.used]
    work = Working(test._display)
    return [
        (w, dry) for w, dry in points if w is not None and dry is not None and not why_implausible(dry, w / 100, work)
    ]


def extent(tests: Sequence[ProctorTest]) -> list[tuple[float, float]]:
    """Every place, as (percent, kg/m³), that the chart must show."""
    places = []
    for test in tests:
        places += [(w * 100, dry) for w, dry in used_points(test)]
        peaks = (test, test.corrected, test.lab if len(tests) == 1 else None)
        places += [(p.omc_pct, p.mdd_kg_m3) for p in peaks if p and p.omc_pct is not None and p.mdd_kg_m3]
    if len(tests) == 1:
        test = tests[0]
        places += _left_out(test)
        if test.window and test.omc_pct is not None:
            places.append((test.omc_pct, test.window.dry_density_kg_m3))
        if test.status != "ok" and test.next_w_pct is not None and places:
            places.append((test.next_w_pct, places[0][1]))
    return places


def set_limits(axes: Axes, places: list[tuple[float, float]], size: float, gs: float | None, water: float) -> None:
    w, dry = zip(*(places or [(5.0, 1600.0), (20.0, 2000.0)]), strict=True)
    if len(set(w)) == 1:
        w, dry = (w[0] - 3, w[0] + 3), (min(dry) - 100, max(dry))
    w_pad, pad = max((max(w) - min(w)) * 0.08, 0.8), max(max(dry) - min(dry), 100) * 0.14
    right, top = max(w) + w_pad, max(dry) + 1.6 * pad
    if gs:
        # Far enough to the right to show some of the zero-air-voids line.
        while dry_at_saturation(right / 100, gs, 1, water) > top - 5 * pad and right < max(w) + 8:
            right += 0.5
    axes.set_xlim(max(min(w) - w_pad, 0), right)
    axes.set_ylim((min(dry) - pad) / size, top / size)


def draw_curve(axes: Axes, test: ProctorTest, size: float, colour: str, marker: str, width: float = 1.8) -> Any:
    if test._curve:
        w, dry = test._curve.sample(120)
        axes.plot(w * 100, dry / size, color=colour, linewidth=width, zorder=3)
    points = np.array(used_points(test)).reshape(-1, 2)
    return axes.plot(points[:, 0] * 100, points[:, 1] / size, marker, color=colour, markersize=width * 3, zorder=4)[0]


def _draw_one(axes: Axes, test: ProctorTest, display: Display, size: float) -> Entries:
    fitted = f", {FIT_NAMES[test.fit]}" if test.fit in ("parabola", "cubic") else ""
    measured = draw_curve(axes, test, size, COLOURS[0], "o")
    entries: Entries = [(measured, f"Measured points{fitted}")] if used_points(test) or test.status != "ok" else []
    (left, _), (bottom, _) = axes.get_xlim(), axes.get_ylim()

    def mark(w: Any, dry: Any, marker: str, colour: str, label: str, **style: Any) -> None:
        entries.append((axes.plot(w, np.divide(dry, size), marker, color=colour, zorder=5, **style)[0], label))

    if left_out := _left_out(test):
        mark([w for w, _ in left_out], [dry for _, dry in left_out], "x", GREY, "Left out", markersize=7)
    if test.mdd_kg_m3 and test.omc_pct is not None:
        peak = test.mdd_kg_m3 / size
        axes.plot(
            [left, test.omc_pct, test.omc_pct], [peak, peak, bottom], color=BAD, linewidth=0.7, linestyle=(0, (4, 3))
        )
        label = f"{'Stated peak' if test.fit == 'stated' else 'Peak'} {peak_text(test, display)}"
        mark(test.omc_pct, test.mdd_kg_m3, "D", BAD, label, markersize=7, markerfacecolor="none", markeredgewidth=1.5)
    else:
        axes.text(0.02, 0.96, f"{NO_RESULT[test.status]}: no result", transform=axes.transAxes, color=BAD, va="top")
        if test.next_w_pct is not None:
            line = axes.axvline(test.next_w_pct, ymax=0.9, color=DOUBT, linewidth=1.2, linestyle=(0, (4, 3)))
            entries.append((line, f"Next specimen, about {test.next_w_pct:.1f} %"))
    if test.corrected:
        label = f"Corrected for oversize {peak_text(test.corrected, display)}"
        mark(test.corrected.omc_pct, test.corrected.mdd_kg_m3, "^", DOUBT, label, markersize=7)
    if test.lab and test.lab.mdd_kg_m3 and test.lab.omc_pct is not None:
        label = f"Laboratory's result {peak_text(test.lab, display)}"
        mark(test.lab.omc_pct, test.lab.mdd_kg_m3, "+", INK, label, markersize=10)
    if test.window and test._curve:
        w, dry = test._curve.sample(300)
        level = test.window.dry_density_kg_m3
        axes.axhline(level / size, color=GOOD, linewidth=0.8)
        zone = axes.fill_between(
            w * 100, level / size, dry / size, where=dry >= level, color=GOOD, alpha=0.15, linewidth=0
        )
        entries.append((zone, f"{test.window.compaction_pct:g} % of the maximum: {window_text(test, test.window)}"))
    return entries


def _name(text: str) -> str:
    """Cut in the middle, since the names of a series mostly differ at their ends."""
    return short(text if len(text) <= 24 else f"{text[:10]}…{text[-13:]}", 24)


def _draw_several(axes: Axes, tests: Sequence[ProctorTest], display: Display, size: float) -> Entries:
    entries: Entries = []
    named = len(tests) <= MOST_NAMED
    for i, test in enumerate(tests[:MOST_DRAWN]):
        colour = COLOURS[i % len(COLOURS)] if named else PALE
        handle = draw_curve(
            axes,
            test,
            size,
            colour,
            MARKERS[(i + i // len(COLOURS)) % len(MARKERS)] if named else ".",
            1.5 if named else 0.7,
        )
        if named:
            result = peak_text(test, display) if test.status == "ok" else NO_RESULT[test.status].lower()
            entries.append((handle, f"{_name(test.id)}: {result}"))
        elif not entries:
            entries.append(
                (
                    handle,
                    f"{len(tests)} tests"
                    if len(tests) <= MOST_DRAWN
                    else f"The first {MOST_DRAWN} of {len(tests):,} tests",
                )
            )
    peaks = np.array(sorted((t.omc_pct, t.mdd_kg_m3) for t in tests if t.mdd_kg_m3 and t.omc_pct is not None)).reshape(
        -1, 2
    )
    w, dry = peaks.T
    if len(w):
        entries.append(
            (axes.plot(w, dry / size, "D", color=INK, markerfacecolor="none", markersize=6, zorder=5)[0], "Peaks")
        )
    if stony := [(t.corrected.omc_pct, t.corrected.mdd_kg_m3) for t in tests if t.corrected]:
        across, up = np.array(stony, dtype=float).T
        marks = axes.plot(across, up / size, "^", color=DOUBT, markerfacecolor="none", markersize=6, zorder=5)[0]
        entries.append((marks, "Peaks corrected for oversize"))
    if len(w) > 1 and w[-1] - w[0] > 0.2:
        # Lines of constant saturation are straight in 1/ρd against w, and the optimums lie near one.
        along = np.linspace(w[0], w[-1], 30)
        trend = 1 / np.polyval(np.polyfit(w, 1 / dry, 1), along)
        entries.append((axes.plot(along, trend / size, color=INK, linewidth=1, linestyle="-.")[0], "Line of optimums"))
    return entries


def title_of_curves(tests: Sequence[ProctorTest]) -> str:
    title, standard = tests[0].id if len(tests) == 1 else "Compaction curves", tests[0]._readings.standard
    is_one_method = standard and all(test.standard == standard.id for test in tests)
    return f"{title}  ·  {standard.name}" if standard and is_one_method else title


def _tops(tests: Sequence[ProctorTest], size: float) -> list[Spot]:
    """Return each curve's peak, or its highest point where it has none."""
    spots = []
    for test in tests[:MOST_DRAWN]:
        if test.mdd_kg_m3 and test.omc_pct is not None:
            spots.append(Spot(test.omc_pct, test.mdd_kg_m3 / size, test))
        elif points := used_points(test):
            w, dry = max(points, key=lambda point: point[1])
            spots.append(Spot(w * 100, dry / size, test))
    return spots


def draw_curves(axes: Axes, tests: Sequence[ProctorTest], lines: Lines | None) -> Entries:
    first = tests[0]
    display, standard = first._display, first._readings.standard
    scale, water = display.scale("density")[1], first._readings.water_density or WATER_DENSITY
    known = sorted({test.gs for test in tests if test.gs})
    set_limits(axes, extent(tests), scale, known[-1] if known else None, water)
    label_curve_axes(axes, display)
    note_spots(axes, _tops(tests, scale))
    if known:
        default = (standard.saturation_lines_pct, standard.air_void_lines_pct) if standard else ((), ())
        draw_void_lines(axes, known[-1], water, scale, *(lines or default))
    else:
        axes.text(
            0.99,
            0.97,
            "No Gs given: no zero-air-voids line",
            transform=axes.transAxes,
            color=GREY,
            fontsize=7.5,
            ha="right",
            va="top",
        )
    return _draw_one(axes, first, display, scale) if len(tests) == 1 else _draw_several(axes, tests, display, scale)


def _add_needle(figure: Figure, curve: Axes, test: ProctorTest) -> Entries:
    """The calibration takes the foot of the curve's place, on the same scale of water."""
    left, bottom, width, height = curve.get_position().bounds
    inch = 1 / figure.get_figheight()
    curve.set_position((left, bottom + NEEDLE_INCHES * inch, width, height - NEEDLE_INCHES * inch))
    curve.set_xlabel("")
    needle = figure.add_axes((left, bottom, width, (NEEDLE_INCHES - 0.35) * inch), gid=PLAIN_AXES)
    entries = draw_needles(needle, [test], [COLOURS[2]])
    needle.set_xlim(curve.get_xlim())
    return entries[:1]


def curve_chart(
    tests: Sequence[ProctorTest],
    lines: Lines | None = None,
    size: tuple[float, float] = (7.2, 4.8),
    titled: bool = True,
    with_needle: bool = True,
) -> Figure:
    first = tests[0]
    has_needle = with_needle and len(tests) == 1 and len(calibration_of(first.points)) > 1
    if len(tests) == 1:
        count = 2 + sum(map(bool, (_left_out(first), first.corrected, first.lab, first.window, has_needle)))
    else:
        count = 2 + (len(tests) if len(tests) <= MOST_NAMED else 1) + any(test.corrected for test in tests)
    columns = 2 if size[0] > 6 else 1
    height = size[1] + NEEDLE_INCHES if has_needle else size[1]
    figure, axes = new_axes((size[0], height), -(-count // columns), title_of_curves(tests) if titled else "")
    entries = draw_curves(axes, tests, lines)
    if has_needle:
        entries += _add_needle(figure, axes, first)
    add_legend(figure, entries, columns)
    return figure
