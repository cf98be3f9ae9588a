"""An entry's revisions, and what each changed."""

from itertools import pairwise
from typing import Any

from soilcompact.web.data import EntryData
from soilcompact.web.models import Entry
from soilcompact.web.record.changes import possible_actions
from soilcompact.web.record.editing import open_questions
from soilcompact.web.record.readings import column_of, kind_of
from soilcompact.web.views.carried import stated_rows
from soilcompact.web.views.fields import label, label_in_the_field


def as_entered(data: EntryData) -> dict[str, str]:
    """Every value by its label, with its unit."""
    units = data.get("units", {})

    def shown(key: str, value: object) -> str:
        text = " to ".join(map(str, value)) if isinstance(value, list) else str(value)
        has_unit = column_of(key) in units and kind_of(column_of(key)) != "text" and text[-1:].isdigit()
        return f"{text} {units[column_of(key)]}" if has_unit else text

    rows = {"Name": data["name"]}
    if "line" in data["values"]:
        return rows | _lines_of_form(data)
    # A curve's details have our names, and a test's have its log's own labels.
    own_details = data["details"] if "points" in data else {}
    for key, value in (data["values"] | own_details).items():
        if key == "zone" and isinstance(value, list):
            rows |= {f"Zone {n}": ", ".join(f"{k} = {v}" for k, v in zone.items()) for n, zone in enumerate(value, 1)}
            continue
        title = label(key) if "points" in data else label_in_the_field(key)
        rows[f"{title} ({key.replace('_', ' ')})" if title in rows else title] = shown(key, value)
    for number, point in enumerate(data.get("points", ()), 1):
        rows |= {f"Point {number}: {label(key)}": shown(key, value) for key, value in point.items()}
    return rows


def _lines_of_form(data: EntryData) -> dict[str, str]:
    rows = {"Kind": data["values"]["kind"]}
    for line in data["values"]["line"]:
        title = f"“{line['label']}” {line.get('occurrence', '')}".strip()
        meaning = "an open question" if "open" in line else line.get("quantity", "no meaning saved")
        rows[title] = f"{meaning} [{line['unit']}]" if "unit" in line else meaning
    return rows


def _carried(data: EntryData) -> dict[str, str]:
    rows = dict(stated_rows(data))
    if "points" not in data:
        rows |= {f"“{title}”": text for title, text in data.get("details", {}).items()}
    for number, details in enumerate(data.get("point_details", ()), 1):
        rows |= {f"Point {number}: “{title}”": text for title, text in details.items()}
    for number, question in enumerate(open_questions(data), 1):
        rows[f"Open question {number}"] = question
    for acceptance in data.get("accepted", ()):
        rows[f"Accepted despite {acceptance['code']}"] = acceptance["reason"]
    return rows


def differences(before: EntryData, after: EntryData) -> list[tuple[str, str, str]]:
    old, new = as_entered(before) | _carried(before), as_entered(after) | _carried(after)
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
