"""The laboratory result that a field test is judged against."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from soilcompact.core.errors import InputError, listed, quoted, unknown_name
from soilcompact.core.wording import argument, by_face
from soilcompact.field.readings import FieldReading, is_hilf, loosely
from soilcompact.lab.efforts import effort_of_curve
from soilcompact.lab.results import ProctorTest, used_points


@dataclass(frozen=True, slots=True)
class Reference:
    """A curve, or a bare maximum and optimum. `mdd` is None for a curve with no result."""

    name: str | None
    mdd: float | None
    omc: float | None
    curve: ProctorTest | None = None
    effort: str | None = None
    is_certified: bool = False
    # The greatest dry density that was measured for the curve.
    highest_point: float | None = None


def fitted_reference(curve: ProctorTest) -> Reference:
    """Return our own reading of the curve."""
    omc = None if curve.omc_pct is None else curve.omc_pct / 100
    highest_point = max((dry for _, dry in used_points(curve)), default=None)
    return Reference(curve.id, curve.mdd_kg_m3, omc, curve, effort_of_curve(curve._readings), False, highest_point)


def reference_of(curve: ProctorTest) -> Reference:
    """Return the laboratory's certified result where there is one, unless an engineer has stated another peak."""
    ours, readings = fitted_reference(curve), curve._readings
    if curve.fit == "stated" or not curve.lab:
        return ours
    return replace(ours, mdd=readings.lab_mdd or ours.mdd, omc=readings.lab_omc or ours.omc, is_certified=True)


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

    def _check_is_one_curve(self, name: str, place: str) -> None:
        self._stated_for = self._stated_for or name
        if loosely(name) != loosely(self._stated_for):
            mend = by_face(command="Give the curves with --proctor.", form="Leave it empty, and import the curves.")
            raise InputError(
                f"{place}: the log names the curves {quoted(self._stated_for)} and {quoted(name)}, "
                f"and {argument('mdd')} can stand for only one. {mend}"
            )

    def pick(self, reading: FieldReading) -> Reference | None:
        name, place = reading.proctor, reading.place or f"Test {reading.test}"
        if is_hilf(reading):
            return None
        if self.stated:
            if name:
                self._check_is_one_curve(name, place)
            if self.stated.omc is None and reading.omc is not None:
                return replace(self.stated, omc=reading.omc)
            return self.stated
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
