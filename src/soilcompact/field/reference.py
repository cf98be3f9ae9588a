"""The laboratory result that a field test is judged against."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from soilcompact.core.errors import InputError, listed, quoted, unknown_name
from soilcompact.field.readings import FieldReading
from soilcompact.lab.results import ProctorTest


@dataclass(frozen=True, slots=True)
class Reference:
    """A curve, or a bare maximum and optimum. `mdd` is None for a curve with no result."""

    name: str | None
    mdd: float | None
    omc: float | None
    curve: ProctorTest | None = None


def reference_of(curve: ProctorTest) -> Reference:
    return Reference(curve.id, curve.mdd_kg_m3, None if curve.omc_pct is None else curve.omc_pct / 100, curve)


def loosely(name: str) -> str:
    return " ".join(name.casefold().split())


class References:
    """Picks each test's own reference. A name is matched or refused, never guessed."""

    def __init__(self, curves: Sequence[ProctorTest], stated: Reference | None) -> None:
        self.curves = {curve.id: reference_of(curve) for curve in curves}
        self.stated = stated
        self._stated_for: str | None = None

    def _named(self, name: str, place: str) -> Reference:
        if name in self.curves:
            return self.curves[name]
        alike = [reference for known, reference in self.curves.items() if loosely(known) == loosely(name)]
        if len(alike) != 1:
            raise unknown_name("curve", name, self.curves, place)
        return alike[0]

    def pick(self, reading: FieldReading) -> Reference | None:
        name, place = reading.proctor, reading.place or f"Test {reading.test}"
        if self.stated:
            self._stated_for = self._stated_for or name
            if name and loosely(name) != loosely(self._stated_for or name):
                raise InputError(
                    f"{place}: the log names the curves {quoted(self._stated_for)} and {quoted(name)}, and --mdd can "
                    "stand for only one. Give the curves with --proctor."
                )
            has_optimum = self.stated.omc is not None or reading.omc is None
            return self.stated if has_optimum else replace(self.stated, omc=reading.omc)
        if self.curves and name:
            return self._named(name, place)
        if (reading.mdd and len(self.curves) != 1) or (reading.omc is not None and not self.curves):
            return Reference(name, reading.mdd, reading.omc)
        if len(self.curves) > 1:
            raise InputError(
                f"{place}: test {quoted(reading.test)} does not say which curve it is judged against. Fill in its "
                f'"proctor" column with {listed(map(quoted, self.curves), "or", 6)}.'
            )
        return next(iter(self.curves.values()), None)
