"""Other views of a soil against its water content: its void ratio, its needle resistance and its air-void lines."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from soilcompact.core.errors import InputError
from soilcompact.core.relations import WATER_DENSITY, void_ratio
from soilcompact.core.wording import argument, by_face
from soilcompact.lab.lines import Lines, name_of
from soilcompact.lab.needle import calibration_of
from soilcompact.lab.results import ProctorTest, used_points
from soilcompact.reports.charts.drawing import BAD, COLOURS, INK, MARKERS, Entries, label_curve_axes, short
from soilcompact.reports.facts import display_of

# More curves than this cannot be told apart.
MAX_CURVES = len(COLOURS)


def _to_draw(tests: Sequence[ProctorTest], lacking: str) -> Sequence[ProctorTest]:
    if not tests:
        raise InputError(lacking)
    if len(tests) > MAX_CURVES:
        mend = by_face(command="Pick with --test.", form="Pick fewer.")
        raise InputError(f"This chart shows up to {MAX_CURVES} tests, and there are {len(tests):,}. {mend}")
    return tests


def with_void_ratios(tests: Sequence[ProctorTest]) -> Sequence[ProctorTest]:
    lacking = f"A void ratio needs Gs. Give {argument('gs')}."
    return _to_draw([test for test in tests if test.gs and used_points(test)], lacking)


def with_needles(tests: Sequence[ProctorTest]) -> Sequence[ProctorTest]:
    lacking = 'No test has readings of the needle. Add a "needle resistance" column.'
    return _to_draw([test for test in tests if calibration_of(test.points)], lacking)


def _mark_optimum(axes: Axes, w_pct: float, value: float) -> object:
    marks = axes.plot(w_pct, value, "D", color=BAD, markersize=7, markerfacecolor="none", markeredgewidth=1.5, zorder=5)
    return marks[0]


def draw_void_ratios(axes: Axes, tests: Sequence[ProctorTest]) -> Entries:
    entries: Entries = []
    for test, colour, marker in zip(tests, COLOURS, MARKERS, strict=False):
        gs, water = test.gs or 0, test._readings.water_density or WATER_DENSITY
        if test._curve:
            w, dry = test._curve.sample(120)
            axes.plot(w * 100, [void_ratio(one, gs, water) for one in dry], color=colour, linewidth=1.8, zorder=3)
        measured = [(w * 100, void_ratio(dry, gs, water)) for w, dry in used_points(test)]
        handle = axes.plot(*zip(*measured, strict=True), marker, color=colour, markersize=5.4, zorder=4)[0]
        entries.append((handle, "Measured points" if len(tests) == 1 else short(test.id, 24)))
        if (best := test.at_optimum) and best.w_pct is not None and best.void_ratio is not None:
            least = _mark_optimum(axes, best.w_pct, best.void_ratio)
            if len(tests) == 1:
                entries.append((least, f"Least void ratio {best.void_ratio:.3f} at {best.w_pct:.1f} %"))
    axes.margins(0.1, 0.3)
    (left, right), (bottom, top), gs = axes.get_xlim(), axes.get_ylim(), min(test.gs or 0 for test in tests)
    saturated = axes.plot([left, right], [left / 100 * gs, right / 100 * gs], color=INK, linewidth=1)[0]
    axes.set(xlim=(max(left, 0), right), ylim=(bottom, top), xlabel="Water content (%)", ylabel="Void ratio")
    return [*entries, (saturated, f"Zero air voids (Gs {gs:.2f})")]


def draw_needles(axes: Axes, tests: Sequence[ProctorTest], colours: Sequence[str] = COLOURS) -> Entries:
    """The readings are joined by straight lines, since a field test's water content is read off those."""
    display, entries = tests[0]._display, Entries()
    symbol, size, _ = display.scale("pressure")
    for test, colour, marker in zip(tests, colours, MARKERS, strict=False):
        w, resistance = np.array(calibration_of(test.points)).T
        handle = axes.plot(w * 100, resistance / size, marker=marker, color=colour, linewidth=1.5, markersize=5)[0]
        entries.append((handle, "Needle's calibration" if len(tests) == 1 else short(test.id, 24)))
        if (kpa := test.needle_at_optimum_kpa) and test.omc_pct is not None:
            optimum = _mark_optimum(axes, test.omc_pct, kpa * 1000 / size)
            if len(tests) == 1:
                entries.append((optimum, f"At the optimum, {display.show(kpa * 1000, 'pressure')}"))
    axes.margins(0.08, 0.15)
    axes.set(xlabel="Water content (%)", ylabel=f"Resistance ({symbol})")
    return entries


def draw_lines(axes: Axes, result: Lines) -> Entries:
    display, entries = display_of(result), Entries()
    size, order = display.scale("density")[1], np.argsort(result.w_pct)
    for number, line in enumerate(result.lines[:MAX_CURVES]):
        w, dry = np.array(result.w_pct)[order], np.array(line.dry_density_kg_m3)[order] / size
        dashes = "-" if line.air_voids_pct is None else "--"
        drawn = axes.plot(w, dry, linestyle=dashes, marker=MARKERS[number], markersize=4, color=COLOURS[number])
        entries.append((drawn[0], name_of(line)))
    label_curve_axes(axes, display)
    return entries
