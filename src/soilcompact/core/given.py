"""The arguments of one call, checked against the glossary and converted to SI once."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from soilcompact.core.display import Display, display_for
from soilcompact.core.errors import InputError, listed, quoted, unknown_name
from soilcompact.core.findings import Finding
from soilcompact.core.glossary import Entry, glossary
from soilcompact.core.inputs import Input
from soilcompact.core.measures import split_measure
from soilcompact.core.quantities import EXAMPLES, Typed, read_quantity
from soilcompact.core.relations import WATER_DENSITY
from soilcompact.core.result import Result
from soilcompact.core.steps import Step, Working
from soilcompact.core.units import Unit
from soilcompact.core.wording import argument, as_typed, by_face


@dataclass(frozen=True, kw_only=True, repr=False)
class Calculation(Result):
    """What every calculator's result carries. Names that start with an underscore are not public."""

    inputs: tuple[Input, ...] = ()
    findings: tuple[Finding, ...] = ()
    steps: tuple[Step, ...] = ()
    _given: "Given | None" = None


def read_argument(name: str, value: object, place: str | None = None) -> Typed:
    entry, place = glossary()[name], place or argument(name)
    kind = "number" if entry["kind"] == "count" else entry["kind"]
    example = entry.get("example", "") if kind in ("number", "percent") else ""
    text, measure = split_measure(value) if "measure" in entry and isinstance(value, str) else (value, None)
    typed = replace(read_quantity(text, kind, place, entry.get("specimen", False), example), measure=measure)
    size = typed.value * 100 if kind == "percent" else typed.value
    low, high = entry.get("range", (0, math.inf))
    if not low - 1e-9 <= size <= high + 1e-9 or ("above" in entry and size <= entry["above"]):
        unit = {"percent": " %", "density": " kg/m³"}.get(kind, "")
        start = f"above {entry['above']}" if "above" in entry else f"at least {low}"
        needed = f"{start} and at most {high}{unit}" if high < math.inf else start
        raise InputError(f"{place} must be {needed}, not {quoted(value)}. Check the number and its unit.")
    if entry["kind"] == "count" and not size.is_integer():
        raise InputError(f"{place} needs a whole number, not {quoted(value)}.")
    return typed


class Given:
    """`given["gs"]` is the SI value, or an error that asks for it; `given.get("gs")` may be None.

    `function` is the name of a public function that gives some of its arguments a narrower meaning.
    """

    def __init__(self, arguments: Mapping[str, Any], function: str = "") -> None:
        self.glossary = glossary(function)
        self.raw = {
            name: value
            for name, value in arguments.items()
            if name in self.glossary and value is not None and value is not False and not _is_empty(value)
        }
        self.typed = {
            name: read_argument(name, value)
            for name, value in self.raw.items()
            if self.glossary[name]["kind"] in (*EXAMPLES, "count")
        }
        units = [typed.unit for name, typed in self.typed.items() if typed.unit and name != "water_density"]
        self.input_units = units
        self.work = Working(self._display())
        self.water = self.get("water_density") or WATER_DENSITY
        for name, typed in self.typed.items():
            if typed.unit_guessed and typed.unit:
                message = f"{as_typed(name, self.raw[name])} has no unit, and was read as {typed.unit.symbol}."
                self.work.find("unit-assumed", "warning", message)
            elif _looks_like_a_fraction(name, self.raw[name], typed.value):
                message = f"{argument(name)} is in percent, so {self.raw[name]} was read as {typed.value * 100:g} %."
                self.work.find("unit-assumed", "warning", f"{message} For {typed.value * 1e4:g} %, write that.")

    def _display(self) -> Display:
        """A book's density of water tells its units only where nothing else does."""
        units = [unit for unit in self.input_units if unit.system]
        if not units and (water := self.typed.get("water_density")) and water.unit:
            units = [water.unit]
        return display_for(self.choice("units"), units)

    def __repr__(self) -> str:
        return f"Given({self.raw})"

    def __contains__(self, name: str) -> bool:
        return name in self.raw

    def get(self, name: str) -> float | None:
        return self.typed[name].value if name in self.typed else None

    def __getitem__(self, name: str) -> float:
        self.need(name)
        return self.typed[name].value

    def _described(self, name: str) -> str:
        """A field shows its own label and example, and a flag does not."""
        return by_face(command=f"{argument(name)} ({_in_words(name, self.glossary[name])})", form=argument(name))

    def has_any(self, *names: str) -> bool:
        return any(name in self.raw for name in names)

    def need(self, *names: str, why: str = "") -> None:
        if missing := [name for name in names if name not in self.raw]:
            wanted = listed(map(self._described, missing))
            raise InputError(f"Give {wanted}{f' {why}' if why else ''}.")

    def one_of(self, *names: str) -> str:
        """The one of these alternatives that was given."""
        present = [name for name in names if name in self.raw]
        if len(present) > 1:
            raise InputError(f"{listed(map(argument, present))} say the same thing in different ways. Give only one.")
        if not present:
            raise InputError(f"Give {listed(map(self._described, names), 'or')}.")
        return present[0]

    def at_most_one_of(self, *names: str) -> str | None:
        return self.one_of(*names) if self.has_any(*names) else None

    def refuse(self, *names: str, why: str) -> None:
        """An argument that would be ignored is an error: the user thinks that it counts."""
        if present := [name for name in names if name in self.raw]:
            them = "them" if len(present) > 1 else "it"
            raise InputError(f"{listed(map(argument, present))} cannot be used {why}. Leave {them} out.")

    def text(self, name: str) -> str | None:
        return str(self.raw[name]).strip() if name in self.raw else None

    def texts(self, name: str) -> list[str]:
        value = self.raw.get(name, [])
        return [str(item) for item in value] if isinstance(value, list | tuple) else [str(value)]

    def choice(self, name: str) -> str | None:
        text = self.text(name)
        if text is None:
            return None
        word = "-".join(text.lower().replace("_", " ").split())
        entry = self.glossary[name]
        word = str(entry.get("synonyms", {}).get(word, word))
        if word not in entry["choices"]:
            raise unknown_name("choice", text, entry["choices"], argument(name))
        return word

    def follow_units(self, units: Iterable[Unit]) -> None:
        """Choose the units of the result again, counting a file's units with those of the arguments."""
        self.input_units += units
        self.work.display = self._display()

    def record(self) -> dict[str, Any]:
        """The fields of `Calculation`, once the work is done."""
        return {"findings": tuple(self.work.findings), "steps": tuple(self.work.steps), "_given": self}


def is_bare(typed: object) -> bool:
    """Whether a number was given with no unit, not even a percent sign."""
    return not hasattr(typed, "magnitude") and str(typed).strip()[-1].isdigit()


def _looks_like_a_fraction(name: str, typed: object, value: float) -> bool:
    """Whether a percentage with no unit is so small that 0.35 was probably meant as 35 %."""
    is_small: bool = 0 < value * 100 <= glossary()[name].get("fraction_to", 0)
    return is_small and is_bare(typed)


def _is_empty(value: object) -> bool:
    return isinstance(value, str | list | tuple) and not (value.strip() if isinstance(value, str) else value)


def _in_words(name: str, entry: Entry) -> str:
    if "choices" in entry:
        return listed(entry["choices"], "or")
    label = entry["label"][0].lower() + entry["label"][1:] if entry["label"][1:2].islower() else entry["label"]
    if "example" in entry and label == name.replace("_", " "):
        return f"such as {quoted(entry['example'])}"
    return f"{label}, such as {quoted(entry['example'])}" if "example" in entry else str(label)
