"""A table's rows as borrow pits."""

from dataclasses import fields

from soilcompact.core.errors import InputError
from soilcompact.core.relations import GS_RANGE
from soilcompact.formats.table import Table
from soilcompact.planning.borrow import haul_distance_unit
from soilcompact.planning.pit import PitReading

READINGS = [field.name for field in fields(PitReading)][2:]


def pits_of(table: Table) -> list[PitReading]:
    columns = {name: table.values(name) for name in READINGS}
    distance = haul_distance_unit(table.units.get("haul_price"))
    columns["haul_price"] = [price and price / distance for price in columns["haul_price"]]
    pits = []
    for row, (name, place) in enumerate(zip(table.values("pit"), table.places, strict=True)):
        values = {key: column[row] for key, column in columns.items()}
        for key, value in values.items():
            if value is not None and (value < 0 or (key == "gs" and not GS_RANGE[0] <= value <= GS_RANGE[1])):
                raise InputError(f"{place}: the {key.replace('_', ' ')} cannot be right. Correct it.")
        if not (values["dry_density"] or values["bulk_density"] or values["void_ratio"]):
            raise InputError(f"{place}: this pit has no density or void ratio. Fill one in, or delete the row.")
        pits.append(PitReading(name or str(row + 1), f"{place}: ", **values))
    return pits
