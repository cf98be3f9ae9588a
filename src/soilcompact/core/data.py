"""Data tables: the package's own, and the checking of a user's."""

import math
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import tomli

from soilcompact.core.errors import InputError, listed, quoted, unknown_name
from soilcompact.core.wording import by_face


def own_table(module_file: str, name: str) -> dict[str, Any]:
    return tomli.loads(Path(module_file).with_name(name).read_text(encoding="utf-8"))


def inherit(tables: Mapping[str, Mapping[str, Any]], table: Mapping[str, Any], place: str) -> dict[str, Any]:
    """A table with the keys of the one that it is `like` filled in."""
    if "like" not in table:
        return dict(table)
    if str(table["like"]) not in tables:
        raise unknown_name("preset", str(table["like"]), tables, f"{place}, like")
    own = {key: value for key, value in table.items() if key != "like"}
    return inherit(tables, tables[table["like"]], place) | own


class Keys:
    """Typed access to a table. A misspelt key is an error, since it would silently drop a requirement.

    `labels` are those of the form's fields, where the table was typed and is no file.
    """

    def __init__(
        self, table: Mapping[str, Any], known: Collection[str], place: str, labels: Mapping[str, str] | None = None
    ) -> None:
        self.table, self.place, self.labels = table, place, labels or {}
        for key in table:
            if key not in known:
                raise unknown_name("key", key, known, place)

    def worded(self, *, in_a_file: str, on_a_form: str) -> str:
        """A file is told by its keys, even on a page."""
        return by_face(command=in_a_file, form=on_a_form) if self.labels else in_a_file

    def name(self, key: str) -> str:
        return self.worded(in_a_file=key, on_a_form=f"“{self.labels.get(key, key)}”")

    def place_of(self, key: str) -> str:
        return self.worded(in_a_file=f"{self.place}, {key}", on_a_form=self.name(key))

    def error(self, fault: str) -> InputError:
        return InputError(self.worded(in_a_file=f"{self.place}: {fault}.", on_a_form=f"{fault[0].upper()}{fault[1:]}."))

    def wrong(self, key: str, needed: str) -> InputError:
        value = self.table.get(key, "")
        if isinstance(value, list):
            value = self.worded(in_a_file=str(value), on_a_form=" to ".join(map(str, value)))
        return self.error(f"{self.name(key)} needs {needed}, not {quoted(value)}")

    def number(self, key: str, low: float = 0, high: float = math.inf) -> float | None:
        value = self.table.get(key)
        if value is None:
            return None
        if not is_number(value) or not low <= value <= high:
            raise self.wrong(key, f"a number from {low:g}" + (f" to {high:g}" if high < math.inf else " up"))
        return float(value)

    def count(self, key: str, low: int = 1) -> int | None:
        value = self.number(key, low)
        if value is not None and not value.is_integer():
            raise self.wrong(key, "a whole number")
        return None if value is None else int(value)

    def numbers(self, key: str) -> tuple[float, ...]:
        values = self.table.get(key, [])
        if not isinstance(values, list | tuple) or not all(map(is_number, values)):
            raise self.wrong(key, "a list of numbers")
        return tuple(map(float, values))

    def text(self, key: str, choices: Collection[str] = ()) -> str | None:
        value = self.table.get(key)
        if value is not None and (not isinstance(value, str) or (choices and value not in choices)):
            raise self.wrong(key, listed(map(quoted, choices), "or") or "text in quotes")
        return value

    def switch(self, key: str) -> bool:
        value = self.table.get(key, False)
        if not isinstance(value, bool):
            raise self.wrong(key, "true or false")
        return value

    def texts(self, key: str) -> tuple[str, ...]:
        values = self.table.get(key, [])
        if not isinstance(values, list | tuple) or not all(isinstance(value, str) for value in values):
            raise self.wrong(key, "a list of texts")
        return tuple(values)


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e15
