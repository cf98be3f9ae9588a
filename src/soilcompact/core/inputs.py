"""The record of how each input was understood."""

from dataclasses import dataclass
from pathlib import Path

from soilcompact.core.findings import Finding


@dataclass(frozen=True, slots=True)
class ColumnReading:
    """A header, and the column and unit that it was read as. `name` is None for a column that is not used."""

    header: str
    name: str | None
    unit: str | None


@dataclass(frozen=True, slots=True)
class Input:
    name: str
    sha256: str
    columns: tuple[ColumnReading, ...]
    findings: tuple[Finding, ...]
    _path: Path | None = None
