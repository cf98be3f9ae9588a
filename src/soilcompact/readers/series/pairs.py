"""Values that a sheet states once, each with its label: "Mould volume (cm3), 1000" or "Gs = 2.68"."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from soilcompact.readers.files.cells import is_number
from soilcompact.readers.files.grid import Cell
from soilcompact.readers.series.view import BLANK, GAP, NUMBER, STATEMENT, TEXT, View
from soilcompact.readers.series.words import ideas_of, is_wordy, looks_like_a_label, unit_alone

# A cell's row and column.
Spot = tuple[int, int]
TO_THE_LEFT, UPWARDS = (0, 1), (1, 0)
MAX_GAP = 6
LABEL_THEN_NUMBER = re.compile(r"((?:[^\d(]|\([^)]*\))+?)\s+(#?\d[\d.,]*(?:\s*\S+)?)")
# "Lot A" or "Lot North", but not "Lot summary" or "Los Angeles".
NOT_A_NAME = (
    r"(?:no|nr|id|av|de|log|name|mean|size|area|data|sheet|record|test|list|control|compaction|details?)s?"
    r"|(?:aver|summ|res|stat|verd|pass|fail|acce|rej|tot|num|rep|reg|eval|conf)[a-z]*"
)
LOT_HEADING = re.compile(rf"(?i)(?:lote? +|los +(?=\S*\d|\w\w?\b))(?!(?:{NOT_A_NAME}):?$)([\w/-]+):?")


@dataclass(frozen=True, slots=True)
class Pair:
    """`row` and `column` are those of the value."""

    parts: tuple[str, ...]
    title: str
    value: Cell
    row: int
    column: int


def _pairs_in_text(text: str) -> Iterator[tuple[str, str]]:
    """
    >>> list(_pairs_in_text("MDD = 1.85 g/cc OMC = 12 %; Lot: B"))
    [('MDD', '1.85 g/cc'), ('OMC', '12 %'), ('Lot', 'B')]
    """
    # A requirement may go on after a semicolon, with a limit on the water.
    if "required" in ideas_of(text.partition(":")[0]):
        text = re.sub(r";(?![^;]*[:=])", ",", text)
    for piece in re.split(r";|(?<![:=\s])\s{3,}(?![\s:=])|,\s+(?=[^,:=]+[:=])", text.lstrip("# ")):
        label, *rest = (part.strip() for part in re.split(r"(?<!\d):|:(?!\d\d)|[=：]", piece))
        for middle in rest[:-1]:
            words = middle.split()
            count = next((n for n in (3, 2, 1) if n < len(words) and is_number(" ".join(words[:n]))), 0)
            if count:
                yield label, " ".join(words[:count])
            label = " ".join(words[count:]) if count or ideas_of(middle) else label
        if rest and "___" in rest[-1]:
            # A line to sign on.
            continue
        if rest and rest[-1] and label:
            yield label, rest[-1]
        elif (match := LABEL_THEN_NUMBER.fullmatch(label)) and is_number(match[2]) and ideas_of(match[1]):
            yield match[1], match[2]
        elif match := LOT_HEADING.fullmatch(label):
            yield "Lot", match[1]


def _requirement_in(sentence: str) -> list[tuple[str, str]]:
    """A sentence with a percentage may be a requirement. Of several percentages the highest is taken."""
    shares = re.findall(r"\b\d{2,3} ?%(?=.{6})", sentence)
    if len(shares) > 1:
        return [(sentence[:150], max(shares, key=lambda share: int(share.strip("% "))))]
    return [(sentence[:150], sentence)] if shares else []


class PairFinder:
    """Looks for each value's label to its left, and then above it."""

    def __init__(self, view: View) -> None:
        self.view = view
        self.values: set[Spot] = set()

    def _kind(self, row: int, column: int) -> str:
        is_inside = 0 <= row < self.view.height and 0 <= column < len(self.view.columns)
        return self.view.kinds[column][row] if is_inside else BLANK

    def _texts_before(self, row: int, column: int, step: tuple[int, int], gap: int) -> list[Spot]:
        """The cells of a label, nearest first: perhaps a unit and a symbol, and then its words."""
        found: list[Spot] = []
        while gap >= 0 and row >= step[0] and column >= step[1] and len(found) < 4:
            row, column = row - step[0], column - step[1]
            if self._kind(row, column) in BLANK + GAP:
                gap -= (row, column) not in self.view.merged_into and not self.view.text(row, column)
                continue
            if self._kind(row, column) != TEXT or (row, column) in self.values:
                break
            found.append((row, column))
            if is_wordy(self.view.text(row, column)):
                break
        return found

    def _title(self, row: int, column: int) -> str:
        """The heading of a label: one with no value of its own to its left, or else above it."""
        for left in range(column - 1, max(column - MAX_GAP, -1), -1):
            if self._kind(row, left) == TEXT and len(self.view.text(row, column)) < 6:
                text = self.view.text(row, left)
                if len(text) > 6 and (row, left) not in self.values:
                    return text
        for above in range(row - 1, max(row - MAX_GAP - 1, -1), -1):
            is_heading = self._kind(above, column) == TEXT and is_wordy(self.view.text(above, column))
            if is_heading and all((above, column + right) not in self.values for right in range(3)):
                return self.view.text(above, column)
            if self._kind(above, column) == BLANK:
                break
        return ""

    def _label_of_number(self, row: int, column: int) -> list[Spot]:
        """Two numbers after one label are part of some table, and state nothing."""
        labels = []
        for step, gap in ((TO_THE_LEFT, MAX_GAP), (UPWARDS, 0)):
            after = (row + step[0], column + step[1])
            is_series = self._kind(*after) == NUMBER and self.view.text(*after) != self.view.text(row, column)
            if (cells := self._texts_before(row, column, step, gap)) and not is_series:
                labels.append(cells)
        if not labels:
            return []
        left, above = labels[0], labels[-1]
        left_text, above_text = self.view.text(*left[-1]), self.view.text(*above[-1])
        if len(left_text) >= 6 and not ideas_of(left_text) and ideas_of(above_text):
            return above
        return left

    def _heads_values(self, row: int, left: int, column: int) -> bool:
        """Whether both cells are labels in a row of them, with their values in the row below."""
        if TEXT not in (self._kind(row + 1, left), self._kind(row + 1, column)) or self.view.filled(row, NUMBER):
            return False
        has_values = len(self.view.filled(row)) > 2 and bool(self.view.filled(row + 1, NUMBER))
        is_label_below = ideas_of(self.view.text(row + 1, left)) or self._kind(row + 1, column) == NUMBER
        return has_values and not is_label_below and not self.view.text(row, left).endswith(":")

    def _may_be_a_value(self, row: int, column: int) -> bool:
        """A label, a blank to fill in, a tick box or a unit is none."""
        text = self.view.text(row, column)
        is_to_fill_in = "___" in text or re.search(r"\(\s*[Xx ]?\s*\)|[☐☒☑]", text)
        return not (text.endswith((":", "=", "：")) or is_to_fill_in or unit_alone(text))

    def _is_symbol(self, row: int, column: int) -> bool:
        """Whether a short text stands before a number or a unit, as "Gs" and "V" do."""
        text, after = self.view.text(row, column), self._kind(row, column + 1)
        if len(text) >= 5 or is_wordy(text) or after == BLANK:
            return False
        return after == NUMBER or bool(unit_alone(self.view.text(row, column + 1)))

    def _label_to_the_left(self, row: int, column: int) -> Spot | None:
        before = self._texts_before(row, column, TO_THE_LEFT, gap=2)
        if not before or self._is_symbol(row, column) or self._heads_values(row, before[0][1], column):
            return None
        spot = before[0]
        text, label = self.view.text(row, column), self.view.text(*spot)
        is_next = bool(self._texts_before(row, column, TO_THE_LEFT, gap=0))
        has_colon = text[0] in ":：" or label.endswith((":", "：")) or self.view.text(row, spot[1] + 1) == ":"
        is_before_a_number = self._kind(row, column + 1) == NUMBER
        if has_colon and is_next and not is_before_a_number:
            return spot
        if is_next and "required" in ideas_of(label) and re.search(r"\d", text) and not is_before_a_number:
            return spot
        if looks_like_a_label(text) or (is_before_a_number and ideas_of(text)):
            return None
        is_close = is_next or len(self.view.filled(row)) == 2
        if has_colon or (looks_like_a_label(label) and is_close):
            return spot
        return None

    def _label_above(self, row: int, column: int) -> Spot | None:
        """A row of labels may have its values in the row below."""
        above = self.view.filled(row - 1) if row else []
        if len(above) < 2 or column not in above or not looks_like_a_label(self.view.text(row - 1, column)):
            return None
        if any(self._kind(row - 1, at) != TEXT or (row - 1, at) in self.values for at in above):
            return None
        text = self.view.text(row, column)
        is_heading = len(self.view.filled(row)) == 1 and bool(ideas_of(text))
        if is_heading or looks_like_a_label(text) or self._kind(row + 1, column) == NUMBER:
            return None
        return row - 1, column

    def _label_of(self, row: int, column: int) -> list[Spot]:
        kind = self._kind(row, column)
        if kind in NUMBER + GAP:
            return self._label_of_number(row, column)
        if kind == STATEMENT or not self._may_be_a_value(row, column):
            return []
        spot = self._label_to_the_left(row, column) or self._label_above(row, column)
        return [spot] if spot else []

    def _labelled_value(self, row: int, column: int) -> Pair | None:
        label = self._label_of(row, column)
        if not label:
            return None
        parts = [self.view.text(*spot) for spot in reversed(label)]
        is_before_words = self._kind(row, column) == NUMBER and self._kind(row, column + 1) == TEXT
        if is_before_words and unit_alone(self.view.text(row, column + 1)):
            parts.append(self.view.text(row, column + 1))
            self.values.add((row, column + 1))
        if (row, column) in self.values:
            return None
        self.values.add((row, column))
        value = self.view.columns[column][row]
        if isinstance(value, str):
            value = value.lstrip(":： ")
        return Pair(tuple(parts), self._title(*label[-1]), value, row, column)

    def _stated_within(self, row: int, column: int) -> list[tuple[str, str]]:
        """The labels and values that share this one cell."""
        text = self.view.text(row, column)
        if self._kind(row, column) == STATEMENT:
            return list(_pairs_in_text(text[:500]))
        if self._kind(row, column) != TEXT:
            return []
        found = []
        is_label_or_name = self._kind(row, column + 1) == NUMBER or not is_wordy(text)
        if not is_label_or_name or re.search(r"[:=]\s*\S", text):
            found = list(_pairs_in_text(text[:500]))
        if not found and not text.endswith((":", "=")):
            found = _requirement_in(text)
        if (row, column) in self.values:
            # "Fire Station 9" is a name, where "Required compaction 95%" says more.
            return [(name, value) for name, value in found if len(name) > 6 and not value.isdigit()]
        return found

    def pairs(self, rows: Iterable[int]) -> Iterator[Pair]:
        for row in rows:
            for column in self.view.filled(row, NUMBER + TEXT + STATEMENT + GAP):
                if pair := self._labelled_value(row, column):
                    yield pair
                for name, value in self._stated_within(row, column):
                    yield Pair((name,), "", value, row, column)
