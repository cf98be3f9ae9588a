"""Which rows of a band are records, and which are totals, results, titles or remarks."""

import re
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field

from soilcompact.readers.files.cells import rough_value
from soilcompact.readers.series.series import SkippedRow
from soilcompact.readers.series.summaries import (
    AFTERWORD,
    FOOTER,
    STANDARDISATION,
    Summary,
    may_hold_a_footer,
    summary_in,
)
from soilcompact.readers.series.view import BLANK, GAP, NUMBER, STATEMENT, TEXT, View
from soilcompact.readers.series.words import (
    ideas_of,
    looks_like_a_label,
    names_a_line_on_the_chart,
    plain_words,
    unit_alone,
)

# A long table is judged by its first rows, and then only its odd rows are looked at.
SAMPLED_ROWS = 60


@dataclass(slots=True)
class Rows:
    records: list[int] = field(default_factory=list)
    breaks: dict[int, str] = field(default_factory=dict)
    skipped: list[SkippedRow] = field(default_factory=list)
    oddly_named: list[SkippedRow] = field(default_factory=list)


def shape_of(name: str) -> str:
    """What the names "T4" and "T15" have in common."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", name[:60].replace(" ", "")))


def holds_pairs(view: View, column: int, rows: list[int]) -> bool:
    """Whether a line holds labels with their values, as "Date, 3 May, Depth, 1.5" does, and not one series."""
    filled = [row for row in range(rows[0], rows[:SAMPLED_ROWS][-1] + 1) if view.kinds[column][row] != BLANK]
    kinds = "".join(view.kinds[column][row] for row in filled)
    if NUMBER * 2 in kinds:
        return False
    texts = [view.text(row, column) for row in filled if view.kinds[column][row] == TEXT]
    if kinds == NUMBER + TEXT and unit_alone(texts[0]):
        return True
    if TEXT + NUMBER in kinds:
        # A word such as "void" in place of one reading stands in the next line too.
        beside = [
            view.text(row, side) for row in filled for side in (column - 1, column + 1) if 0 <= side < len(view.kinds)
        ]
        return not all(text.islower() or text in beside for text in texts)
    return STATEMENT in kinds or any(text.startswith((":", "：")) or text.endswith((":", "=", "：")) for text in texts)


def number_columns(view: View, band: list[int]) -> list[int]:
    """The columns that hold a series of numbers."""
    columns = []
    for column, kinds in enumerate(view.kinds):
        count = kinds.count(NUMBER, band[0], band[-1] + 1)
        if count >= min(2, len(band)) and not (view.is_across and holds_pairs(view, column, band)):
            columns.append(column)
    return columns


def _next_row(band: list[int], row: int, last: int) -> int | None:
    """The row of numbers that follows this one. In a long table it is simply the row below."""
    if len(band) >= SAMPLED_ROWS:
        return row + 1 if row < last else None
    later = bisect_left(band, row + 1)
    return band[later] if later < len(band) else None


class RowSorter:
    """`numbers` are the table's columns of numbers, and `texts` its columns of names."""

    def __init__(self, view: View, numbers: list[int], texts: list[int]) -> None:
        self.view, self.numbers = view, numbers
        self.columns = sorted({*numbers, *texts})
        self.naming = [column for column in self.columns[:4] if column in texts or column == self.columns[0]]
        self.rows = Rows()

    def _held(self, row: int, kinds: str) -> list[int]:
        return [column for column in self.columns if self.view.kinds[column][row] in kinds]

    def _lead(self, row: int) -> str:
        return next((self.view.text(row, column) for column in self._held(row, NUMBER + TEXT + STATEMENT)), "")

    def _count_numbers(self, row: int) -> int:
        return sum(self.view.kinds[column][row] == NUMBER for column in self.numbers)

    def _counts_records(self) -> bool:
        """Whether the first column of numbers is 1, 2, 3, and so holds names and not readings."""
        values = [rough_value(self.view.columns[self.numbers[0]][row]) for row in self.rows.records[:2]]
        return len(values) == 2 and values[0] is not None and values[1] == values[0] + 1

    def is_named_like(self, row: int, neighbour: int) -> bool:
        """Whether the row has a name of its own in the manner of its neighbour's, as T4 is to T3."""
        for column in self.naming:
            name, other = self.view.text(row, column), self.view.text(neighbour, column)
            shape = shape_of(name)
            if not self._count_numbers(row) and re.sub(r"\d+", "", name) != re.sub(r"\d+", "", other):
                continue
            if name != other and shape == shape_of(other) and "9" in shape and not re.search(r"9\W\w\W9", shape):
                return True
        return False

    def _summary(self, row: int) -> tuple[Summary, str]:
        """The surest word of summary in the row, unless the rows around it have that word too."""
        found = [(Summary.NO, "")]
        for column in self.view.filled(row, TEXT):
            text, kinds = self.view.text(row, column), self.view.kinds[column]
            is_alone = kinds.count(BLANK) == len(kinds) - 1 and self.columns[0] - 2 <= column <= self.columns[-1] + 1
            is_among_readings = column in self.columns and column <= self.numbers[-1]
            is_repeated = self.view.columns[column][max(row - 1, 0) : row + 2].count(self.view.columns[column][row]) > 1
            if (is_among_readings and not is_repeated) or (is_alone and summary_in(text) > Summary.RESULT):
                found.append((summary_in(text), text))
        return max(found)

    def _states_a_value(self, row: int) -> bool:
        """Whether the row is like "MDD, 1.85" or "Location:, NW corner", and has no series' worth of numbers."""
        texts = [column for column in self._held(row, TEXT) if column <= self.numbers[-1]]
        labels = [column for column in texts if ideas_of(self.view.text(row, column))]
        if any(self.view.text(row, column).endswith((":", "=")) for column in self._held(row, TEXT)):
            return True
        is_out_of_place = any(column in self.numbers for column in labels)
        is_label_first = bool(labels) and looks_like_a_label(self._lead(row))
        return (is_out_of_place or is_label_first) and self._count_numbers(row) < max(len(labels) + 1, 2)

    def _is_standard_count(self, row: int) -> bool:
        """Whether the row only standardises a gauge. Straight below the records, "Std" is a standard deviation."""
        lead = self._lead(row)
        is_so_named = STANDARDISATION.match(lead) and ideas_of(lead) <= {"standard", "count"} and ":" not in lead
        return bool(is_so_named and self.view.filled(row, NUMBER))

    def _why_skipped(self, row: int, following: int | None) -> SkippedRow | None:
        """None for a record. `following` is the next row of the band."""
        records, count = self.rows.records, self._count_numbers(row)
        neighbours = [near for near in (*records[-1:], following) if near is not None]
        is_named = any(self.is_named_like(row, near) for near in neighbours)
        level, word = self._summary(row)
        if level == Summary.RESULT:
            is_among_records = records[-1:] == [row - 1] and following == row + 1 and not self._summary(following)[0]
            if is_named or (is_among_records and count == len(self.numbers)):
                level = Summary.NO
        if records and not is_named and {"required"} <= ideas_of(self._lead(row)) <= {"required", "min"}:
            return SkippedRow(row, self._lead(row))
        if self._is_standard_count(row) and (is_named or records[-1:] != [row - 1] or level == Summary.NO):
            return None
        if level > Summary.PERHAPS and not (is_named and word.lower().startswith("std")):
            return SkippedRow(row, word)
        if Summary.NO < level <= Summary.PERHAPS and not is_named:
            return SkippedRow(row, word, is_doubtful=level == Summary.PERHAPS)
        return self._why_not_readings(row, is_named, is_last=following is None)

    def _has_readings_like_the_last(self, row: int) -> bool:
        """A test may have words where the others have a number, such as 2A for its name and FG for its lift."""
        alike = 0
        for column in self.numbers if self.rows.records else ():
            own, last = (rough_value(self.view.columns[column][one]) for one in (row, self.rows.records[-1]))
            alike += bool(own and last and 0.5 < own / last < 2)
        return alike >= 2

    def _why_not_readings(self, row: int, is_named: bool, is_last: bool) -> SkippedRow | None:
        """For a row that is no summary, and may yet be a comment, a header or a label with its value."""
        records, lead, count = self.rows.records, self._lead(row), self._count_numbers(row)
        if lead.startswith(("# ", "//")) and not is_named:
            return SkippedRow(row, lead, is_doubtful=count > 0)
        words = [self.view.text(row, column) for column in self.numbers if self.view.kinds[column][row] == TEXT]
        is_header = len(set(words)) > 1 and len(words) >= count
        if count and (apart := self._why_apart(row, lead, count)):
            return apart
        if re.search(r"\d", lead) and not ideas_of(lead) and self._has_readings_like_the_last(row):
            return None
        if (is_named and not is_header) or (records and len(words) > 1 and len(set(words)) == 1):
            return None
        if lead.endswith((":", "=")) and count == 1 and ideas_of(lead) and not is_named:
            return SkippedRow(row, lead)
        lacks_only_a_number = self.view.kinds[self.numbers[0]][row] == TEXT and self._counts_records()
        if count and count + lacks_only_a_number == len(self.numbers):
            return None
        if self._states_a_value(row) or (count < 2 and FOOTER.match(lead)):
            return SkippedRow(row, lead)
        if count and not is_header:
            return None
        is_filled_in = not is_last and bool(records) and len(self._held(row, TEXT)) > 1
        if is_filled_in and not is_header:
            return None
        return SkippedRow(row, lead)

    def _why_apart(self, row: int, lead: str, count: int) -> SkippedRow | None:
        """Numbers past a gap, with a strange name and too few of them, are some other table's."""
        records = self.rows.records
        is_after_gap = len(records) > 2 and row > records[-1] + 1 == records[0] + len(records)
        is_strange = bool(records) and shape_of(lead) != shape_of(self._lead(records[-1]))
        is_short = bool(records) and count < min(map(self._count_numbers, records[-3:]))
        is_nameless = self.view.kinds[self.columns[0]][row] == BLANK
        if is_after_gap and is_strange and is_short and not is_nameless:
            return SkippedRow(row, lead, is_doubtful=True)
        return None

    def _odd_rows(self, first: int, last: int) -> set[int]:
        """The rows that need a closer look. In a long table they are few."""
        odd = set(range(first, min(first + SAMPLED_ROWS, last + 1))) | set(range(max(last - 9, first), last + 1))
        fullest = max(self.numbers, key=lambda column: self.view.kinds[column].count(NUMBER, first, last + 1))
        for column in self.columns:
            kinds, cells = self.view.kinds[column][: last + 1], self.view.columns[column]
            if column in self.numbers:
                pattern = re.compile(f"[^{NUMBER}]" if column == fullest else f"[{TEXT}{STATEMENT}]")
                odd.update(match.start() for match in pattern.finditer(kinds, first))
            elif column < self.numbers[-1] and may_hold_a_footer(set(cells[first : last + 1])):
                words = {cell for cell in set(cells[first : last + 1]) if may_hold_a_footer([cell])}
                odd.update(row for row in range(first, last + 1) if cells[row] in words)
        return odd

    def sort(self, band: list[int], end: int) -> Rows:
        """`end` is where the next table starts. Tests that have a name and no readings may stand at either end."""
        first, last = band[0], band[-1]
        while first > 0 and not self._count_numbers(first - 1) and self.is_named_like(first - 1, first):
            first -= 1
        while last + 1 < end and self.is_named_like(last + 1, last):
            last += 1
        rows, start, title = self.rows, first, None
        for row in [*sorted(self._odd_rows(first, last)), last + 1]:
            if title is None or not names_a_line_on_the_chart(title):
                rows.records += range(start, row)
            start = row + 1
            if row > last or not self._held(row, NUMBER + TEXT + STATEMENT):
                continue
            skipped = self._why_skipped(row, _next_row(band, row, last))
            if skipped or (title and names_a_line_on_the_chart(title)):
                rows.skipped.append(skipped or SkippedRow(row, title or ""))
                if skipped and not self._count_numbers(row) and len(self._held(row, TEXT + GAP)) == 1:
                    title = "" if FOOTER.match(skipped.text) or ":" in skipped.text else skipped.text
                continue
            if title is not None:
                rows.breaks[row], title = title, None
            rows.records.append(row)
        self._settle_last_rows()
        return rows

    def _is_mean_of(self, row: int, others: Iterable[int]) -> bool:
        gaps = []
        for column in self.numbers:
            values = [value for other in others if (value := rough_value(self.view.columns[column][other]))]
            if (mean := rough_value(self.view.columns[column][row])) and len(set(values)) > 1:
                gaps.append(abs(sum(values) / len(values) / mean - 1))
        if len(gaps) == 1:
            # One column alone must agree more closely, since a test may well lie near the mean.
            return gaps[0] < 0.0005
        return bool(gaps) and max(gaps) < 0.005

    def _settle_last_rows(self) -> None:
        """Below numbered records, a row with a word or nothing for its name may be a result or a mean."""
        records, first = self.rows.records, self.columns[0]
        names = [self.view.text(row, first) for row in records[-SAMPLED_ROWS:]]
        numbered = max((at + 1 for at, name in enumerate(names) if re.search(r"\d", name)), default=0)
        if numbered < 2 or not all(re.search(r"\d", name) for name in names[:numbered]):
            return
        unnumbered = records[len(records) - len(names) + numbered :]
        for row, name in zip(unnumbered, names[numbered:], strict=True):
            if AFTERWORD.fullmatch(plain_words(name)[:200]) or self._is_mean_of(row, records[: -len(unnumbered)]):
                self.rows.skipped.append(SkippedRow(row, name or self._lead(row), is_doubtful=True))
            elif len(name) > 2:
                self.rows.oddly_named.append(SkippedRow(row, name))
        for skipped in self.rows.skipped:
            if skipped.position in unnumbered:
                records.remove(skipped.position)
