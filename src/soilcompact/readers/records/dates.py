"""A column of dates, however they were typed, as ISO text."""

import datetime
import re
from collections.abc import Iterable, Sequence

from soilcompact.core.errors import quoted
from soilcompact.core.wording import argument, by_face
from soilcompact.readers.series.words import plain_words

MONTHS = (
    *("jan ene", "feb fev", "mar mrz", "apr abr avr", "may mai", "jun juin", "jul juil", "aug ago aou"),
    *("sep set", "oct out okt", "nov", "dec dic dez"),
)
TIME = re.compile(r"(?:T|[ ,]+)\d{1,2}:\d\d.*")
NUMERIC = re.compile(r"(\d{1,2})([-/. ])\s?(\d{1,2})\2\s?(\d{4}|\d\d)")
YEAR_FIRST = re.compile(r"(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)|(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
CLOCK = re.compile(r"(?<![\d:+])(\d\d?)[:h](\d\d)(?::\d\d)?(?:\.\d+)? ?(?:([ap])\.?m?\b)?")
BARE_CLOCK = re.compile(r"(\d\d?)\.?(\d\d)? ?(?:([ap])\.?m\.?|h|hrs)?")
HAS_A_TIME = re.compile(r"\d:\d\d|^[2-6]\d{4}\.\d{3}")
# A bare 1:30 on a site is in the afternoon, where 01:30 is at night.
LAST_AFTERNOON_HOUR = 5
SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


def _year(text: str) -> int:
    return int(text) if len(text) == 4 else int(text) + (2000 if int(text) < 70 else 1900)


def _with_month_name(text: str) -> tuple[int, int, int] | None:
    words, numbers = re.findall(r"[a-z]{3,}", plain_words(text)), re.findall(r"\d+", text)
    months = [i for word in words for i, names in enumerate(MONTHS, 1) if word.startswith(tuple(names.split()))]
    if not months or len(numbers) != 2 or max(map(len, numbers)) > 4:
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _year(year), months[-1], int(day)


def _order(texts: Iterable[str]) -> str | None:
    """Day or month first, from any date that can be read only one way. None where nothing settles it."""
    matches = [match for text in texts if (match := NUMERIC.fullmatch(text))]
    proven = {"dmy" if int(m[1]) > 12 else "mdy" for m in matches if int(m[1]) > 12 or int(m[3]) > 12}
    if len(proven) == 1:
        return proven.pop()
    # Dates with points are written day first wherever they are used.
    return None if any(int(m[1]) != int(m[3]) and m[2] != "." for m in matches) else "dmy"


def _iso(text: str, order: str) -> str | None:
    parts: tuple[int, ...] | None
    if match := YEAR_FIRST.fullmatch(re.sub("[年月]", "-", text).rstrip("日")):
        parts = tuple(int(part) for part in match.groups() if part)
    elif match := NUMERIC.fullmatch(text):
        day, month = (match[1], match[3]) if order == "dmy" else (match[3], match[1])
        parts = (_year(match[4]), int(month), int(day))
    elif re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):
        return (SPREADSHEET_EPOCH + datetime.timedelta(float(text) // 1)).isoformat()
    else:
        parts = _with_month_name(text)
    try:
        return datetime.date(*(parts or (0, 0, 0))).isoformat()
    except ValueError:
        return None


def read_dates(cells: Sequence[str | None], chosen_order: str | None) -> tuple[list[str | None], list[str | None]]:
    """The dates in ISO form, and as written wherever that is no date or its order is only a guess."""
    days = {cell: TIME.sub("", cell[:60]).strip() for cell in set(cells) if cell}
    order = chosen_order or _order(days.values())
    known = {cell: _iso(day, order) if order else _iso(day, "dmy") or _iso(day, "mdy") for cell, day in days.items()}
    unsure = {
        cell: cell for cell, day in days.items() if not known[cell] or not (order or known[cell] == _iso(day, "mdy"))
    }
    return [known.get(cell or "") for cell in cells], [unsure.get(cell or "") for cell in cells]


def _clock_time(text: str) -> str | None:
    """
    >>> _clock_time("2026-03-02 09:05:00"), _clock_time("2:30 pm"), _clock_time("1:15"), _clock_time("0745")
    ('09:05', '14:30', '13:15', '07:45')
    """
    if re.fullmatch(r"(0|[2-6]\d{4})\.\d{3,}|0\.(25|5|75)", text):
        hour, minute = divmod(round(float(text) % 1 * 1440), 60)
        return f"{hour:02}:{minute:02}"
    match = CLOCK.search(text.lower()) or BARE_CLOCK.fullmatch(text.lower())
    if not match or int(match[1]) > 23 or int(match[2] or 0) > 59:
        return None
    hour, half = int(match[1]), match[3]
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    elif len(match[1]) == 1 and 0 < hour <= LAST_AFTERNOON_HOUR:
        hour += 12
    return f"{hour:02}:{match[2] or '00'}"


def read_times(times: Sequence[str | None], dates: Sequence[str | None]) -> list[str | None]:
    """Return each time as 14:30, from its own column or else from the date's, where midnight is no time."""
    known = {text: _clock_time(text[:60]) for text in set(times) if text}
    in_dates = {text: _clock_time(text[:60]) for text in set(dates) if text and HAS_A_TIME.search(text[:60])}
    in_dates = {text: time for text, time in in_dates.items() if time != "00:00"}
    return [known.get(time or "") or in_dates.get(date or "") for time, date in zip(times, dates, strict=True)]


def turned_round(date: str) -> str:
    """The date that the same figures give with the month first."""
    year, month, day = date.split("-")
    return f"{year}-{day}-{month}"


def order_needed(text: str, place: str) -> str:
    if not _iso(TIME.sub("", text[:60]).strip(), "dmy") and not _iso(TIME.sub("", text[:60]).strip(), "mdy"):
        return f"{place}: {quoted(text)} is not a date. Write it like 2026-03-04."
    mend = by_face(command="Give --date-order dmy or --date-order mdy.", form=f"Choose the {argument('date_order')}.")
    cause = "may have the day or the month first, and nothing in the file settles it"
    return f"{place}: the date {quoted(text)} {cause}. {mend}"
