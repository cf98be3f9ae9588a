"""What a log states about each of its own tests: its compaction, its verdict and its limits."""

import re
from collections.abc import Sequence
from typing import TypeGuard

from soilcompact.core.errors import quoted
from soilcompact.core.findings import Finding
from soilcompact.field.declared_retests import may_be_a_retest, number_in
from soilcompact.field.readings import FieldReading, Stated, StatedVerdict, WaterLimit
from soilcompact.field.reference import References
from soilcompact.field.stated import with_limits_of
from soilcompact.readers.evidence.verdicts import (
    air_voids_limit,
    required_percentages,
    saturation_limit,
    verdict_in,
    verdict_in_remark,
    water_clause,
    water_limit,
    water_window,
    worst_of,
)
from soilcompact.readers.files.cells import is_missing, is_yes
from soilcompact.readers.form.guess import LIMITS
from soilcompact.readers.form.mends import Mend
from soilcompact.readers.records.columns import Columns
from soilcompact.readers.records.hilf import stated_variations_pct

STATEMENTS = (*LIMITS, "result", "status", "remarks", "lot_result")
ABOUT_THE_LOT = re.compile(r"(?i)\W*(?:(?:notes?|remarks?|nb|this|the)\W+)*lot\b")
ASKS_IF_SOUND = re.compile(r"(?i)(?<!not )\b(ok|pass(es|ed)?|valid|acceptable|satisfactory|in tolerance)\W*(y/n\W*)?$")
BELOW = re.compile(r"(?i)\s*(<|below|under|low\b)")
TESTS_NAMED = re.compile(r"(?i)\btests? ((?:no\.? ?|#)?[\w-]*\d[\w-]*(?:(?:,| and| &) [\w-]*\d[\w-]*)*)")


def _verdict(texts: dict[str, tuple[str, ...]], columns: Columns) -> StatedVerdict | None:
    """The worst that the log says. A letter among its results or remarks may be explained in a legend."""
    verdicts = {verdict_in(columns.legend(text) or text) for text in texts["result"]}
    verdicts |= {verdict_in(status) for status in texts["status"] if len(status) > 3}
    verdicts |= {verdict_in(columns.legend(code)) for code in texts["remarks"] if len(code) < 3}
    verdicts |= set(map(verdict_in_remark, texts["status"]))
    verdicts |= {verdict_in_remark(text) for text in texts["remarks"] if not TESTS_NAMED.search(text)}
    return worst_of(verdicts)


def _limits(texts: dict[str, tuple[str, ...]]) -> Stated:
    """Of several requirements the strictest counts. One text that lists several counts for its lowest."""
    required = texts["required_compaction"]
    least = max((min(found) for text in required if (found := required_percentages(text))), default=None)
    low: WaterLimit | None = None
    high: WaterLimit | None = None
    for text in (*filter(None, map(water_clause, required)), *texts["moisture_limits"]):
        low, high = (new or old for new, old in zip(water_window(text), (low, high), strict=True))
    low = next(filter(None, (water_limit(text, is_low=True) for text in texts["moisture_low"])), low)
    high = next(filter(None, (water_limit(text, is_low=False) for text in texts["moisture_high"])), high)
    return Stated(
        required_pct=least,
        water_low=low,
        water_high=high,
        max_air_voids_pct=min(filter(None, map(air_voids_limit, texts["max_air_voids"])), default=None),
        min_saturation_pct=max(filter(None, map(saturation_limit, texts["max_air_voids"])), default=None),
    )


def _stated(texts: dict[str, tuple[str, ...]], columns: Columns) -> Stated:
    is_lot_rejected = "fail" in map(verdict_in, texts["lot_result"])
    return _limits(texts)._replace(verdict=_verdict(texts, columns), is_lot_rejected=is_lot_rejected or None)


def unread_limits(columns: Columns) -> list[Finding]:
    """Limits that are not understood, or that a spreadsheet has turned into a date, must not pass for none."""
    findings = []
    for text in sorted({text for texts in columns.repeats("moisture_limits") for text in texts}):
        label = columns.labels["moisture_limits"]
        is_date = re.match(r"\d{4}-\d\d-\d\d", text)
        if not is_date and (any(water_window(text)) or not re.search(r"\d", text)):
            continue
        message = (
            f'{quoted(text)} under {quoted(label)} gives no limits. Write them as "10 to 14", or as "-2 to +2" from '
            f"the optimum, or {Mend(label).order}."
        )
        # A target is something to aim at, and need not have limits.
        if re.search(r"(?i)target|design|desead|desejad|vis[eé]e|objectif", label) and not is_date:
            findings.append(Finding("cell-unused", "warning", message, columns.name))
        else:
            findings.append(Finding("unreadable-cell", "error", message, columns.name))
    return findings


def unread_results(columns: Columns) -> dict[int, Finding]:
    """A result that is not known to be a pass must not pass for none."""
    findings = {}
    for at, texts in enumerate(columns.repeats("result") if "result" in columns else ()):
        for text in texts:
            if re.search(r"[^\W\d]", text) and not is_missing(text) and not verdict_in(columns.legend(text) or text):
                label = columns.labels["result"]
                message = (
                    f"{quoted(text)} under {quoted(label)} is not known to be a pass. Write Pass or Fail, or "
                    f"{Mend(label).order}."
                )
                findings[at] = Finding("unreadable-cell", "error", message, columns.places[at])
    return findings


