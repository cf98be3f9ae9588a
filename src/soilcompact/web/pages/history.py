"""An entry's revisions, and what each changed."""

from itertools import pairwise
from typing import Any

from soilcompact.web.models import Entry
from soilcompact.web.pages.fields import label
from soilcompact.web.record.changes import possible_actions
from soilcompact.web.record.readings import Data, column_of, kind_of


def as_entered(data: Data) -> dict[str, str]:
    """Every value by its label, with its unit."""
    units = data.get("units", {})

    def shown(key: str, value: object) -> str:
        text = " to ".join(map(str, value)) if isinstance(value, list) else str(value)
        has_unit = column_of(key) in units and kind_of(column_of(key)) != "text" and text[-1:].isdigit()
        return f"{text} {units[column_of(key)]}" if has_unit else text

    rows = {"Name": data["name"]}
    for key, value in (data["values"] | data.get("details", {})).items():
        title = label(key)
        rows[f"{title} ({key.replace('_', ' ')})" if title in rows else title] = shown(key, value)
    for number, point in enumerate(data.get("points", ()), 1):
        rows |= {f"Point {number}: {label(key)}": shown(key, value) for key, value in point.items()}
    return rows


def differences(before: Data, after: Data) -> list[tuple[str, str, str]]:
    old, new = as_entered(before), as_entered(after)
    return [
        (title, old.get(title, "–"), new.get(title, "–")) for title in old | new if old.get(title) != new.get(title)
    ]


def revisions_of(entry: Entry) -> list[dict[str, Any]]:
    """Newest first."""
    names = ("number", "action", "who", "when", "why", "data", "product_version", "document_id", "origin_id")
    rows: list[Any] = list(entry.revisions.order_by("number").values(*names))
    for before, row in pairwise(rows):
        row["changes"] = differences(before["data"], row["data"])
    return rows[::-1]


def record_of(entry: Entry) -> dict[str, Any]:
    """For the foot of an entry's page."""
    return {"entry": entry, "revisions": revisions_of(entry), "actions": possible_actions(entry)}
