"""How a sheet was read, for the import's preview: its grid, its basis and its open questions."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from soilcompact.core.errors import InputError
from soilcompact.readers.files.source import Source
from soilcompact.readers.form.mends import as_message
from soilcompact.readers.sheets import Examined, examine
from soilcompact.web.labels import form_data
from soilcompact.web.record.incoming import reading_options
from soilcompact.web.record.kinds import SHEETS
from soilcompact.web.views.corrections import Correction, meanings_of, mends_in
from soilcompact.web.views.sheet_grid import Range, ranges_on, sheet_view

# A sheet with no more columns than this leaves room for the result beside it.
MAX_NARROW_COLUMNS = 5


def examined(source: Source, kind: str, options: Mapping[str, Any]) -> Examined | None:
    """Return what was made of the sheet. It stays in view even where one of the options is what cannot be used."""
    for usable in (options, {}):
        try:
            return examine(source, SHEETS[kind], reading_options(kind, usable))
        except InputError:
            continue
    return None


def basis_in_words(basis: str) -> dict[str, str]:
    return {"name": basis, **form_data()["bases"][basis]}


def _above_its_buttons(text: str, question: str) -> str:
    """Return the text without the sentence that says the same as the buttons."""
    how_to_settle = as_message(question).how_to_settle
    return text.replace(f" {how_to_settle}", "") if how_to_settle else text


def questions_with_mends(questions: Iterable[str]) -> list[tuple[str, list[Correction]]]:
    """Return each question once, with its mends. A result repeats one with the other answer, and that text is kept."""
    texts = list(dict.fromkeys(filter(None, questions)))
    fullest: dict[str, str] = {}
    for text in sorted(texts, key=len):
        question = next((known for known in fullest if text.startswith(known)), text)
        if fullest.get(question, question) == question:
            fullest[question] = text
    return [(_above_its_buttons(text, question), mends_in(question)) for question, text in fullest.items()]


def _importance(ranges: Sequence[Range]) -> tuple[bool, int]:
    return any(one.entry.question for one in ranges), sum(bool(one.entry.quantity) for one in ranges)


def sheet_context(
    found: Examined, kind: str, corrections: Sequence[Correction], tab: str, is_read: bool
) -> dict[str, Any]:
    """`tab` names the worksheet to show. By default it is one with a question, or the one that was used most."""
    entries = found.entries()
    sheets = [(grid, ranges_on(grid, entries, is_read)) for grid in found.grids if grid.rows]
    if not sheets:
        return {}
    grid, ranges = max(sheets, key=lambda sheet: (sheet[0].sheet == tab, _importance(sheet[1])))
    view = sheet_view(grid, ranges, corrections)
    return {
        "sheet": view,
        "tabs": [(one.sheet, one is grid, *_importance(own)) for one, own in sheets if one.sheet],
        "is_narrow": len(view.letters) <= MAX_NARROW_COLUMNS,
        "meanings": meanings_of(SHEETS[kind]),
        "saved_form": found.saved,
    }
