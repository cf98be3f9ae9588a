"""Template filters: the library's blocks and words, as a page shows them."""

import re
from collections.abc import Iterable
from typing import Any

from django import template

from soilcompact.core.display import Display
from soilcompact.core.errors import counted
from soilcompact.reports.blocks import MARKS, Block, Table, is_empty, marked, tone_of
from soilcompact.web.models import Standing

register = template.Library()
register.filter("counted", counted)
MARKED = ("assumed", "accepted", "set_aside")


@register.filter
def unbroken(text: str) -> str:
    """A line does not start with the percent sign of the number before it."""
    return re.sub(r"(?<=\d) %", "\N{NO-BREAK SPACE}%", text)


@register.filter
def drawn(blocks: Iterable[Block] | None) -> list[tuple[str, Block]]:
    return [(type(block).__name__, block) for block in blocks or () if not is_empty(block)]


@register.filter
def columns(table: Table) -> list[tuple[str, str, str]]:
    parts = (header.partition("\n") for header in table.headers)
    return [(title, unit, align) for (title, _, unit), align in zip(parts, table.align, strict=True)]


@register.filter
def cells(table: Table) -> list[list[tuple[str, str]]]:
    tones = {mark: tone for tone, mark in MARKS.items() if mark}
    return [
        [(cell, f"{align} {tones.get(cell[:2], '')}") for cell, align in zip(row, table.align, strict=True)]
        for row in table.rows
    ]


@register.inclusion_tag("parts/badge.html")
def badge(
    status: str | None, is_assumed: bool = False, is_accepted: bool = False, is_set_aside: bool = False
) -> dict[str, Any]:
    """A result that rests on an assumed reading or an accepted doubt never looks like one that was checked."""
    if is_set_aside:
        return {"tone": "plain", "text": "set aside"}
    if is_assumed and tone_of(status or None) == "good":
        return {"tone": "doubt", "text": f"{MARKS['doubt']}{status}, assumed"}
    if status == "void":
        return {"tone": "plain", "text": "void"}
    text = marked(status or None) or "no verdict"
    if is_accepted and status == "pass":
        text += ", doubt accepted"
    return {"tone": tone_of(status or None), "text": f"{text}, assumed" if is_assumed else text}


@register.inclusion_tag("parts/badge.html")
def standing_badge(standing: Standing) -> dict[str, Any]:
    return badge(standing.status, *(bool(standing.figures.get(mark)) for mark in MARKED))


@register.filter
def density(value: Any, display: Display) -> str:
    return display.number(value, "density") if isinstance(value, float | int) else ""


@register.filter
def signed(value: Any) -> str:
    return f"{value:+z.1f}" if isinstance(value, float | int) else ""


@register.filter
def fixed(value: Any, decimals: int) -> str:
    return f"{value:z.{decimals}f}" if isinstance(value, float | int) else ""


@register.filter
def moment(when: str) -> str:
    return when[:16].replace("T", " ")
