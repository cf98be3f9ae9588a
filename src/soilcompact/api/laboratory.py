"""Compaction curves."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from soilcompact.api.arguments import (
    Data,
    FilePath,
    collector_paused,
    lines_asked,
    progress,
    read_options,
    sources_of,
    standard_of,
)
from soilcompact.api.choices import CurveChart, DecimalMark, Fit, Units
from soilcompact.api.described import described
from soilcompact.core.errors import InputError, quoted, unknown_name
from soilcompact.core.given import Given
from soilcompact.core.quantities import Quantity
from soilcompact.core.wording import argument, by_face
from soilcompact.lab.curve import DEFAULT_FIT, peaks_of_arrays
from soilcompact.lab.kernel import Floats
from soilcompact.lab.other_readings import with_other_answers
from soilcompact.lab.proctor import Questions, reduce_tests
from soilcompact.lab.readings import LabTest
from soilcompact.lab.standards import Standard, standard_ids, standard_named
from soilcompact.readers.lab_files import ProctorResult, read_lab_tests
from soilcompact.readers.options import ReadOptions
from soilcompact.reports.catalogue_view import Standards


def _selected(tests: list[LabTest], names: list[str]) -> list[LabTest]:
    for name in names:
        if not any(test.id == name for test in tests):
            raise unknown_name("test", name, [test.id for test in tests], argument("test"))
    return [test for test in tests if not names or test.id in names]


def _with_exclusions(tests: list[LabTest], given: Given) -> list[LabTest]:
    for entry in given.texts("exclude"):
        name, _, numbers = entry.rpartition(":")
        if not name and len(tests) > 1:
            point = f'"{tests[0].id}:{numbers}"'
            example = by_face(command=f"--exclude {point}", form=point)
            raise InputError(f"{argument('exclude')}: there are several tests. Name one, as in {example}.")
        at = tests.index(_selected(tests, [name])[0]) if name else 0
        specimens = list(tests[at].specimens)
        for number in numbers.split(","):
            if not number.strip().isdecimal() or len(number) > 9 or not 1 <= int(number) <= len(specimens):
                raise InputError(
                    f"{argument('exclude')} needs a point's number from 1 to {len(specimens)}, not {quoted(number)}."
                )
            specimens[int(number) - 1] = specimens[int(number) - 1]._replace(
                exclude=given.text("reason") or "no reason given"
            )
        tests[at] = replace(tests[at], specimens=tuple(specimens))
    return tests


def _warn_of_unused(tests: list[LabTest], given: Given) -> None:
    """The user thinks that an argument counts, so one that changes nothing is told."""
    lacks: dict[str, tuple[str, Callable[[LabTest], object]]] = {
        "mould_mass": ("a column of the mould with its soil", lambda t: any(s.mould_wet_soil for s in t.specimens)),
        "oversize_gs": (argument("oversize"), lambda t: t.oversize is not None),
        "oversize_water_content": (argument("oversize"), lambda t: t.oversize is not None),
        "gs_assumed": (argument("gs"), lambda t: t.gs),
        "reason": (f"{argument('exclude')} or {argument('mdd')}", lambda t: "exclude" in given or "mdd" in given),
    }
    for name, (needed, is_used) in lacks.items():
        if name in given and not any(map(is_used, tests)):
            given.work.find("value-unused", "warning", f"{argument(name)} changes nothing without {needed}.")


def with_arguments(tests: list[LabTest], given: Given) -> list[LabTest]:
    """An argument wins over what the sheet says, under every reading of it."""
    tests = _overridden(_selected(tests, given.texts("test")), given)
    _warn_of_unused(tests, given)
    return tests


def _others_overridden(test: LabTest, before: LabTest, given: Given) -> LabTest:
    others = []
    for other in before.other_readings:
        if other.changes:
            changed = _overridden([replace(before, **dict(other.changes), other_readings=())], given, exclude=False)[0]
            other = other._replace(changes=tuple((name, getattr(changed, name)) for name, _ in other.changes))
        others.append(other)
    return replace(test, other_readings=tuple(others)) if others else test


def _overridden(originals: list[LabTest], given: Given, exclude: bool = True) -> list[LabTest]:
    tests = _with_exclusions(list(originals), given) if exclude else originals
    changes: dict[str, Any] = {
        name: given.get(name) for name in ("gs", "oversize", "oversize_gs", "oversize_water_content", "water_density")
    }
    changes |= {
        "standard": standard_of(given),
        "fit": given.choice("fit"),
        "free_draining": "free_draining" in given or None,
    }
    changes["gs_assumed"] = "gs_assumed" in given if "gs" in given or "gs_assumed" in given else None
    if "mdd" in given or "omc" in given:
        given.need("mdd", "omc", why="to state the peak")
        if len(tests) > 1:
            raise InputError(
                f"{argument('mdd')} and {argument('omc')} state the peak of one test, and there are several. "
                f"Pick one with {argument('test')}."
            )
        changes |= {"stated_mdd": given["mdd"], "stated_omc": given["omc"], "reason": given.text("reason")}
    changes = {name: value for name, value in changes.items() if value is not None}
    mould = {field: given[name] for field, name in (("mould", "mould_mass"), ("mould_volume",) * 2) if name in given}
    if mould:
        tests = [replace(test, specimens=tuple(one._replace(**mould) for one in test.specimens)) for test in tests]  # type: ignore[arg-type]
    tests = [replace(test, **changes) for test in tests] if changes else tests
    return [_others_overridden(test, before, given) for test, before in zip(tests, originals, strict=True)]


@described
def proctor(
    *data: Data,
    standard: FilePath | Standard | None = None,
    gs: Quantity | None = None,
    gs_assumed: bool = False,
    mould_volume: Quantity | None = None,
    mould_mass: Quantity | None = None,
    fit: Fit | None = None,
    free_draining: bool = False,
    oversize: Quantity | None = None,
    oversize_gs: Quantity | None = None,
    oversize_water_content: Quantity | None = None,
    compaction: Quantity | None = None,
    at: Quantity | None = None,
    saturation_lines: str | Sequence[float] = (),
    air_void_lines: str | Sequence[float] = (),
    chart: CurveChart | None = None,
    test: str | Sequence[str] = (),
    exclude: int | str | Sequence[int | str] = (),
    mdd: Quantity | None = None,
    omc: Quantity | None = None,
    reason: str | None = None,
    column: str | Sequence[str] = (),
    form: FilePath | Sequence[FilePath] = (),
    sheet: str | int | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    units: Units | None = None,
    water_density: Quantity | None = None,
    explain: bool = False,
) -> ProctorResult:
    """Reduce laboratory sheets or AGS files to checked compaction curves.

    `mdd` with `omc` states the peak by judgement.

    >>> readings = {"water content (%)": [8, 10, 12, 14, 16], "dry density (Mg/m3)": [1.7, 1.8, 1.85, 1.8, 1.7]}
    >>> curve = proctor(readings, gs=2.7).tests[0]
    >>> curve.status, round(curve.mdd_kg_m3), round(curve.omc_pct, 1)
    ('ok', 1850, 12.0)
    """
    given = Given(locals(), "proctor")
    chosen = given.choice("chart")
    return replace(curves_from(data, given, read_options(given, "lab")), _chart=chosen)


def curves_from(data: Iterable[Data], given: Given, options: ReadOptions) -> ProctorResult:
    lines = lines_asked(given)
    asked = Questions(given.get("compaction"), given.get("at"), given.choice("units"), "explain" in given)
    with collector_paused():
        tests, inputs = read_lab_tests(sources_of(data), options)
        results = list(map(with_other_answers, reduce_tests(with_arguments(tests, given), asked, progress.get())))
    if any(lines) and not any(result.gs for result in results):
        given.work.find("missing-reading", "warning", f"Saturation and air-void lines need Gs. Give {argument('gs')}.")
    findings = tuple(given.work.findings)
    return ProctorResult(tests=tuple(results), inputs=inputs, findings=findings, _lines=lines if any(lines) else None)


def curves_in(value: Any, given: Given) -> ProctorResult:
    """Curves, or a register of their maxima. The corrections that are meant for a log are passed over."""
    if isinstance(value, ProctorResult):
        return value
    names = ("gs", "units", "water_density", "decimal", "encoding", "column", "form")
    shared = Given({name: given.raw[name] for name in names if name in given})
    return curves_from([value], shared, read_options(shared, "lab", "field", "maxima"))


@dataclass(frozen=True, slots=True)
class Peaks:
    """One entry a curve. A curve with no peak is masked in both arrays, and False in `has_peak`."""

    mdd_kg_m3: "np.ma.MaskedArray[Any, np.dtype[np.float64]]"
    omc_pct: "np.ma.MaskedArray[Any, np.dtype[np.float64]]"
    has_peak: np.ndarray[Any, np.dtype[np.bool_]]


@described
def fit_peaks(w_pct: ArrayLike, dry_density_kg_m3: ArrayLike, *, fit: Fit | None = None) -> Peaks:
    """The peaks of many curves at once, without the checks. Both arrays have one row a curve.

    >>> fit_peaks([[10, 12, 14], [10, 12, 14]], [[1800, 1850, 1800], [1700, 1750, 1800]]).omc_pct.round(6).tolist()
    [12.0, None]
    """
    chosen = Given({"fit": fit}).choice("fit") or DEFAULT_FIT
    try:
        w: Floats = np.atleast_2d(np.asarray(w_pct, dtype=float))
        dry: Floats = np.atleast_2d(np.asarray(dry_density_kg_m3, dtype=float))
    except (TypeError, ValueError):
        w = dry = np.empty(0)
    if w.ndim != 2 or w.shape != dry.shape or w.shape[1] < 3 or not np.isfinite(w + dry).all():
        raise InputError(
            "fit_peaks needs two arrays of numbers of one shape: a row a curve, three or more points long."
        )
    if dry.size and (w.min() < 0 or dry.min() < 100):
        raise InputError("fit_peaks needs water contents in percent and dry densities in kg/m³. Check the units.")
    omc, mdd = peaks_of_arrays(w / 100, dry, chosen)
    return Peaks(np.ma.masked_invalid(mdd), np.ma.masked_invalid(omc * 100), ~np.isnan(mdd))


@described
def standards(standard: FilePath | None = None) -> Standards:
    """List the laboratory methods, or show one.

    >>> standards("is-light").standards[0].blows
    25
    """
    one = standard_of(Given(locals()))
    return Standards((one,) if one else tuple(map(standard_named, standard_ids())))
