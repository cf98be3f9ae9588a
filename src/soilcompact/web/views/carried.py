"""What an imported entry carries beside its readings, as pages show it and as its form asks about it."""

from typing import Any

from django.http import QueryDict

from soilcompact.web.data import EntryData
from soilcompact.web.models import Entry
from soilcompact.web.record.differences import stated_rows
from soilcompact.web.record.editing import OWN_LIMITS, OWN_RESULT, edited, open_questions, stated_part
from soilcompact.web.views.fields import Field, typed

SET_ASIDE = {
    "questions": "I have checked these readings against the sheet, and they are right as they stand here",
    "own_result": "Set the log's own result aside, since it rests on a reading that was wrong",
    "own_limits": "Set the log's own limits aside, and judge by the lot's specification alone",
}


def logs_own(data: EntryData) -> dict[str, str]:
    """Return the log's result and limits, each under the title that ours has on a test's page."""
    rows = dict(stated_rows(data))

    def joined(*parts: tuple[str, str]) -> str:
        return ", ".join(form.format(rows[f"Log's {title}"]) for title, form in parts if f"Log's {title}" in rows)

    texts = {
        "Compaction": joined(("compaction", "{}")),
        "Verdict": joined(("verdict", "{}")),
        "Verdict on the lot": joined(("verdict on the lot", "{}")),
        "Compaction required": joined(("minimum compaction", "at least {}"), ("required effort", "{} effort")),
        "Dry density required": joined(("minimum dry density", "at least {}")),
        "Water required": joined(("minimum water content", "at least {}"), ("maximum water content", "at most {}")),
        "Air voids required": joined(("maximum air voids", "at most {}")),
        "Saturation required": joined(("minimum saturation", "at least {}")),
    }
    return {title: text for title, text in texts.items() if text}


def point_labels(data: EntryData) -> list[str]:
    return list(dict.fromkeys(label for details in data.get("point_details", ()) for label in details))


def kept_in_form(entry: Entry | None) -> dict[str, Any]:
    """Return what an edit keeps unseen, with a box to tick for each part that may be given up."""
    if not entry:
        return {}
    parts = {
        "questions": open_questions(entry.data),
        "own_result": stated_part(entry.data, OWN_RESULT),
        "own_limits": stated_part(entry.data, OWN_LIMITS),
    }
    boxes = {name: Field(f"aside.{name}", SET_ASIDE[name], "", "checkbox", wide=True) for name in parts if parts[name]}
    return {"questions": parts["questions"], "stated": stated_rows(entry.data), "boxes": boxes}


def with_what_is_kept(opened: EntryData, data: EntryData, form: QueryDict) -> EntryData:
    return edited(opened, data, [name for name in SET_ASIDE if typed(form, f"aside.{name}")])
