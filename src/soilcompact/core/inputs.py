"""The record of how each input was understood."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from soilcompact.core.findings import Code, Finding, has_code

Basis = Literal["form", "proved", "named", "assumed"]
Details = tuple[tuple[str, str], ...]


@dataclass(frozen=True, slots=True)
class ColumnReading:
    """A header, and the column and unit that it was read as. `name` is None for a column that is not used."""

    header: str
    name: str | None
    unit: str | None
    cells: str | None = None


@dataclass(frozen=True, slots=True)
class Input:
    name: str
    sha256: str
    columns: tuple[ColumnReading, ...]
    findings: tuple[Finding, ...]
    _path: Path | None = None
    basis: Basis = "named"


class OtherReading(NamedTuple):
    """A reading of the sheet that is still open. `choice` says what was assumed, and how to settle it.

    `changes` are the fields of the record that would differ, or None where that reading cannot be worked out.
    """

    choice: str
    changes: tuple[tuple[str, Any], ...] | None
    code: Code = "reading-assumed"


def is_assumed(findings: Iterable[Finding]) -> bool:
    """Whether the result that has these findings rests on a reading of its sheet that nothing has confirmed."""
    return has_code(findings, "reading-assumed")


def inherited_assumption(name: str) -> Finding:
    """For a result that is read back from our own output, and rested on an assumption when it was written."""
    message = "This was written from a sheet whose reading was assumed. Settle that sheet's reading, and export again."
    return Finding("reading-assumed", "warning", message, name)