def _rows_named(named: str, remark: str, columns: Columns, names: Sequence[str]) -> list[int]:
    """A remark that names no test of this table is about the rows that it stands in."""
    numbers = set(map(number_in, re.findall(r"[\w-]*\d[\w-]*", named)))
    rows = [at for at, name in enumerate(names) if number_in(name) in numbers]
    return rows or [at for at, text in enumerate(columns.values("remarks")) if text == remark]


def adverse_word(label: str, text: str) -> StatedVerdict | None:
    """Return what a cell of any other column holds against its test, as a no under "Count OK?" does."""
    if ASKS_IF_SOUND.search(label) and text and not is_yes(text):
        return "fail"
    return verdict_in_remark(text)


def _said_for_a_compaction(columns: Columns) -> dict[int, StatedVerdict]:
    """Some logs write "<95" or "Fail" where a failing figure would stand."""
    verdicts: dict[int, StatedVerdict] = {}
    for series in columns.table.lines:
        if series.label != columns.labels.get("compaction"):
            continue
        for at, (cell, figure) in enumerate(zip(series.cells, columns.values("compaction"), strict=True)):
            if figure is not None or not isinstance(cell, str):
                continue
            if BELOW.match(cell):
                verdicts[at] = "fail"
            elif word := verdict_in_remark(cell):
                verdicts[at] = word
    return verdicts


def _may_be_a_word(text: str | None) -> TypeGuard[str]:
    """Figures are many, and say nothing against a test; but 0 is how a program writes no."""
    return bool(text) and (text == "0" or not str(text)[0].isdecimal())


def _said_in_notes(columns: Columns, names: Sequence[str]) -> tuple[dict[int, StatedVerdict], bool]:
    """Return what names, other columns and notes hold against each test, and whether a note rejects the lot."""
    verdicts = {at: word for at, name in enumerate(names) if len(name) > 5 and (word := verdict_in_remark(name))}
    for label, texts in columns.unused.items():
        adverse = {text: adverse_word(label, text) for text in set(texts) if _may_be_a_word(text)}
        if any(adverse.values()) and label not in columns.ignored:
            verdicts |= {at: word for at, text in enumerate(texts) if text and (word := adverse.get(text))}
    verdicts |= _said_for_a_compaction(columns)
    notes = columns.table.notes.values()
    for text in sorted({*notes, *filter(None, columns.values("remarks"))}):
        if (word := verdict_in_remark(text)) and (match := TESTS_NAMED.search(text)):
            verdicts |= dict.fromkeys(_rows_named(match[1], text, columns, names), word)
    return verdicts, any(ABOUT_THE_LOT.match(note) and verdict_in_remark(note) for note in notes)


def with_limits_of_curves(readings: list[FieldReading], references: References) -> list[FieldReading]:
    """A register may give each curve its limits, which then hold for the tests that are judged against it."""
    limits = {}
    for reference in references.curves.values():
        texts = reference.curve.details if reference.curve else {}
        if texts.keys() & set(LIMITS):
            limits[reference.name] = _limits({name: (texts[name],) if name in texts else () for name in LIMITS})
    if not limits:
        return readings
    limited = []
    for reading in readings:
        # A retest that names no curve takes its limits from the test that it repeats.
        has_a_choice = reading.retest_of or (len(references.curves) > 1 and may_be_a_retest(reading))
        picked = None if has_a_choice and not reading.proctor else references.pick(reading)
        own = limits.get(picked.name) if picked else None
        limited.append(reading._replace(stated=with_limits_of(reading.stated, own)))
    return limited


def statements(columns: Columns, names: Sequence[str], required_efforts: Sequence[str | None]) -> list[Stated | None]:
    has_columns = any(name in columns for name in (*STATEMENTS, "compaction", "required_density"))
    noted, is_lot_rejected = _said_in_notes(columns, names)
    variations = stated_variations_pct(columns)
    if not (has_columns or columns.marks or noted or is_lot_rejected or any(required_efforts) or any(variations)):
        return [None] * len(columns.places)
    texts = list(zip(*map(columns.repeats, STATEMENTS), strict=True))
    parsed = {row: _stated(dict(zip(STATEMENTS, row, strict=True)), columns) for row in set(texts)}
    found: list[Stated | None] = []
    shares, densities = columns.values("compaction"), columns.values("required_density")
    for at, row in enumerate(texts):
        compaction = round(shares[at] * 100, 9) if shares[at] else None
        stated = parsed[row]._replace(
            compaction_pct=compaction,
            required_density=densities[at],
            required_effort=required_efforts[at],
            variation_pct=variations[at],
        )
        if at in columns.marks or at in noted:
            marked = verdict_in(columns.legend(columns.marks[at])) if at in columns.marks else None
            stated = stated._replace(verdict=worst_of([stated.verdict, marked, noted.get(at)]))
        if is_lot_rejected:
            stated = stated._replace(is_lot_rejected=True)
        found.append(stated if any(stated) else None)
    return found


def legends(columns: Columns) -> dict[int, tuple[str, str]]:
    """A detail for each record that has a marked figure."""
    return {at: ("Marked", f"{mark} {columns.legend(mark)}".strip()) for at, mark in columns.marks.items()}
