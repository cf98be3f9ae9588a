"""The other readings of a table that are still open, once the best has been chosen."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from soilcompact.core.errors import listed, quoted
from soilcompact.core.findings import Finding, Severity
from soilcompact.core.units import unit_named
from soilcompact.core.wording import by_face
from soilcompact.lab.oversize import APPLIES_ABOVE
from soilcompact.readers.evidence.arithmetic import Audit, work_through
from soilcompact.readers.evidence.claims import PINNED, Claim
from soilcompact.readers.evidence.kinds import Kind
from soilcompact.readers.evidence.labels import Certainty
from soilcompact.readers.evidence.rules import Values
from soilcompact.readers.evidence.verdicts import holds_requirements
from soilcompact.readers.files.cells import rough_value
from soilcompact.readers.files.grid import text_of
from soilcompact.readers.form.choose import Reading
from soilcompact.readers.form.form import Entry, Form, cells_of
from soilcompact.readers.form.guess import Guess
from soilcompact.readers.form.mends import Mend, by_means_of, proposing, together
from soilcompact.readers.series.series import Series
from soilcompact.readers.series.words import ideas_of, is_about_something_else

# A reading that is less than this many points behind the best is still open.
MIN_LEAD = 0.9
MAX_OTHER_READINGS = 3
SHARES = ("water_content", "oven_water_content", "omc", "oversize")
EASILY_MISSED = {"dry_density", "gs", "mould_volume", "mdd", "omc", "moisture_offset"}
EASILY_MISSED |= {"oversize_gs", "oversize_water_content"}


@dataclass(frozen=True, slots=True)
class Doubt:
    """`choice` says what was assumed and how to settle it. `other` is the other reading, where one can be made."""

    choice: str
    other: Form | None
    series: tuple[Series, ...] = ()
    # It counts only where it would change a verdict.
    is_minor: bool = False
    # In place of another form: values that the records would have, by quantity. None leaves a record as it is.
    supposed: Mapping[str, Sequence[Any]] = field(default_factory=dict)


def _outcome(audit: Audit, name: str) -> Values | None:
    if name == "oven_water_content":
        return audit.values.get(name, audit.values.get("water_content"))
    values = audit.values.get(name)
    if name == "oversize" and values is not None and not (values > APPLIES_ABOVE).any():
        return None
    return values


def _are_same(name: str, ours: Values | None, theirs: Values | None) -> bool:
    if ours is None or theirs is None:
        # A maximum and an optimum may come from elsewhere, and their lack is then no other reading.
        return ours is theirs or name in ("mdd", "omc")
    is_a_share = np.nanmax(ours, initial=0) < 1
    margin = 0.001 if is_a_share else 0.003 * ours
    with np.errstate(invalid="ignore"):
        return not (np.abs(ours - theirs) > margin).any()


def _differences(one: Audit, other: Audit, kind: Kind) -> list[str]:
    """The quantities of the result on which two readings disagree."""
    names = [*kind.outcome, "omc"]
    if "dry_density" in one.values and "wet_soil" in names:
        names.remove("wet_soil")
    return [name for name in names if not _are_same(name, _outcome(one, name), _outcome(other, name))]


def _handle(guess: Guess, series: Series) -> str:
    """What a correction should call a series."""
    is_unique = sum(one.label == series.label for one in guess.table.series) == 1
    return series.label if is_unique and len(series.label) < 70 else cells_of(series)


def mend_of(guess: Guess, series: Series, meaning: str = "ignore") -> Mend:
    return Mend(_handle(guess, series), meaning)


def _to_be_settled(question: str, one: Mend, other: Mend) -> str:
    return proposing(question, one, other, how_to_settle=f"Settle it {by_means_of(one.way, other.way)}.")


def asking_for_oversize(cause: str, mend: Mend) -> str:
    # An import has no field for the oversize.
    advice = by_face(command=f"Give --oversize, or {mend.way}.", form=f'Add a column "oversize (%)", or {mend.order}.')
    return proposing(f"{cause} {advice}", mend)


def _meanings(claims: Mapping[str, Claim]) -> dict[Series, str]:
    return {series: claim.quantity.label for claim in claims.values() for series in claim.series[:1]}


def _has_as_good_a_label(rival: Reading, best: Reading) -> bool:
    """Whether it differs only by another line that is named outright, where no arithmetic chose between them."""
    if rival.claims.keys() != best.claims.keys():
        return False
    swapped = [claim for name, claim in rival.claims.items() if claim.series != best.claims[name].series]
    if len(swapped) != 1 or best.is_proved(swapped[0].quantity.name):
        return False
    claim = swapped[0]
    is_free = all(set(claim.series).isdisjoint(other.series) for other in best.claims.values())
    return is_free and claim.certainty is Certainty.OUTRIGHT and best.claims[claim.quantity.name].support < PINNED


def _only_drops_repeats(rival: Reading, best: Reading) -> bool:
    """Lines such as "Density 1" and "Density 2" are both readings, and neither is the other's rival."""
    for name, claim in best.claims.items():
        theirs = set(rival.claims[name].series) if name in rival.claims else set()
        is_numbered = claim.certainty is Certainty.OUTRIGHT and len({one.label for one in claim.series}) > 1
        if theirs != set(claim.series) and not (is_numbered and theirs and theirs < set(claim.series)):
            return False
    return any(len(rival.claims[name].series) < len(claim.series) for name, claim in best.claims.items())


