"""Which of some rows of text are a table's header, and which column each cell of it names."""

from collections import defaultdict
from dataclasses import dataclass

from soilcompact.core.errors import InputError, listed, quoted
from soilcompact.formats.grid import Row, text_of
from soilcompact.formats.headers import Meaning, Recogniser, is_about_something_else

TALLEST_HEADER = 3


@dataclass(frozen=True, slots=True)
class Header:
    """`first` and `last` index the rows that were offered."""

    first: int
    last: int
    labels: list[str]
    meanings: list[Meaning | None]

    def names(self, loose: bool) -> list[str]:
        return [meaning.column.name for meaning in self.meanings if meaning and (loose or not meaning.loose)]


def _stacked(rows: list[list[str]], recognise: Recogniser) -> tuple[list[str], list[Meaning | None]]:
    """Read down each column of a header that is one or more rows tall."""
    labels: list[str] = []
    meanings: list[Meaning | None] = []
    spanning = ""
    for i in range(max(map(len, rows))):
        parts = [row[i] if i < len(row) else "" for row in rows]
        own = " ".join(part for part in parts if part)
        tried = [own]
        if len(rows) > 1:
            spanning = parts[0] or spanning
            lower = " ".join(part for part in parts[1:] if part)
            tried = [f"{own} ({lower})".replace(f" {lower} (", " (", 1)] if parts[0] and lower else []
            tried += [own, f"{spanning} {lower}"] if lower else [own]
            if not is_about_something_else(spanning if lower else "") and not recognise.is_ignored(parts[0]):
                tried.append(lower)
        found = [meaning for text in tried if text and (meaning := recognise(text))]
        meanings.append(min(found, key=lambda m: (m.loose, m.unit is None), default=None))
        labels.append(" ".join(own.split()))
    return labels, meanings


def _score(header: Header) -> tuple[int, ...]:
    strict = [meaning for meaning in header.meanings if meaning and not meaning.loose]
    numeric = [meaning for meaning in header.meanings if meaning and meaning.column.kind != "text"]
    return (
        len({meaning.column.name for meaning in numeric if not meaning.loose}),
        len({meaning.column.name for meaning in numeric}),
        sum(meaning.unit is not None for meaning in numeric),
        len(strict),
        header.first - header.last,
        header.last,
    )


def best_header(rows: list[Row], recognise: Recogniser) -> Header | None:
    texts = [[text_of(cell) for cell in row] for row in rows]
    headers = [
        Header(first, last, *_stacked(texts[first : last + 1], recognise))
        for first in range(len(rows))
        for last in range(first, min(first + TALLEST_HEADER, len(rows)))
    ]
    return max(headers, key=_score, default=None)


def choose_columns(header: Header, loose: bool, place: str) -> dict[str, list[int]]:
    """For each column's name, the position that holds it: several for repeat readings."""
    candidates = defaultdict(list)
    for i, meaning in enumerate(header.meanings):
        if meaning and (loose or not meaning.loose):
            candidates[meaning.column.name].append((i, meaning))
    chosen = {}
    for name, found in candidates.items():
        best = min((meaning.loose, meaning.rank) for _, meaning in found)
        tied = [(i, meaning) for i, meaning in found if (meaning.loose, meaning.rank) == best]
        column = tied[0][1].column
        if len(tied) == 1 or column.kind == "text" or len({meaning.unit for _, meaning in tied}) == len(tied):
            chosen[name] = [tied[0][0]]
        elif column.repeats and (column.weighed or sum(not meaning.numbered for _, meaning in tied) <= 1):
            chosen[name] = [i for i, _ in tied]
        elif not any(source in candidates for source in column.derived_from):
            headers = listed(quoted(header.labels[i]) for i, _ in tied)
            raise InputError(
                f"{place}: {headers} each read as {column.label}. Rename one, or drop it with "
                f'--column "{header.labels[tied[-1][0]]}=ignore". Several tests go one below another, with a '
                '"test" column.'
            )
    return chosen
