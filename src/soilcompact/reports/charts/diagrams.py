"""The calculators' pictures: the three phases, Hilf's parabola, a specimen in its family and a strip's growth."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from soilcompact.core.phase import Phase
from soilcompact.core.steps import sentence
from soilcompact.field.hilf import Hilf
from soilcompact.lab.one_point import OnePoint
from soilcompact.lab.results import used_points
from soilcompact.planning.rolling import Rolling
from soilcompact.reports.charts.curve_chart import MOST_DRAWN, PALE, draw_curve, set_limits
from soilcompact.reports.charts.drawing import (
    BAD,
    COLOURS,
    GOOD,
    GREY,
    INK,
    Entries,
    draw_void_lines,
    label_curve_axes,
)
from soilcompact.reports.facts import display_of, water_of

PHASES = (("Solids", "#c9a877"), ("Water", "#a8d1f0"), ("Air", "#ffffff"))
# A thin layer is drawn this thick at least, so that its label fits.
THINNEST = 0.075


def draw_phases(axes: Axes, result: Phase, is_narrow: bool = False) -> Entries:
    """In a narrow place the totals are written along their arrows."""
    display, dry, bulk = display_of(result), result.dry_density_kg_m3 or 0, result.bulk_density_kg_m3 or 0
    porosity, air = (result.porosity_pct or 0) / 100, (result.air_voids_pct or 0) / 100
    volume = result.volume_m3 or (0.3048**3 if display.system == "us" else 1.0)
    shares, masses = (1 - porosity, porosity - air, air), (dry * volume, (bulk - dry) * volume, 0.0)

    def text(value: float, kind: str, whole: float) -> str:
        symbol, size, decimals = display.scale(kind, whole)
        return f"{value / size:z{',' if whole / size >= 10000 else ''}.{decimals}f} {symbol}"

    axes.set(xlim=(0, 10), ylim=(-0.2, 1.25), xticks=[], yticks=[])
    axes.spines[:].set_visible(False)
    heights = np.array([0 if abs(share) < 1e-9 else max(share, THINNEST) for share in shares])
    heights, bottom = heights / heights.sum(), 0.0
    for (name, colour), share, mass, height in zip(PHASES, shares, masses, heights, strict=True):
        if height:
            axes.add_patch(Rectangle((3.9, bottom), 2.2, height, facecolor=colour, edgecolor=INK))
            middle = bottom + height / 2
            axes.text(
                5,
                middle,
                name if share >= 0 else "Overfull",
                ha="center",
                va="center",
                fontsize=11,
                color=INK if share >= 0 else BAD,
            )
            axes.text(3.75, middle, text(share * volume, "volume", volume), ha="right", va="center")
            axes.text(6.25, middle, text(mass, "mass", bulk * volume), ha="left", va="center")
        bottom += height
    spans = (
        (2.1, heights[0], "right", f"Voids\n{text(porosity * volume, 'volume', volume)}"),
        (0.75, 0, "left", f"Total\n{text(volume, 'volume', volume)}"),
        (8.2, 0, "left", f"Total\n{text(bulk * volume, 'mass', bulk * volume)}"),
    )
    for (x, low, side, label), narrow_x in zip(spans, (1.65, 0.6, 9.4), strict=True):
        if is_narrow:
            x = narrow_x
            upright = label if low else label.replace("\n", " ")
            axes.text(x - 0.04, (1 + low) / 2, upright, ha="right", va="center", rotation=90, ma="center")
        else:
            axes.text(x + (0.1 if side == "left" else -0.1), (1 + low) / 2 if low else 0.3, label, ha=side, va="center")
        axes.annotate("", (x, low), (x, 1), arrowprops={"arrowstyle": "<->", "color": GREY, "shrinkA": 0, "shrinkB": 0})
    axes.text(3.75, 1.05, "Volume", ha="right", fontweight="bold")
    axes.text(6.25, 1.05, "Mass" if display.system == "metric" else "Weight", fontweight="bold")
    axes.text(
        5,
        1.16,
        "Three-phase diagram" + ("" if result.volume_m3 else ", for a unit volume"),
        ha="center",
        fontsize=9.5 if is_narrow else 11,
        fontweight="bold",
    )
    summary = f"w = {result.w_pct:.1f} %, Gs = {result.gs:.2f}, e = {result.void_ratio:.3f},"
    summary += "\n" if is_narrow else " "
    summary += f"S = {result.saturation_pct:.1f} %, air voids = {air * 100:z.1f} %"
    axes.text(5, -0.14, summary, ha="center")
    return []


def draw_hilf(axes: Axes, result: Hilf) -> Entries:
    display = display_of(result)
    symbol, size, _ = display.scale("density")
    z, converted = np.array(
        [(point.water_added_pct, point.converted_density_kg_m3 / size) for point in result.points]
    ).T
    along = np.linspace(z[0], z[-1], 60)
    axes.plot(along, np.polyval(np.polyfit(z, converted, 2), along), color=COLOURS[0])
    entries = [(axes.plot(z, converted, "o", color=COLOURS[0])[0], "Specimens")]
    if result.peak_density_kg_m3 and result.compaction_pct and result.water_added_pct is not None:
        peak = result.peak_density_kg_m3
        entries.append(
            (
                axes.plot(result.water_added_pct, peak / size, "D", color=BAD, markerfacecolor="none")[0],
                f"Peak {display.show(peak, 'density')}",
            )
        )
        entries.append(
            (
                axes.plot(0, peak * result.compaction_pct / 100 / size, "s", color=GOOD)[0],
                f"Field, {result.compaction_pct:.1f} %",
            )
        )
    axes.set_xlabel("Water added (% of the wet mass)")
    axes.set_ylabel(display.worded(f"Converted bulk density ({symbol})"))
    return entries


def draw_one_point(axes: Axes, result: OnePoint) -> Entries:
    display, tests = display_of(result), result._members
    size, (w, dry) = display.scale("density")[1], (result.w_pct, result.dry_density_kg_m3)
    gs = max(test.gs or 0 for test in tests)
    water = water_of(result)
    drawn = tests[:MOST_DRAWN]
    places = [(x * 100, y) for test in drawn for x, y in used_points(test)]
    set_limits(axes, [*places, (w, dry)], size, gs or None, water)
    label_curve_axes(axes, display)
    if gs:
        draw_void_lines(axes, gs, water, size, (), ())
    handles = [draw_curve(axes, test, size, PALE, ".", 1.2) for test in drawn]
    line = axes.plot(result._family.omc * 100, result._family.mdd / size, color=INK, linewidth=1, linestyle="-.")[0]
    specimen = axes.plot(w, dry / size, "*", color=BAD, markersize=12, zorder=7)[0]
    entries = [
        (handles[0], f"Family of {len(tests):,} curves"),
        (line, "Line of optimums"),
        (specimen, f"Specimen {display.show(dry, 'density')} at {w:.1f} %"),
    ]
    if (mdd := result.mdd_kg_m3) and (omc := result.omc_pct):
        along, curve = result._family.curve(mdd)
        axes.plot(along * 100, curve / size, color=BAD, linewidth=1.4, linestyle="--", zorder=6)
        errors = ((result.mdd_error_kg_m3 or 0) / size, result.omc_error_pct)
        peak = axes.errorbar(omc, mdd / size, *errors, "D", color=BAD, elinewidth=0.8, capsize=3, zorder=7)
        entries.append((peak[0], f"Estimated peak {display.show(mdd, 'density')} at {omc:.1f} %, with its error"))
    else:
        refusal = f"{sentence(result.status.replace('-', ' '))}: no result"
        axes.text(0.02, 0.04, refusal, transform=axes.transAxes, color=BAD)
    return entries


def draw_growth(axes: Axes, result: Rolling) -> Entries:
    display = display_of(result)
    symbol, size, _ = display.scale("density")
    densities = {point.passes: point.density_kg_m3 / size for point in result.points}
    measured = axes.plot(list(densities), list(densities.values()), "o-", color=COLOURS[0], zorder=3)[0]
    entries: Entries = [(measured, "Mean of the readings")]
    if result.passes and (target := result.target_density_kg_m3):
        ring = axes.plot(result.passes, densities[result.passes], "D", color=BAD, markersize=11, markerfacecolor="none")
        line = axes.axhline(target / size, color=GOOD, linewidth=1.2, linestyle=(0, (4, 3)))
        entries += [
            (ring[0], f"Passes to specify: {result.passes}"),
            (line, f"Target {display.show(target, 'density')}"),
        ]
    else:
        axes.text(0.02, 0.96, "Still gaining: no result", transform=axes.transAxes, color=BAD, va="top")
    axes.margins(0.06, 0.12)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="Passes", ylabel=display.worded(sentence(f"{result.density_kind} density ({symbol})")))
    return entries
