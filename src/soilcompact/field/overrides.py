"""A value that is given for every test wins over the log's own, which stays an open reading."""

import math
from collections.abc import Mapping
from typing import Any

from soilcompact.core.inputs import OtherReading
from soilcompact.core.wording import argument
from soilcompact.field.readings import FieldReading

# The same figure, as two people would round it.
SAME_VALUE = 0.002
# The largest of these is the one to be met, so nothing is left open.
SIZES = ("lot_area", "lot_volume", "max_particle")


def _without(others: tuple[OtherReading, ...], names: Mapping[str, Any]) -> list[OtherReading]:
    kept = []
    for other in others:
        if other.changes:
            other = other._replace(changes=tuple(change for change in other.changes if change[0] not in names))
        kept.append(other)
    return kept


def with_values_given(reading: FieldReading, values: Mapping[str, float]) -> FieldReading:
    changes: dict[str, Any] = dict(values)
    others = _without(reading.other_readings, values)
    if "moisture_offset" in values and reading.moisture_offset is None:
        changes["offset_applied"] = "no"
        if reading.offset_applied == "yes":
            choice = f"{argument('moisture_offset')} is added, and the log says that its offset was applied already."
            others.append(OtherReading(choice, (("offset_applied", "yes"),), "offset-applied"))
    for name, value in values.items():
        own = getattr(reading, name)
        if own is None:
            continue
        if name in SIZES:
            changes[name] = max(own, value)
        elif not math.isclose(own, value, rel_tol=SAME_VALUE):
            choice = f"{argument(name)} is used in place of the log's own {name.replace('_', ' ')}."
            others.append(OtherReading(choice, ((name, own),), "readings-differ"))
    return reading._replace(**changes, other_readings=tuple(others))
