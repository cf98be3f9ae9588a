"""Whose report it is: the laboratory, its logo and the project."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from soilcompact.core.data import Keys
from soilcompact.core.errors import InputError
from soilcompact.readers.files import limits
from soilcompact.readers.files.source import Source, load, read_toml

TEXTS = (
    "laboratory",
    "address",
    "accreditation",
    "project",
    "project_id",
    "client",
    "report_number",
    "tested_by",
    "checked_by",
    "approved_by",
)
PAPERS = ("a4", "letter")


@dataclass(frozen=True, slots=True)
class Issue:
    """A numbered issue of a document. `supersedes` names the one before, as "DR-003 revision 0 of 2026-03-02"."""

    number: str
    revision: int
    date: str
    by: str
    supersedes: str = ""


@dataclass(frozen=True, slots=True)
class Letterhead:
    details: Mapping[str, str] = field(default_factory=dict)
    paper: str | None = None
    logo: Source | None = None
    issue: Issue | None = None
    # Titled lists of labels and texts from a project's record, such as its changes of limit.
    sections: tuple[tuple[str, tuple[tuple[str, str], ...]], ...] = ()


def checked_logo(logo: Source) -> Source:
    is_picture = logo.data.startswith((b"\x89PNG", b"\xff\xd8\xff")) or b"<svg" in logo.data[:2000]
    if not is_picture:
        raise InputError(f"{logo.name} is not a picture that a report can show. Save the logo as PNG, JPEG or SVG.")
    return logo


def _logo_path(name: str, folder: Path) -> Path:
    """A letterhead may be written on Windows and read elsewhere, so either slash parts its folders."""
    from soilcompact.readers.files.faults import foreign_path_fault
    from soilcompact.readers.files.toml_faults import BACKSLASH_MEND

    # In double quotes, TOML reads the \n of "images\new.png" as a new line.
    if any(letter < " " for letter in name):
        raise InputError(f"the name holds a new line, a tab or the like. {BACKSLASH_MEND}")
    if PureWindowsPath(name).drive and (fault := foreign_path_fault(name)):
        raise InputError(f"{name} cannot be opened: {fault}")
    return folder / name.replace("\\", os.sep)


def _read_logo(name: str, letterhead: Path) -> Source:
    try:
        return checked_logo(load(_logo_path(name, letterhead.parent), limits.LOGO_BYTES))
    except InputError as error:
        raise InputError(f"{letterhead}, logo: {error}") from None


def read_letterhead(path: Path) -> Letterhead:
    source = load(path, limits.SETTINGS_BYTES)
    keys = Keys(read_toml(source), (*TEXTS, "logo", "paper"), source.name)
    logo = _read_logo(name, path) if (name := keys.text("logo")) else None
    return Letterhead({key: text for key in TEXTS if (text := keys.text(key))}, keys.text("paper", PAPERS), logo)
