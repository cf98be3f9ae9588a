"""Stored specifications and presets as the library takes them."""

import json
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

from soilcompact.field.spec_tables import preset_table, presets, spec_from_table
from soilcompact.field.specs import Specification
from soilcompact.web.data import EntryData
from soilcompact.web.models import Entry
from soilcompact.web.record.lookup import approval_of, named


def _limits_in(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key not in ("id", "unconfirmed")}


def spec_title(data: EntryData) -> str:
    """The name of a preset, or of the firm's specification, stands only for the limits that it came with."""
    preset = preset_data(data["name"])
    original = data.get("original") or (preset and preset["values"])
    if original and _limits_in(original) != _limits_in(data["values"]):
        return f"{data['name']}, amended"
    return data["name"]


def specification_from(data: EntryData | None) -> Specification:
    return spec_from_table(data["values"] | {"name": spec_title(data)} if data else {})


def spec_of_lot(lot: Entry) -> Specification:
    if (approval := approval_of(lot)) and approval.frozen:
        return specification_from(approval.frozen["basis"]["spec"])
    spec = named("spec", lot.data["values"].get("spec"))
    return specification_from(spec.data if spec else None)


@lru_cache(maxsize=64)
def specification_in(text: str) -> Specification:
    return specification_from(json.loads(text))


@cache
def _presets_by_name() -> dict[str, dict[str, Any]]:
    return {table["name"]: table for table in map(preset_table, presets())}


def preset_data(name: str | None) -> EntryData | None:
    """A lot that picks a preset gets a copy in the project, so that no later release can move its limits."""
    if not name or name not in _presets_by_name():
        return None
    return {"name": name, "values": {key: value for key, value in _presets_by_name()[name].items() if key != "name"}}