def _rival_readings(guess: Guess) -> Iterator[Doubt]:
    best, seen = guess.best, [guess.best.audit]
    for rival in guess.readings[1:]:
        is_open = rival.score >= best.score - MIN_LEAD or _has_as_good_a_label(rival, best)
        if not is_open or _only_drops_repeats(rival, best) or len(seen) > MAX_OTHER_READINGS:
            continue
        if not all(_differences(audit, rival.audit, guess.kind) for audit in seen):
            continue
        seen.append(rival.audit)
        ours, theirs = _meanings(best.claims), _meanings(rival.claims)
        changed = [series for series in ours | theirs if ours.get(series) != theirs.get(series)] or list(ours)[:1]
        first, other = changed[0], next((series for series in changed if series in theirs), changed[0])
        taken = f"was read as {ours[first]}" if first in ours else "is not used"
        subject = "it" if other is first else quoted(_handle(guess, other))
        choice = _to_be_settled(
            f"{quoted(_handle(guess, first))} {taken}, but {subject} may be the {theirs.get(other, 'wrong line')}.",
            mend_of(guess, first, ours.get(first, "ignore")),
            mend_of(guess, other, theirs.get(other, "ignore")),
        )
        is_minor = _differences(best.audit, rival.audit, guess.kind) == ["omc"] and guess.kind.name == "field"
        yield Doubt(choice, guess.form(rival.claims), tuple(changed), is_minor)


def _conflicts(guess: Guess) -> Iterator[Doubt]:
    """The most basic readings are used, and the sheet's own figure is the other reading."""
    claims, audit = guess.best.claims, guess.best.audit
    for name, sources in audit.conflicts.items():
        dropped = sources
        if claims[name].quantity.check:
            dropped = frozenset()
        elif name != "water_content":
            dropped = sources - audit.sources.get("water_content", frozenset())
        rest = {key: claim for key, claim in claims.items() if key not in dropped}
        if name != "compaction" and not _differences(audit, work_through(rest, guess.kind), guess.kind):
            continue
        stated = claims[name].series[0]
        terms = listed((quoted(claims[key].series[0].label) for key in claims if key in sources), most=4)
        mend = mend_of(guess, stated)
        choice = (
            f"{quoted(stated.label)} does not follow from {terms}, which are used. Correct the sheet, or leave out "
            f"what is wrong, as {by_means_of(mend.way)}."
        )
        is_settled = all(claims[key].series[0] in guess.pinned for key in (name, *sources) if key in claims)
        yield Doubt(proposing(choice, mend), guess.form(rest), (stated,), is_minor=is_settled)


