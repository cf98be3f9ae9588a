"""Writing results."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from soilcompact.api.arguments import FilePath
from soilcompact.core.errors import InputError
from soilcompact.core.findings import Finding
from soilcompact.core.given import Given
from soilcompact.formats.json_out import json_text
from soilcompact.formats.writing import check_target, write_whole
from soilcompact.reports.letterhead import Letterhead, read_letterhead
from soilcompact.reports.outputs import Result, file_bytes


def to_json(result: Result) -> str:
    """A result as the JSON that `--format json` prints."""
    return json_text(result)


def _inputs(result: Result, letterhead: Letterhead) -> Iterable[Path | None]:
    yield from (record._path for record in getattr(result, "inputs", ()))
    yield letterhead.logo.path if letterhead.logo else None


def save(
    result: Result, *paths: FilePath, letterhead: FilePath | None = None, paper: str | None = None
) -> tuple[Finding, ...]:
    """Write a result as .svg, .png, .pdf, .xlsx, .csv, .json or .ags, by each path's extension.

    Nothing is written unless every file can be made, and an input is never overwritten. Returns any findings
    about the files, such as AGS placeholders or a missing font.
    """
    heading = read_letterhead(Path(letterhead)) if letterhead else Letterhead()
    heading = replace(heading, paper=Given({"paper": paper}).choice("paper") or heading.paper)
    targets = [Path(path) for path in paths]
    for target in targets:
        check_target(target, _inputs(result, heading))
    contents = []
    for target in targets:
        try:
            contents.append(file_bytes(result, target.suffix.lower().lstrip("."), heading))
        except InputError as error:
            raise InputError(f"{target}: {error}") from None
    for target, (data, _) in zip(targets, contents, strict=True):
        write_whole(target, data)
    return tuple(dict.fromkeys(finding for _, findings in contents for finding in findings))
