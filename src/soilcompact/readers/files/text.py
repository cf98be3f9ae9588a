"""A grid from delimited text."""

import csv
import io
import re
from itertools import takewhile
from typing import Any

from soilcompact.core.errors import InputError
from soilcompact.readers.files import limits
from soilcompact.readers.files.faults import where_blank_sheets_are
from soilcompact.readers.files.grid import Grid, Row
from soilcompact.readers.files.source import Source, decode, wide_encoding

SEPARATORS = "\t;|,"
NUMBER = re.compile(r"\s*[-+]?\d[\d.,]*\s*%?\s*")
UNSPLIT = re.compile(r"\d\s*[;\t|]|[;\t|]\s*\d")
OTHER_FORMATS = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"SQLite f": "a database"}


def _separator(lines: list[str]) -> str | None:
    """The one that leaves the most clean numbers. None means spaces, or a single column."""

    def score(separator: str) -> tuple[int, int]:
        rows = [next(csv.reader([line], delimiter=separator), []) for line in lines]
        cells = [cell for row in rows for cell in row]
        clean = sum(bool(NUMBER.fullmatch(cell)) - 3 * bool(UNSPLIT.search(cell)) for cell in cells)
        return clean, sum(len(row) > 1 for row in rows)

    # A separator shows in the lines with words too; a comma only between digits is a decimal mark.
    worded = [line for line in lines if re.search(r"[^\W\d_]", line)] or lines
    present = [separator for separator in SEPARATORS if any(separator in line for line in worded)]
    best = max(present, key=score, default=None)
    spaced = sum(count for line in lines if (count := len(_words_and_numbers(line)[1])) > 1)
    return best if best and score(best)[0] >= spaced else None if spaced or not best else best


def _words_and_numbers(line: str) -> tuple[str, list[str]]:
    """A line's text, and the numbers that end it."""
    parts = line.split()
    count = sum(1 for _ in takewhile(lambda part: part == "-" or NUMBER.fullmatch(part), reversed(parts)))
    return " ".join(parts[: len(parts) - count]), parts[len(parts) - count :]


def _split_on_spaces(lines: list[str]) -> list[Row]:
    rows: list[Row] = []
    for line in lines:
        words, numbers = _words_and_numbers(line)
        cells = re.split(r"\s{2,}", line.strip())
        if len(numbers) > 1 and (len(cells) < len(numbers) or not words):
            cells = [words, *numbers] if words else numbers
            if rows and len(rows[-1]) == 1:
                # A header with single spaces, where each name is one word and perhaps a unit in brackets.
                names = re.split(r"\s+(?![(\[%])", str(rows[-1][0]))
                rows[-1] = list(names) if len(names) == len(cells) and not words else rows[-1]
        elif len(numbers) == len(cells) == 1 and words.endswith((":", "=")) and not re.search(r"[:=].", words):
            cells = [words, *numbers]
        rows.append(list(cells))
    return rows


def _check_quotes(name: str, rows: list[Row], separator: str) -> None:
    """An unclosed quote swallows the rows after it."""
    swallowed = re.compile(rf"\n[^\n]*(?:\d\s*{re.escape(separator)}\s*\d|{re.escape(separator)}\s*[\d.,]+\s*(?:\n|$))")
    for number, row in enumerate(rows, 1):
        if any(isinstance(cell, str) and "\n" in cell and swallowed.search(cell[:2000]) for cell in row):
            raise InputError(f'{name}, row {number}: a quote (") opens here and takes in the rows below. Close it.')


def text_grid(source: Source, encoding: str | None) -> Grid:
    name, data = source.name, source.data
    limits.check_size(name, "the table", len(data), limits.TABLE_BYTES)
    separators = max(data.count(mark.encode()) for mark in "\t;|") or data.count(b",")
    limits.check_shape(name, max(data.count(b"\n"), data.count(b"\r")), cells=separators)
    kind = next((kind for magic, kind in OTHER_FORMATS.items() if data.startswith(magic)), None)
    if kind or (data[:4000].count(0) > 20 and not wide_encoding(data)):
        raise InputError(f"{name} is {kind or 'not text'}. Save the readings as CSV, a workbook or AGS.")
    text, guessed = decode(data, name, encoding)
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError(f"{name} is empty. {where_blank_sheets_are()}")
    if re.match(r"(?i)\s*<(?:\?xml|!doctype|html|table|meta|head)", text[:200]):
        raise InputError(f"{name} is a web page or XML. Open it in a spreadsheet, and save it as xlsx or CSV.")
    declared = re.match(r'"?sep=(.)"?[ ,;]*\n', text, re.I)
    if declared:
        text = text[declared.end() - 1 :]
    sample = [line[:20_000] for line in text[:400_000].split("\n", 300)[:300] if line.strip()]
    separator = declared[1] if declared and declared[1] != '"' else _separator(sample)
    if separator is None:
        limits.check_shape(name, 0, cells=text.count(" ") + text.count("\t"))
        lines = text.split("\n")
        limits.check_shape(name, 0, len(max(lines, key=len).split(maxsplit=2 * limits.COLUMNS)) // 2 + 1)
        return Grid(name, _split_on_spaces(lines), guessed_encoding=guessed, spaced=True)
    limits.check_shape(name, 0, cells=text.count(separator))
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="\n").readlines()
    del text
    # Separators inside quotes are counted too, so only a line far past the limit is refused before it is parsed.
    widest = max(lines, key=len).count(separator) + 1
    limits.check_shape(name, 0, widest if widest > 50 * limits.COLUMNS else 0)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        rows: list[Any] = list(reader)
    except csv.Error:
        message = f'{name}, line {reader.line_num}: a cell never ends. Look for an unclosed quote (").'
        raise InputError(message) from None
    if reader.line_num > len(rows) or (rows and any("\n" in cell for cell in rows[-1])):
        _check_quotes(name, rows, separator)
    limits.check_shape(name, len(rows), max(map(len, rows), default=0))
    return Grid(name, rows, separator=separator, guessed_encoding=guessed)
