"""A compaction test as blocks."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from soilcompact.core.display import Display
from soilcompact.core.inputs import is_assumed
from soilcompact.core.steps import pct
from soilcompact.core.units import unit_named
from soilcompact.core.wording import by_face
from soilcompact.lab.curve import FIT_NAMES
from soilcompact.lab.needle import calibration_of
from soilcompact.lab.results import Peak, ProctorTest, Window
from soilcompact.lab.standards import Standard, rounded_result
from soilcompact.readers.lab_files import ProctorResult
from soilcompact.reports.blocks import (
    Banner,
    Block,
    Facts,
    Findings,
    Heading,
    Steps,
    Table,
    carried_tables,
    marked,
    number_column,
    table_of,
    text_column,
    tone_of,
)

# More tests than this are summarised, one line each.
MOST_IN_FULL = 4
NO_RESULT = {"no-peak": "No peak", "too-few-points": "Too few points", "invalid": "Invalid readings"}


def peak_text(peak: Peak | ProctorTest, display: Display) -> str:
    water = "" if peak.omc_pct is None else f" at {peak.omc_pct:.1f} %"
    return display.show(peak.mdd_kg_m3, "density") + water


def banner(test: ProctorTest) -> Banner:
    if test.status == "ok":
        peak = f"MDD {test._display.show(test.mdd_kg_m3, 'density')}   OMC {test.omc_pct:.1f} %"
        return Banner(f"{peak}   on an assumed reading", "doubt") if is_assumed(test.findings) else Banner(peak, "good")
    following = "" if test.next_w_pct is None else f": compact the next specimen at about {test.next_w_pct:.1f} %"
    return Banner(NO_RESULT[test.status] + following, tone_of(test.status))


def apparatus(standard: Standard, display: Display) -> str:
    show = display.show
    parts = []
    if standard.rammer_kg and standard.drop_m:
        rammer = f"{standard.rammer_kg:g} kg" if display.system != "us" else show(standard.rammer_kg, "mass", -1)
        parts.append(f"{rammer} rammer, {show(standard.drop_m, 'length')} drop")
    if standard.layers:
        parts.append(f"{standard.layers} layers" + (f" of {standard.blows} blows" if standard.blows else ""))
    if standard.mould_volume_m3:
        parts.append(f"{show(standard.mould_volume_m3, 'volume', -1)} mould")
    if standard.sieve_m:
        parts.append(f"{standard.sieve_m * 1000:g} mm sieve")
    if standard.energy_kj_m3:
        parts.append(show(standard.energy_kj_m3 * 1000, "effort"))
    return re.sub(r"\.0+(?= )|(?<=\.\d)0+(?= )", "", ", ".join(parts))


def window_text(test: ProctorTest, window: Window) -> str:
    if not test._curve or test._curve.highest()[1] < window.dry_density_kg_m3 - 1e-6:
        return "not reached"
    low, high = window.w_min_pct, window.w_max_pct
    start = f"under {test._curve.w[0] * 100:.1f}" if low is None else f"{low:.1f}"
    end = f"over {test._curve.w[-1] * 100:.1f}" if high is None else f"{high:.1f}"
    return f"water from {start} to {end} %"


def reported(test: ProctorTest, peak: Peak | ProctorTest) -> tuple[str, str] | None:
    """Return the maximum and the optimum, rounded as the standard asks.

    Where the standard reports in other units than the test's, the test's own come first.
    """
    standard, display = test._readings.standard, test._display
    if not standard or peak.mdd_kg_m3 is None or peak.omc_pct is None:
        return None
    rounded = rounded_result(standard, peak.mdd_kg_m3, peak.omc_pct, display.system)
    if not rounded:
        return None
    if unit_named(rounded.unit).system == display.system:
        return rounded._mdd_text, rounded._omc_text
    return f"{display.show(peak.mdd_kg_m3, 'density')} ({rounded._mdd_text})", rounded._omc_text


def _needle_text(test: ProctorTest) -> str | None:
    readings, show = calibration_of(test.points), test._display.show
    if len(readings) < 2:
        return None
    (driest, hardest), (wettest, softest) = readings[0], readings[-1]
    text = f"from {show(hardest, 'pressure')} at {pct(driest)} to {show(softest, 'pressure')} at {pct(wettest)}"
    if kpa := test.needle_at_optimum_kpa:
        text += f"; {show(kpa * 1000, 'pressure')} at the optimum"
    return text


def result_facts(test: ProctorTest) -> list[tuple[str, str]]:
    """Everything about the result but the peak itself."""
    display, given, state = test._display, test._readings, test.at_optimum
    rows = []
    if test.oversize_pct:
        stones = [f"{test.oversize_pct:.1f} %"]
        stones += [f"Gs {given.oversize_gs:.2f}"] if given.oversize_gs else []
        stones += (
            [f"water {given.oversize_water_content * 100:.1f} %"] if given.oversize_water_content is not None else []
        )
        rows.append(("Oversize", ", ".join(stones)))
    if test.corrected:
        rows.append(("Corrected for oversize", peak_text(test.corrected, display)))
    if test.lab:
        rows.append(("Laboratory's own result", peak_text(test.lab, display)))
    if test.status == "ok":
        rows.append(("Peak read from", FIT_NAMES[test.fit]))
    if test.spread:
        spread = f"{display.show(test.spread.mdd_kg_m3, 'density')} and {test.spread.omc_pct:.1f} % of water"
        rows.append(("Other fits differ by", spread))
    rows.append(
        (
            "Gs",
            f"{test.gs:.2f}{', assumed' if test.gs_assumed else ', as given'}"
            if test.gs
            else "not given, so saturation is unknown",
        )
    )
    if state and state.saturation_pct is not None:
        voids = (
            f"void ratio {state.void_ratio:.3f}, saturation {state.saturation_pct:.1f} %, "
            f"air voids {state.air_voids_pct:.1f} %, air content {state.air_content_pct:.1f} %"
        )
        rows.append(("At the optimum", voids))
        rows.append(("With no air at the optimum", display.show(state.zav_dry_density_kg_m3, "density")))
    if needle := _needle_text(test):
        rows.append(("Needle's calibration", needle))
    if window := test.window:
        density = display.show(window.dry_density_kg_m3, "density")
        of = " of the fine part" if test.corrected else ""
        rows.append((f"{window.compaction_pct:g} % compaction{of}", f"{density}, {window_text(test, window)}"))
    if test.at:
        label = display.worded(f"Dry density at {test.at.w_pct:g} %")
        rows.append((label, display.show(test.at.dry_density_kg_m3, "density")))
    return rows


def points_table(test: ProctorTest) -> Table:
    points, display = test.points, test._display
    needle = [point.needle_resistance_kpa for point in points]
    return table_of(
        [
            ("Point", "r", [str(number) for number in range(1, len(points) + 1)]),
            number_column("Water", "pct", [point.w_pct for point in points], display),
            number_column("Bulk", "density", [point.bulk_density_kg_m3 for point in points], display),
            number_column("Dry", "density", [point.dry_density_kg_m3 for point in points], display),
            number_column("Zero air", "density", [point.zav_dry_density_kg_m3 for point in points], display),
            number_column("Void\nratio", "ratio", [point.void_ratio for point in points], display),
            number_column("Saturation", "pct", [point.saturation_pct for point in points], display),
            number_column("Air voids", "pct", [point.air_voids_pct for point in points], display),
            number_column("Air content", "pct", [point.air_content_pct for point in points], display),
            number_column("Needle", "pressure", [one and one * 1000 for one in needle], display),
            text_column("", (None if point.used else "left out" for point in points)),
        ]
    )


def points_details(test: ProctorTest) -> list[Table]:
    numbers = [str(number) for number in range(1, len(test.points) + 1)]
    return carried_tables(("Point", "r", numbers), [point.details for point in test.points])


def curve_blocks(test: ProctorTest) -> list[Block]:
    facts, standard = result_facts(test), test._readings.standard
    if standard:
        facts.insert(0, ("Standard", standard.name))
    if rounded := reported(test, test):
        text = " at ".join(rounded)
        if whole := test.corrected and reported(test, test.corrected):
            text += f"; with the oversize, {' at '.join(whole)}"
        facts.insert(0, ("Reported as", text))
    return [
        banner(test),
        Facts(facts),
        points_table(test),
        *points_details(test),
        Findings(test.findings),
        Steps(test.steps),
    ]


def summary_table(tests: Sequence[ProctorTest]) -> Table:
    display = tests[0]._display
    labs = [test.lab or Peak(None, None) for test in tests]
    compaction = next((test.window.compaction_pct for test in tests if test.window), 0)
    at = next((test.at.w_pct for test in tests if test.at), 0)
    corrected = [test.corrected or Peak(None, None) for test in tests]
    return table_of(
        [
            text_column("Test", (test.id for test in tests)),
            text_column("Status", (marked(test.status, is_assumed(test.findings)) for test in tests)),
            number_column("MDD", "density", [test.mdd_kg_m3 for test in tests], display),
            number_column("OMC", "pct", [test.omc_pct for test in tests], display),
            number_column("Next w", "pct", [test.next_w_pct for test in tests], display),
            number_column("Corr. MDD", "density", [peak.mdd_kg_m3 for peak in corrected], display),
            number_column("Corr. OMC", "pct", [peak.omc_pct for peak in corrected], display),
            number_column("Lab MDD", "density", [peak.mdd_kg_m3 for peak in labs], display),
            number_column("Lab OMC", "pct", [peak.omc_pct for peak in labs], display),
            number_column(
                "Fits ±", "density", [test.spread.mdd_kg_m3 / 2 if test.spread else None for test in tests], display
            ),
            number_column(
                f"{compaction:g} % from",
                "pct",
                [test.window.w_min_pct if test.window else None for test in tests],
                display,
            ),
            number_column("to", "pct", [test.window.w_max_pct if test.window else None for test in tests], display),
            number_column(
                f"Dry at {at:g} %",
                "density",
                [test.at.dry_density_kg_m3 if test.at else None for test in tests],
                display,
            ),
        ]
    )


def proctor_blocks(result: ProctorResult) -> list[Block]:
    tests = result.tests
    blocks: list[Block] = []
    if len(tests) > 1:
        answered = sum(test.status == "ok" for test in tests)
        hint = by_face(command="; --test NAME shows one in full", form="") if len(tests) > MOST_IN_FULL else ""
        blocks += [Heading(f"{answered:,} of {len(tests):,} tests have a result{hint}"), summary_table(tests)]
    if len(tests) <= MOST_IN_FULL or any(test.steps for test in tests):
        for test in tests:
            blocks += [Heading(f"Test {test.id}"), *curve_blocks(test)]
    else:
        # A doubt about the sheet is on each of its tests, and is shown once.
        counts = Counter(finding for test in tests for finding in test.findings)
        shared = {f: None for f, count in counts.items() if count > 1 and (f.place or count == len(tests))}
        own = [
            replace(finding, place=f"Test {test.id}" + (f", {finding.place}" if finding.place else ""))
            for test in tests
            for finding in test.findings
            if finding not in shared
        ]
        blocks += [Heading("Findings"), Findings([*shared, *own])] if shared or own else []
    return [*blocks, Findings(result.findings)]