def _unsure_labels(guess: Guess) -> Iterator[Doubt]:
    for name, claim in guess.best.claims.items():
        series, label = claim.series[0], claim.quantity.label
        if claim.certainty is Certainty.LOOSE and not guess.best.is_proved(name):
            cause = f"has unknown words, and was read as {label}"
        elif claim.certainty is None and is_about_something_else(series.label) and name in guess.kind.outcome:
            cause = f"was read as {label} against its label, as the arithmetic suggests"
        else:
            continue
        mend = mend_of(guess, series, label)
        choice = proposing(
            f"{quoted(series.label)} {cause}.", mend, how_to_settle=f"Confirm it {by_means_of(mend.way)}."
        )
        yield Doubt(choice, None, (series,))


def _corrected_figures(reading: Reading) -> list[str]:
    return [
        name for name in ("corrected_mdd", "fines_dry_density", "corrected_converted_density") if name in reading.claims
    ]


def _stones_of_a_curve(guess: Guess) -> Iterator[Doubt]:
    corrected = _corrected_figures(guess.best)
    if corrected and "oversize" not in guess.best.audit.values:
        series = guess.best.claims[corrected[0]].series[0]
        cause = f"{quoted(series.label)} is corrected for stones, but their share was not found, so ours is not."
        yield Doubt(asking_for_oversize(cause, mend_of(guess, series)), None, (series,))


def _stones_of_a_log(guess: Guess) -> Iterator[Doubt]:
    """Stones and a corrected maximum are used, or else the reading is in doubt."""
    claims, audit = guess.best.claims, guess.best.audit
    corrected, has_share = _corrected_figures(guess.best), "oversize" in audit.values
    if corrected and has_share and "mdd" in claims:
        rest = {name: claim for name, claim in claims.items() if name not in (*corrected, "corrected_omc")}
        series = claims[corrected[0]].series[0]
        choice = f"The log's own correction for stones, {quoted(series.label)}, is used in place of ours."
        yield Doubt(choice, guess.form(rest), (series,), is_minor=True)
    is_allowed_for = corrected or has_share or "stones" in audit.sources.get("dry_density", ())
    if "stones" in claims and not is_allowed_for and "wet_soil" in audit.values:
        series = claims["stones"].series[0]
        if (claims["stones"].values > APPLIES_ABOVE * audit.values["wet_soil"]).any():
            mend = mend_of(guess, series)
            choice = (
                f"{quoted(series.label)} is not taken out of the hole, and the maximum may be that of the fines. Add "
                f'a column "oversize (%)", of the dry mass, or {mend.order}.'
            )
            weighed = [float(mass) if mass > 0 else None for mass in claims["stones"].values]
            is_complete = len(weighed) == len(guess.table.positions)
            yield Doubt(proposing(choice, mend), None, (series,), supposed={"stones": weighed} if is_complete else {})
    proof = audit.reproduced.get("compaction")
    is_stony = "oversize" in claims and (claims["oversize"].values > APPLIES_ABOVE).any()
    if is_stony and proof and not corrected and not proof.sources & {"oversize", "stones"}:
        series = claims["oversize"].series[0]
        mend = mend_of(guess, series)
        choice = (
            f"The maximum was corrected for {quoted(series.label)}, though the log's own compaction is not. If it is "
            f"corrected already, {mend.order}."
        )
        rest = {name: claim for name, claim in claims.items() if name != "oversize"}
        yield Doubt(proposing(choice, mend), guess.form(rest), (series,), is_minor=series in guess.pinned)


def _changed(entries: Mapping[Series, Entry], series: Series, entry: Entry, kind: Kind) -> Form:
    return Form(kind.name, tuple({**entries, series: entry}.values()))


def _may_be_a_requirement(series: Series) -> bool:
    ideas = ideas_of(series.label) - {"other"}
    is_about_grading = bool(ideas & {"passing", "sieve", "line"})
    is_about_it = bool(ideas & {"compaction", "required", "max", "proctor"}) and not is_about_grading
    is_unknown_share = ideas <= {"percent", "min"} and "%" in f"{series.label}{series.cells[0]}"
    return (is_about_it or is_unknown_share) and holds_requirements(series)


