"""The effort that a log says its maximum was found with, and the one that it requires, wherever it says so."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from soilcompact.lab.efforts import effort_in
from soilcompact.readers.records.columns import Columns
from soilcompact.readers.series.words import words_of

OF_THE_MAXIMUM = ("mdd", "corrected_mdd", "omc", "proctor", "compaction", "converted_density")
TEXTS = ("effort", "standard", "proctor", "method", "soil", "remarks", "required_compaction")
LIGHTEST_FIRST = ("standard", "vibrating", "modified")


def _texts(table: Columns) -> Iterator[tuple[str, Sequence[str | None]]]:
    """Yield each label with its text for every record. A note or a label has one text for all."""
    rows = defaultdict(list)
    for (row, _), text in sorted(table.table.notes.items()):
        rows[row].append(text)
    for cells in (*rows.values(), [table.table.title]):
        yield from (("", [text]) for text in (*cells, *map(" ".join, pairwise(cells))))
    for name in OF_THE_MAXIMUM:
        yield "", [table.labels.get(name)]
    for name in TEXTS:
        if name in table:
            label = table.labels.get(name, name)
            # Under these labels a bare "Standard" is an effort.
            yield f"{label} effort" if name in ("effort", "standard") else label, table.values(name)
    yield from table.unused.items()
    for series in table.table.series:
        if series.is_single and series.label not in table.unused:
            yield series.label, [str(cell) for cell in series.cells]


def _is_a_requirement(text: str) -> bool:
    return bool(words_of(text).ideas & {"required", "min"} or re.search(r"\b(9\d|10\d) ?%", text))


def efforts_of(table: Columns) -> tuple[list[str | None], list[str | None]]:
    """Return for each record the lightest effort that is named for its maximum, and the heaviest that is required."""
    count = len(table.places)
    made: list[str | None] = [None] * count
    required: list[str | None] = [None] * count
    for label, texts in _texts(table):
        if label.removesuffix(" effort") in table.ignored:
            continue
        named = {text: effort_in(f"{label} {text}") or effort_in(text) for text in set(texts) if text}
        if not any(named.values()):
            continue
        for at, text in enumerate(texts if len(texts) == count else [texts[0]] * count):
            effort = named.get(text or "")
            if not effort:
                continue
            if _is_a_requirement(f"{label} {text}"):
                required[at] = max(effort, required[at] or effort, key=LIGHTEST_FIRST.index)
            else:
                made[at] = min(effort, made[at] or effort, key=LIGHTEST_FIRST.index)
    # A log that requires a share of one maximum is taken to have used that maximum.
    return [own or needed for own, needed in zip(made, required, strict=True)], required
