"""Template filters: the library's blocks and words, as a page shows them."""

import re
from collections.abc import Iterable
from typing import Any

from django import template

from soilcompact.core.display import Display
from soilcompact.core.errors import counted
from soilcompact.core.glossary import glossary
from soilcompact.core.steps import sentence
from soilcompact.reports.blocks import MARKS, Block, Table, is_empty, marked, tone_of
from soilcompact.web.models import Standing

register = template.Library()
register.filter("counted", counted)
# The library's messages speak of flags and commands. On a page those are fields and links.
IN_A_FORM = (
    (r"`soilcompact template` writes a sheet to fill in", "The import page has blank sheets to fill in"),
    (r"Say what a column is with --column .*", "Point out on the sheet what each column or row holds."),
    (r"with --column(?! \")", "by clicking it on the sheet"),
    (r'Add a column "[^"]*", or give', "Give"),
    (r"; see --spec and --min-compaction", ""),
    (r"--decimal point or --decimal comma", "--decimal"),
    (r"(--[a-z0-9-]+) \((?:[^()]|\([^()]*\))*\)", r"\1"),
    (r'(--[a-z-]+) "\d[^"]*"', r"\1"),
    (r" `soilcompact \w+` lists .*", ""),
    (r"or a --standard", "or pick a standard"),
    (r'Give --lot-(area|volume), or a "lot \w+" column', r"Edit the lot, and give its \1"),
    (r"Give --spec log, or a requirement of your own", "Give the lot a specification"),
    (r"Give --min-pwl \(min_pwl_pct in a file\)", "Give “Minimum percent within limits”"),
    (r"needs a least compaction. Give --min-compaction", "needs a “Minimum compaction”"),
    (r"needs --lot-rule pwl", "needs the pwl lot rule"),
)
MARKED = ("assumed", "accepted", "set_aside")


def _field_for(match: re.Match[str]) -> str:
    entry = glossary().get(match[1].replace("-", "_"))
    return f"“{entry['label']}”" if entry and match[1] not in ("url", "host") else match[0]


def _mend_in_words(match: re.Match[str]) -> str:
    lead, place, meaning = match[1] or "", match[2], match[3].removesuffix(" []")
    order, doing = f"read “{place}” as {meaning}", f"reading “{place}” as {meaning}"
    if meaning == "ignore":
        order, doing = f"ignore “{place}”", f"ignoring “{place}”"
    return {"Give ": sentence(order), "give ": order, "with ": f"by {doing}"}.get(lead, doing)


@register.filter
def worded(message: str) -> str:
    message = re.sub(r"^The log: (.)", lambda start: start[1].upper(), message)
    message = message.replace(", or add the file that holds that test", "")
    if "--" not in message and "`" not in message:
        return sentence(message) if message.startswith("there is") else message
    for pattern, words in IN_A_FORM:
        message = re.sub(pattern, words, message)
    message = re.sub(r'(with |[Gg]ive )?--column "(.+?)=([^"=]*)"', _mend_in_words, message)
    return re.sub(r"(?<![\w\"-])--([a-z][a-z0-9-]*)", _field_for, message)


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
