"""Arguments that name files, presets or lists."""

import gc
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeAlias, cast

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.given import Given, is_bare
from soilcompact.core.quantities import each_of, read_quantity
from soilcompact.core.wording import argument, by_face
from soilcompact.lab.standards import Standard, standard_from_table, standard_named
from soilcompact.readers.evidence.figures import Mark
from soilcompact.readers.files import limits
from soilcompact.readers.files.faults import where_blank_sheets_are
from soilcompact.readers.files.grid import Grid
from soilcompact.readers.files.python_data import data_grid
from soilcompact.readers.files.source import Source, is_lock_file, load, load_open_file, read_toml
from soilcompact.readers.form.form import Form
from soilcompact.readers.form.saved import form_from_table
from soilcompact.readers.options import ReadOptions

FilePath: TypeAlias = str | os.PathLike[str]
# A path, an open file, a mapping of columns, a list of rows as mappings, or a pandas DataFrame.
Data: TypeAlias = FilePath | Mapping[str, Any] | Iterable[Mapping[str, Any]] | Any

KNOWN = {
    "mould_mass": "mould",
    **{name: name for name in ("mould_volume", "mdd", "sand_density", "sand_in_cone", "oversize")},
}

MAX_LISTED = 1000
BETWEEN_VALUES = re.compile(r"[,;]|(?<=[\d%])\s+(?=\d)")

# Set by the command line, to draw a progress bar.
progress: ContextVar[Callable[[int, int], None] | None] = ContextVar("progress", default=None)


def _each_source(data: Iterable[Data]) -> Iterator[Source | Grid]:
    for item in data:
        if isinstance(item, Source | Grid):
            yield item
        elif isinstance(item, str | os.PathLike) and is_lock_file(os.fsdecode(item)):
            # Windows does not let it be opened.
            yield Source(os.fsdecode(item), b"")
        elif isinstance(item, str | os.PathLike):
            yield load(item)
        elif isinstance(item, Mapping) or hasattr(item, "iloc"):
            yield data_grid(item)
        elif hasattr(item, "read"):
            yield load_open_file(item)
        elif not isinstance(item, Iterable) or isinstance(item, bytes) or not (items := list(item)):
            raise InputError(
                f"Readings are a file or its path, a mapping of columns or a list of rows, not {quoted(item)}."
            )
        elif isinstance(items[0], Mapping):
            yield data_grid(items)
        else:
            yield from _each_source(items)


def sources_of(data: Iterable[Data]) -> list[Source | Grid]:
    """Each input's bytes or cells, without the lock files that a pattern such as *.xlsx takes in."""
    given = list(_each_source(data))
    if not given:
        mend = by_face(command="Name a file of readings.", form="Paste or type the readings.")
        raise InputError(f"{mend} {where_blank_sheets_are()}")
    sources = [source for source in given if not is_lock_file(source.name)]
    if not sources:
        raise InputError(
            f"{given[0].name} is the lock file that a spreadsheet keeps beside an open workbook, and holds no "
            "readings. Name the workbook itself."
        )
    return sources


def _saved_form(path: str) -> Form:
    source = load(path, limits.SETTINGS_BYTES)
    return form_from_table(read_toml(source), Path(source.name).stem, source.name)


def read_options(given: Given, *kinds: str) -> ReadOptions:
    """`kinds` are the kinds of sheet that this call reads, which a saved form must be one of."""
    forms = tuple(map(_saved_form, given.texts("form")))
    for form in forms:
        if kinds and form.kind not in kinds:
            raise InputError(
                f"{argument('form')}: {quoted(form.name)} is a form of the kind {form.kind}, and not {kinds[0]}."
            )
    decimal = cast(Mark | None, given.choice("decimal"))
    # A sheet may have worked its figures out with these, though it does not show them.
    known = {name: given[argument] for argument, name in KNOWN.items() if argument in given}
    return ReadOptions(
        column=tuple(given.texts("column")),
        sheet=given.text("sheet"),
        decimal=decimal,
        date_order=given.choice("date_order"),
        encoding=given.text("encoding"),
        forms=forms,
        known=known,
        other_kinds=kinds[1:],
    )


def settings_file(value: object) -> tuple[dict[str, Any], str, str] | None:
    """The table, its default ID and its place, where the value is a TOML file rather than a preset's name."""
    if not isinstance(value, os.PathLike) and not (isinstance(value, str) and value.lower().endswith(".toml")):
        return None
    source = load(value, limits.SETTINGS_BYTES)
    return read_toml(source), Path(source.name).stem, source.name


def standard_of(given: Given) -> Standard | None:
    value = given.raw.get("standard")
    if value is None or isinstance(value, Standard):
        return value
    own = settings_file(value)
    return standard_from_table(*own) if own else standard_named(str(value))


def percent_list(given: Given, name: str, low: float, high: float) -> tuple[float, ...]:
    typed = given.raw.get(name, ())
    several = each_of(typed)
    parts: list[object] = []
    for item in [typed] if several is None else several:
        if isinstance(item, str):
            parts += [text for text in BETWEEN_VALUES.split(item) if text.strip()]
        else:
            parts.append(item)
    if len(parts) > MAX_LISTED:
        raise InputError(f"{argument(name)} takes at most {MAX_LISTED} values, and has {len(parts):,}.")
    values = tuple(round(read_quantity(part, "percent", argument(name)).value * 100, 9) for part in parts)
    if not all(low <= value <= high for value in values):
        raise InputError(f"{argument(name)} needs percentages from {low:g} to {high:g}, separated by commas.")
    if 0 < max(values, default=0) < 1 and all(map(is_bare, parts)):
        message = f"{argument(name)} is in percent, so {max(values):g} was read as {max(values):g} %."
        given.work.find("unit-assumed", "warning", message)
    return values


def lines_asked(given: Given) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Return the saturations and the air voids to draw, in percent."""
    return percent_list(given, "saturation_lines", 1, 100), percent_list(given, "air_void_lines", 0, 60)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Records hold no cycles, and sweeping a million of them again and again makes the time grow faster than
    the file.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
