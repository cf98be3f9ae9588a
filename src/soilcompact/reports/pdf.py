"""Blocks as a PDF, set by typst."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import typst

from soilcompact.core.errors import InputError
from soilcompact.core.findings import Finding
from soilcompact.reports.blocks import Block, Chart, Facts, Findings, Heading, detail_rows, is_empty, printable
from soilcompact.reports.charts.drawing import render
from soilcompact.reports.charts.fonts import BUNDLED_FOLDER, MAIN_FAMILY, fallback_fonts, missing_font_findings
from soilcompact.reports.letterhead import Issue, Letterhead

ROLES = {"tested_by": "Tested by", "checked_by": "Checked by", "approved_by": "Approved by"}
# What tells a later page, parted from the first, whose it is.
IN_THE_RUNNING_HEAD = ("laboratory", "project", "report_number")


@dataclass(frozen=True, slots=True)
class Columns:
    sides: Sequence[Sequence[Block]]


@dataclass(frozen=True, slots=True)
class RecordSections:
    """Where the letterhead's sections go. A part that has no such place gets them at its foot."""


PageBlock: TypeAlias = Block | Columns | RecordSections


@dataclass(frozen=True, slots=True)
class Part:
    """What starts a new page under the letterhead, and ends with signatures."""

    details: Mapping[str, str]
    blocks: Sequence[PageBlock]
    # Why this is not to be signed. Such a part says so at its top, and has no signature lines.
    caveat: str = ""
    # What is signed for, repeated over signatures that are not on the first page.
    verdict: str = ""


@dataclass(frozen=True, slots=True)
class Document:
    title: str
    footer: str
    parts: Sequence[Part]
    landscape: bool = False
    one_page: bool = False
    first_role: str = "Tested by"


def _clean(value: Any) -> Any:
    if isinstance(value, str):
        return printable(value.replace("\r\n", "\n"))
    if isinstance(value, dict):
        return {key: _clean(item) for key, item in value.items()}
    return [_clean(item) for item in value] if isinstance(value, list | tuple) else value


def _for_a_client(finding: Finding) -> str:
    """Without the sentences that tell the operator which flag to give or field to fill in."""
    first, *rest = re.split(r"(?<=\.) (?=[A-Z]|--)", finding.message)
    message = " ".join([first, *(part for part in rest if " --" not in f" {part}" and "“" not in part)])
    return printable(f"{finding.place}: {message}" if finding.place else message)


def _blocks(blocks: Sequence[Block | Columns]) -> list[dict[str, Any]]:
    return [_block(block) for block in blocks if isinstance(block, Columns) or not is_empty(block)]


def _block(block: Block | Columns) -> dict[str, Any]:
    data: dict[str, Any]
    if isinstance(block, Columns):
        data = {"sides": [_blocks(side) for side in block.sides]}
    elif isinstance(block, Chart):
        svg = render(block.draw, "svg", live_text=True).decode()
        data = {"svg": svg, "description": block.description, "width": block.inches}
    elif isinstance(block, Findings):
        data = {"items": [{"severity": f.severity, "text": _for_a_client(f)} for f in block.items]}
    else:
        data = _clean(asdict(block))
    return {"kind": type(block).__name__, **data}


def _with_sections(blocks: Sequence[PageBlock], letterhead: Letterhead) -> list[Block | Columns]:
    sections: list[Block] = []
    for title, rows in letterhead.sections:
        if rows:
            sections += [Heading(title), Facts(rows)]
    content = [block for block in blocks if not isinstance(block, RecordSections)]
    place = blocks.index(RecordSections()) if RecordSections() in blocks else len(content)
    return [*content[:place], *sections, *content[place:]]


def _without_rows(block: Block, unwanted: Sequence[tuple[str, str]]) -> Block:
    return Facts([row for row in block.rows if row not in unwanted]) if isinstance(block, Facts) else block


def _without_report_number(part: Part) -> Part:
    """An issue has its own number, and a paper must not carry two."""
    details = dict(part.details)
    unwanted = detail_rows({"report_number": details.pop("report_number", "")})
    blocks: list[PageBlock] = []
    for block in part.blocks:
        if isinstance(block, Columns):
            block = Columns([[_without_rows(one, unwanted) for one in side] for side in block.sides])
        elif isinstance(block, Facts):
            block = _without_rows(block, unwanted)
        blocks.append(block)
    return replace(part, details=details, blocks=blocks)


def _issue(issue: Issue) -> dict[str, str]:
    issued = f"Issued {issue.date} by {issue.by}" if issue.by else f"Issued {issue.date}"
    return {
        "name": printable(f"{issue.number} revision {issue.revision}"),
        "issued": printable(issued),
        "supersedes": printable(issue.supersedes and f"Supersedes {issue.supersedes}"),
    }


def _part(part: Part, first_role: str, letterhead: Letterhead) -> dict[str, Any]:
    details, roles = part.details, ROLES | {"tested_by": first_role}
    heading = {
        "laboratory": details.get("laboratory", ""),
        "address": "\n".join(filter(None, (details.get("address"), details.get("accreditation")))),
        "people": [(role, details.get(key, "")) for key, role in roles.items() if not part.caveat],
        "caveat": part.caveat,
        "verdict": part.verdict,
    }
    return {**_clean(heading), "blocks": _blocks(_with_sections(part.blocks, letterhead))}


def pdf_bytes(document: Document, letterhead: Letterhead, paper: str) -> tuple[bytes, list[Finding]]:
    issue = _issue(letterhead.issue) if letterhead.issue else None
    if issue:
        document = replace(document, parts=list(map(_without_report_number, document.parts)))
    parts = [_part(part, document.first_role, letterhead) for part in document.parts]
    text = json.dumps([parts, issue], ensure_ascii=False) + document.footer
    fallbacks, findings = fallback_fonts(text), missing_font_findings(text)
    data = {
        "title": document.title,
        "footer": printable(
            "  ·  ".join([document.footer, *(finding.message.split(" Install")[0] for finding in findings)])
        ),
        "running": printable("  ·  ".join(filter(None, map(document.parts[0].details.get, IN_THE_RUNNING_HEAD)))),
        "landscape": document.landscape,
        "one_page": document.one_page,
        "paper": "us-letter" if paper == "letter" else "a4",
        "fonts": [MAIN_FAMILY, *fallbacks],
        "logo": list(letterhead.logo.data) if letterhead.logo else None,
        "issue": issue,
        "parts": parts,
    }
    folders = [str(BUNDLED_FOLDER), *{str(Path(file).parent) for file in fallbacks.values()}]
    template = str(Path(__file__).with_name("document.typ"))
    try:
        pdf = typst.compile(
            template, font_paths=folders, ignore_system_fonts=True, sys_inputs={"doc": json.dumps(data)}
        )
    except typst.TypstError as error:
        if letterhead.logo and any(word in str(error).lower() for word in ("image", "svg")):
            raise InputError(f"{letterhead.logo.name} is damaged. Save the logo again as PNG, JPEG or SVG.") from None
        raise
    assert isinstance(pdf, bytes)
    return pdf, findings
