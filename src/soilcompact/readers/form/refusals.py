"""Why no table could be read, and which corrections would mend it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from soilcompact.core.errors import listed, quoted
from soilcompact.core.wording import by_face
from soilcompact.readers.evidence.claims import UNLABELLED, Claim
from soilcompact.readers.evidence.figures import first_cells
from soilcompact.readers.evidence.kinds import Kind
from soilcompact.readers.evidence.labels import Certainty, proposals_for_text
from soilcompact.readers.files.faults import where_blank_sheets_are
from soilcompact.readers.files.grid import Grid, text_of
from soilcompact.readers.form.choose import choose, is_impossible
from soilcompact.readers.form.doubts import mend_of
from soilcompact.readers.form.guess import Guess
from soilcompact.readers.form.mends import Mend, proposing, together
from soilcompact.readers.series.panels import has_numbers

PLAIN_READINGS = ("water_content", "dry_density", "bulk_density", "water_added")
MAX_HINTS = 3
# The support that a series is lent, to see whether it would give a result.
HINTED = 0.5


def named_in(guess: Guess) -> set[str]:
    proposals = [one for series in guess.table.lines for one in guess.maker.labels[series][:1]]
    return {proposal.quantity.name for proposal in proposals}


def _correction(guess: Guess, claim: Claim) -> Mend:
    unit = f" [{claim.unit.symbol}]" if claim.unit else ""
    return mend_of(guess, claim.series[0], claim.quantity.label + unit)


def _hints(guess: Guess) -> list[tuple[Mend, ...]]:
    """The corrections that would give a physically possible sheet, were the sizes of the figures all to go by."""
    claims = []
    for claim in guess.claims:
        is_unnamed = claim.series and not claim.series[0].is_single and claim.support > 3 * UNLABELLED
        if is_unnamed and not claim.certainty and claim.quantity.name in PLAIN_READINGS:
            claim = replace(claim, certainty=Certainty.POSSIBLE, support=HINTED)
        claims.append(claim)
    possible = [one for one in choose(claims, guess.table, guess.kind, guess.named) if not is_impossible(one.audit)]
    hints = []
    for reading in possible:
        guessed = [claim for claim in reading.claims.values() if claim.support == HINTED]
        if 0 < len(guessed) <= len(guess.kind.lacking(named_in(guess))):
            hints.append(tuple(_correction(guess, claim) for claim in guessed))
    return list(dict.fromkeys(hints))[:MAX_HINTS]


def _how_to_name_a_column(hints: Sequence[Sequence[Mend]]) -> str:
    ways = listed(map(together, hints), "or") or Mend("HEADER", "name [unit]").way
    return by_face(
        command=f"Say what a column is with {ways}.",
        form="Say what each column or row holds, in its header or by clicking it in the import's preview.",
    )


def _is_blank_form(grid: Grid, kind: Kind) -> bool:
    labels = [text_of(cell) for row in grid.rows[:60] for cell in row[:60] if isinstance(cell, str)]
    return not kind.lacking({one.quantity.name for label in labels for one in proposals_for_text(label, kind)[:1]})


def why_unreadable(name: str, grids: Sequence[Grid], likeliest: Guess | None, kind: Kind) -> str:
    if not any(text_of(cell) for grid in grids for row in grid.rows for cell in row):
        return f"{name} is empty. {where_blank_sheets_are()}"
    lines = [line for line in likeliest.table.lines if first_cells(line)] if likeliest else []
    filled = {one.quantity.name for line in lines for one in likeliest.maker.labels[line][:1]} if likeliest else set()
    blank = next((grid for grid in grids if _is_blank_form(grid, kind)), None)
    if blank and not filled & (kind.densities | {"water_content", "tin_wet_soil"}):
        return f"{blank.name} has its headers but is empty of readings. Fill in the rows below them."
    if not likeliest or not any(line.parts for line in lines):
        return f"{name} has no header. Add a first row that names each column, such as {quoted(kind.example)}."
    if kind.lacking(filled) and not kind.lacking(named_in(likeliest)):
        named = [line for line in likeliest.table.lines if likeliest.maker.labels[line]]
        empty = [quoted(line.label) for line in named if line not in lines]
        return f"{likeliest.table.grid.name} has no readings under {listed(empty, 'or')}. Fill them in."
    if blank and kind.lacking(filled):
        return (
            f"{blank.name}: the water contents and the densities are not in one table, and their records do not match. "
            "Put each point's readings on one row, or number the points alike in both tables."
        )
    lacking = kind.lacking(filled) or list(kind.wanted)
    unknown = [line.label for line in lines if has_numbers(line) and not likeliest.maker.labels[line]]
    seen = f" Not understood: {listed(map(quoted, unknown), most=8)}." if unknown else ""
    needs = f"a sheet of {kind.about} needs a column for {', and one for '.join(lacking)}"
    hints = _hints(likeliest)
    message = f"{likeliest.table.grid.name}: {needs}.{seen} {_how_to_name_a_column(hints)}"
    return proposing(message, *chain.from_iterable(hints))
