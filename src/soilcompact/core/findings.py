"""Doubts about a result."""

from dataclasses import dataclass
from typing import Literal

Severity = Literal["note", "warning", "error"]


@dataclass(frozen=True, slots=True)
class Finding:
    """A doubt. `code` is stable, `message` is for people, and `place` is the file and row where one is known."""

    code: str
    severity: Severity
    message: str
    place: str | None = None
