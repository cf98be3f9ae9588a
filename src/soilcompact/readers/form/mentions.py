"""What a sheet mentions in passing, in a note, a remark or an unused line, and that would make a test harder to pass.

None of it is understood well enough to be used. Each is another reading, under which a test must pass too.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from soilcompact.core.errors import quoted
from soilcompact.core.units import guess_density_unit
from soilcompact.lab.oversize import APPLIES_ABOVE
from soilcompact.readers.evidence.verdicts import USUAL_REQUIREMENTS, required_percentages
from soilcompact.readers.files.cells import rough_value
from soilcompact.readers.files.grid import Cell, CellRange, text_of
from soilcompact.readers.form.doubts import Doubt, asking_for_oversize, mend_of
from soilcompact.readers.form.form import Entry, area_named
from soilcompact.readers.form.guess import Guess
from soilcompact.readers.form.mends import Mend, as_message, proposing
from soilcompact.readers.series.series import Series, Table, overlap, range_name
from soilcompact.readers.series.words import ideas_of, words_of

REQUIRED = "required_compaction"
MAX_MENTIONS = 8
FIGURE = re.compile(r"(?<![\w.,/-])\d+(?:[.,]\d+)?(?![\d/-])")
BARE_REQUIREMENT = re.compile(
    r"(?i)\b(?:req\w*|min\w*|spec\w*|needs?)\W{1,3}(9\d|10[0-3])\b|(?<![\w.,+#-])(9\d|10[0-3]) (?:req|min|spec)"
)
TELLING_FIGURE = re.compile(rf"(?i)\d[.,]\d|\d ?(%|kg|pcf|lb)|{BARE_REQUIREMENT.pattern.removeprefix('(?i)')}")
COARSE_SIEVE = re.compile(r"(?i)(?<![\d.,])(19|20|37[.,]5|9[.,]5|4[.,]75)([.,]0)? ?mm|3/[48]|¾|(no\.? ?|#|n[°º] ?)4\b")
# A maximum that is mentioned is taken seriously if it is higher than the one used, by up to this share.
MAX_DIFFERENCE = 0.3


@dataclass(frozen=True, slots=True)
class Mention:
    text: str
    area: CellRange
    # The records that it may concern. It is their own if it stands among their cells.
    records: Sequence[int]
    is_own: bool = False
    is_a_requirement: bool = False


def _notes(table: Table) -> Iterator[Mention]:
    """A note between the records concerns those below it, and any other may concern them all."""
    everything = range(len(table.positions))
    for (row, column), text in table.notes.items():
        below = [] if table.is_across else [at for at in everything if table.positions[at] > row]
        yield Mention(text, CellRange(row, column, row, column), below or everything)


def _is_telling(cell: Cell, is_a_requirement: bool) -> bool:
    if is_a_requirement:
        # The lowest of several is applied already.
        return len(required_percentages(text_of(cell))) > 1
    return isinstance(cell, str) and " " in cell and TELLING_FIGURE.search(cell) is not None


def _remarks(entries: Mapping[Series, Entry]) -> Iterator[Mention]:
    for series, entry in entries.items():
        name = entry.quantity.name if entry.quantity else None
        if name not in (None, "remarks", REQUIRED) or entry.is_ignored:
            continue
        is_a_requirement = name == REQUIRED
        if series.is_single and not is_a_requirement:
            continue
        telling = {cell for cell in set(series.cells) if _is_telling(cell, is_a_requirement)}
        records: dict[str, list[int]] = defaultdict(list)
        for at, cell in enumerate(series.cells if telling else ()):
            if cell in telling:
                records[str(cell)].append(at)
        for text, concerned in records.items():
            yield Mention(text, series.area, concerned, not series.is_single, is_a_requirement)


def _requirement_in(text: str, is_a_requirement: bool) -> float | None:
    """The highest compaction that the text may ask for."""
    found = [value for value in required_percentages(text[:300]) if value in USUAL_REQUIREMENTS]
    if is_a_requirement:
        return max(found, default=None)
    if not found:
        bare = [float(before or after) for before, after in BARE_REQUIREMENT.findall(text[:300])]
        return max(USUAL_REQUIREMENTS.intersection(bare), default=None)
    ideas = words_of(text).ideas
    return max(found) if ideas & {"required", "min"} and not ideas & {"passing", "sieve", "line"} else None


def _maximum_in(text: str, used: float) -> float | None:
    """The highest density that the text gives, where it speaks of a maximum or a curve. `used` is in kg/m3."""
    ideas = words_of(text).ideas
    if not ({"max", "density"} <= ideas or "proctor" in ideas) or ideas & {"wet", "bulk", "gs"}:
        return None
    found = []
    for figure in FIGURE.findall(text[:300]):
        value = float(figure.replace(",", "."))
        # A whole number with no unit is more likely a year, or the number of a curve or a standard.
        is_a_density = not figure.isdigit() or re.search(rf"(?i){figure} ?(kg|pcf|lb|kN)", text)
        if is_a_density and (unit := guess_density_unit(value)):
            found.append(value * unit.size)
    return max((value for value in found if 1.002 * used < value < (1 + MAX_DIFFERENCE) * used), default=None)


def _for_records(value: Any, records: Sequence[int], table: Table) -> list[Any]:
    values = [None] * len(table.positions)
    for at in records:
        values[at] = value
    return values


def _is_ignored(mention: Mention, guess: Guess) -> bool:
    areas = [area_named(entry.label, guess.table.grid.sheet) for entry in guess.hints.entries if entry.is_ignored]
    areas += [series.area for series, entry in guess.pinned.items() if entry.is_ignored]
    return any(area and overlap(area, mention.area) for area in areas)


def _mentioned(guess: Guess, entries: Mapping[Series, Entry]) -> Iterator[Doubt]:
    table = guess.table
    used = [(series, entry.quantity.name) for series, entry in entries.items() if entry.quantity]
    # What the sheet says of tests in general does not hold against what it says of each one.
    of_each_test = {name for series, name in used if not series.is_single}
    read_as_maximum = {series.area for series, name in used if name in ("mdd", "corrected_mdd")}
    values = guess.best.audit.values
    densities = values.get("corrected_mdd", values.get("mdd", values.get("dry_density", np.array([]))))
    lowest = float(min(densities[np.isfinite(densities)], default=0))
    for mention in (*_notes(table), *_remarks(entries)):
        offers: list[tuple[str, str, Any]] = []
        required = _requirement_in(mention.text, mention.is_a_requirement)
        if required and (mention.is_own or mention.is_a_requirement or REQUIRED not in of_each_test):
            offers.append((f"require {required:g} %", REQUIRED, f"{required:g}"))
        maximum = _maximum_in(mention.text, lowest)
        is_open = mention.is_own or not of_each_test & {"mdd", "proctor"}
        if maximum and is_open and mention.area not in read_as_maximum:
            offers.append(("give another maximum", "mdd", maximum))
        for words, name, value in offers:
            if not _is_ignored(mention, guess):
                mend = Mend(range_name(mention.area))
                choice = proposing(
                    f"{quoted(mention.text)} may {words}. Give each test its own in a column, or {mend.order}.", mend
                )
                yield Doubt(choice, None, is_minor=True, supposed={name: _for_records(value, mention.records, table)})


def _folded(doubts: list[Doubt]) -> list[Doubt]:
    """Each doubt costs a reading of the whole log, so many become one that supposes the strictest of them."""
    if len(doubts) <= MAX_MENTIONS:
        return doubts
    supposed = {}
    for name in {name for doubt in doubts for name in doubt.supposed}:
        columns = [doubt.supposed[name] for doubt in doubts if name in doubt.supposed]
        supposed[name] = [max(filter(None, values), key=float, default=None) for values in zip(*columns, strict=True)]
    choice = f"{len(doubts)} notes or remarks may change a maximum or a requirement. For one: {doubts[0].choice}"
    return [Doubt(proposing(choice, *as_message(doubts[0].choice).mends), None, is_minor=True, supposed=supposed)]


def _requirement_left_blank(guess: Guess, entries: Mapping[Series, Entry], stated: Sequence[str]) -> Iterator[Doubt]:
    """A test with no requirement of its own may be under the one above it, or under that of another page."""
    columns = [series.cells for series, entry in entries.items() if entry.quantity and entry.quantity.name == REQUIRED]
    above = max(stated, key=required_percentages, default=None)
    supposed: list[str | None] = []
    for cells in zip(*columns, strict=True) if columns else [()] * len(guess.table.positions):
        own = next(filter(None, map(text_of, cells)), None)
        supposed.append(None if own else above)
        above = own or above
    if any(supposed):
        choice = "Some tests have no required compaction, and that of the tests before them may hold. Fill it in."
        yield Doubt(choice, None, is_minor=True, supposed={REQUIRED: supposed})


def _stones_not_passing(guess: Guess, entries: Mapping[Series, Entry]) -> Iterator[Doubt]:
    """What does not pass a coarse sieve may be oversize, or the line may be only part of a grading."""
    if guess.best.audit.values.keys() & {"oversize", "corrected_mdd", "fines_dry_density", "stones"}:
        return
    for series, entry in entries.items():
        label = " ".join((*series.titles[:1], series.label))
        if entry.quantity or entry.is_ignored or "passing" not in ideas_of(label) or not COARSE_SIEVE.search(label):
            continue
        figures = {cell: rough_value(cell) or 0 for cell in set(series.cells)}
        shares = [1 - figures[cell] / 100 if 20 < figures[cell] <= 100 else None for cell in series.cells]
        if any(share and share > APPLIES_ABOVE for share in shares):
            cause = f"{quoted(series.label)} is not used, and what does not pass may be oversize."
            choice = asking_for_oversize(cause, mend_of(guess, series))
            yield Doubt(choice, None, (series,), is_minor=not guess.kind.has_points, supposed={"oversize": shares})


def _corrections_not_made(guess: Guess, entries: Mapping[Series, Entry]) -> Iterator[Doubt]:
    """An unused line may hold the water content as it was corrected, or a correction to the gauge's density."""
    claims = guess.best.claims
    for series, entry in entries.items():
        ideas = ideas_of(series.label) - {"content", "percent", "gauge", "field", "wet"}
        if entry.quantity or entry.is_ignored or ideas not in ({"water", "corrected"}, {"density", "offset"}):
            continue
        figures, supposed = [rough_value(cell) for cell in series.cells], {}
        if "water" in ideas:
            supposed["oven_water_content"] = [figure and figure / 100 for figure in figures]
        for name in claims.keys() & {"bulk_density", "dry_density"} if "density" in ideas else ():
            unit, values = claims[name].unit, claims[name].values
            if unit and len(values) == len(figures):
                pairs = zip(values, figures, strict=True)
                supposed[name] = [float(own + by * unit.size) if by and own > 0 else None for own, by in pairs]
        if supposed and any(figures):
            mend = mend_of(guess, series)
            choice = (
                f"{quoted(series.label)} is not used, and may be a correction that is still to be made. Correct the "
                f"readings, or {mend.order}."
            )
            yield Doubt(proposing(choice, mend), None, (series,), is_minor=True, supposed=supposed)


def _stated_requirements(guess: Guess) -> list[str]:
    """The required compactions that hold for a whole table, as they are written."""
    entries = guess.entries(guess.best.claims)
    singles = [series for series, entry in entries.items() if entry.quantity and entry.quantity.name == REQUIRED]
    return [text for series in singles if series.is_single and (text := text_of(series.cells[-1]))]


def doubts_from_mentions(guess: Guess, before: Guess | None) -> list[Doubt]:
    """`before` is the table that was read before this one, in the same file."""
    if guess.is_ours or "oversize" not in guess.kind.outcome:
        return []
    entries = guess.entries(guess.best.claims)
    doubts = list(_stones_not_passing(guess, entries))
    if REQUIRED in guess.kind.quantities:
        doubts += _requirement_left_blank(guess, entries, _stated_requirements(before) if before else [])
        doubts += _corrections_not_made(guess, entries)
        doubts += _folded(list(_mentioned(guess, entries)))
    return doubts
