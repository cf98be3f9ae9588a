"""`soilcompact serve`"""

import os
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Annotated

import typer

from soilcompact.cli.output import say
from soilcompact.core.errors import counted

if TYPE_CHECKING:
    from soilcompact.web.record.file import Upgrade

USUAL_FILE = "project.soilcompact"
MAX_CHANGES_TOLD = 50


def _tell(upgrade: "Upgrade") -> None:
    say(f"Upgraded {upgrade.path}. Its earlier state is in {upgrade.backup}.")
    if not upgrade.moved:
        say("No verdict changed.")
        return
    say(f"{counted(len(upgrade.moved), 'verdict')} changed or would now differ. The Review page has the list.")
    for change in upgrade.moved[:MAX_CHANGES_TOLD]:
        lot = f" in lot {change.lot}" if change.lot else ""
        say(f"  {change.kind} {change.name}{lot}: {change.before or 'no verdict'} → {change.after or 'no verdict'}")


def open_and_tell(place: Path, create: bool = False) -> None:
    """For a folder it opens the firm's file, and takes in the project files that are new there."""
    from soilcompact.web.record.file import FIRM_FILE, open_project

    is_folder = os.path.isdir(place)
    if upgrade := open_project(place / FIRM_FILE if is_folder else place, create):
        _tell(upgrade)
    if is_folder:
        from soilcompact.web.record.jobs import survey_folder

        survey = survey_folder()
        for upgrade in survey.upgrades:
            _tell(upgrade)
        for reason in survey.left_out:
            say(f"Not served: {reason}")


def _make_folder(path: Path) -> None:
    from soilcompact.readers.files.faults import cannot_write

    try:
        path.mkdir(exist_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from None


def is_on_a_share(path: PurePath) -> bool:
    drive = path.drive.removeprefix("\\\\?\\")
    return bool(drive) and not drive.endswith(":")


def serve(
    file: Annotated[
        str,
        typer.Argument(help="A project, or a folder of jobs. It is made if it is not there: end a new folder with /."),
    ] = USUAL_FILE,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="By default 8350, or the next that is free.")
    ] = None,
    host: Annotated[
        str, typer.Option(metavar="H", help="0.0.0.0 lets other machines in, once there is a user.")
    ] = "127.0.0.1",
    url: Annotated[
        list[str] | None,
        typer.Option(metavar="ADDRESS", help="What people type, if it is a proxy or a name of your own. Repeatable."),
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
) -> None:
    """Start the whole product in a browser."""
    place = Path(file)
    if file.endswith(("/", os.sep)):
        _make_folder(place)
    open_and_tell(place, create=True)
    # A mapped drive resolves to its share.
    if is_on_a_share(place.resolve()):
        say(f"{file} is on a network share, where a lost connection can damage it. Move it to a local disk.")
    from soilcompact.web import server

    server.serve(host, port, url or [], not no_browser, say)