def _possible_requirements(guess: Guess, entries: Mapping[Series, Entry]) -> Iterator[Doubt]:
    """An unused figure such as 98 % may be a stricter requirement."""
    required = guess.kind.quantities.get("required_compaction")
    for series, entry in entries.items():
        if required and not entry.quantity and series not in guess.maker.pins and _may_be_a_requirement(series):
            question = f"{quoted(series.label)} may be a required compaction."
            choice = _to_be_settled(question, mend_of(guess, series, required.label), mend_of(guess, series))
            other = _changed(entries, series, replace(entry, quantity=required), guess.kind)
            yield Doubt(choice, other, (series,), is_minor=True)


def _possible_fractions(guess: Guess, entries: Mapping[Series, Entry]) -> Iterator[Doubt]:
    """A figure such as 0.12 among percentages may be 12 % whose format is lost."""
    for series, entry in entries.items():
        if not entry.quantity or entry.quantity.name not in SHARES or entry.unit != unit_named("%") or guess.is_ours:
            continue
        small = [cell for cell in set(series.cells) if 0 < (rough_value(cell) or 0) < 0.9 and "%" not in str(cell)]
        if not small:
            continue
        figure = text_of(min(small, key=series.cells.index))
        choice = (
            f"{quoted(series.label)} has {figure}, which was read as {figure} % and may be a fraction. Write % after "
            "it, or correct it."
        )
        other = _changed(entries, series, replace(entry, unit=unit_named("fraction")), guess.kind)
        # On a curve such a point would be far from the rest, and would move the peak.
        is_on_a_curve = guess.kind.has_points and entry.quantity.name == "water_content"
        yield Doubt(choice, other, (series,), is_minor=not (is_on_a_curve and (rough_value(figure) or 0) < 0.4))


def labels_passed_over(guess: Guess) -> Iterator[Finding]:
    """Series that may matter, and whose labels are known but for a word or two."""
    used = {series for series, entry in guess.entries(guess.best.claims).items() if entry.quantity}
    for claim in guess.claims:
        quantity = claim.quantity
        is_missed = quantity.name in EASILY_MISSED and (quantity.varies or quantity.name not in guess.best.claims)
        if claim.certainty is not Certainty.LOOSE or not is_missed or claim.series[0] in used:
            continue
        series = claim.series[0]
        used.add(series)
        mend = mend_of(guess, series, quantity.label)
        message = f"{quoted(series.label)} is not used. If it is the {quantity.label}, {mend.order}."
        severity: Severity = "note" if quantity.varies and guess.best.audit.reproduced else "warning"
        yield Finding("column-unused", severity, message, guess.table.grid.name)


def _idle_tare(guess: Guess, entries: Mapping[Series, Entry]) -> Iterator[Doubt]:
    """A tare that no weighing uses may be that of the soil's container."""
    claims, quantities = guess.best.claims, guess.kind.quantities
    if "container" not in quantities or "wet_soil" not in claims or guess.best.is_proved("wet_soil"):
        return
    for name in claims.keys() & {"tin", "container"} - guess.best.audit.active:
        tare, soil = claims[name].series[0], claims["wet_soil"].series[0]
        if tare not in guess.pinned:
            other = {**entries, tare: replace(entries[tare], quantity=quantities["container"])}
            gross = replace(entries[soil], quantity=quantities["container_wet_soil"])
            as_tare = [mend_of(guess, soil, quantities["container_wet_soil"].label), mend_of(guess, tare, "container")]
            unused = mend_of(guess, tare)
            choice = (
                f"{quoted(tare.label)} is not taken off {quoted(soil.label)}. "
                f"Settle it {by_means_of(together(as_tare))}, or {unused.way}."
            )
            yield Doubt(proposing(choice, *as_tare, unused), _changed(other, soil, gross, guess.kind), (tare,))


def _pairing(guess: Guess) -> Iterator[Doubt]:
    if guess.table.is_paired_by_order:
        yield Doubt("The rows of two tables were paired in their order. Number the points alike in both.", None)


def doubts_about(guess: Guess) -> list[Doubt]:
    entries = guess.entries(guess.best.claims)
    stones = _stones_of_a_curve if guess.kind.has_points else _stones_of_a_log
    return [
        *_rival_readings(guess),
        *_conflicts(guess),
        *_unsure_labels(guess),
        *_pairing(guess),
        *_idle_tare(guess, entries),
        *stones(guess),
        *_possible_requirements(guess, entries),
        *_possible_fractions(guess, entries),
    ]
