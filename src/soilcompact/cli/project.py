"""`soilcompact project`. Django is imported only once a command runs."""

import getpass
import sys
from pathlib import Path
from typing import Annotated

import typer

from soilcompact.cli.output import say
from soilcompact.cli.serve import open_and_tell
from soilcompact.core.errors import InputError
from soilcompact.reports.blocks import printable
from soilcompact.writers.writing import check_folder, check_target, write_whole

project = typer.Typer(no_args_is_help=True, help="Back up, export and import a project, and manage its users.")
File = Annotated[Path, typer.Argument(help="The project file.", show_default=False)]
Name = Annotated[str, typer.Argument(help="The name to sign in with; it is recorded with each save.")]
FileOrFolder = Annotated[Path, typer.Argument(help="The project file, or the folder of jobs.", show_default=False)]
ROLE_HELP = "client, who reads; technician, who enters; engineer, who also approves; or manager, who also adds users."


@project.command()
def backup(file: File, copy: Annotated[Path, typer.Argument(help="A new file.")]) -> None:
    """Copy a project, even while it is being served."""
    from soilcompact.web.record.file import back_up, check_project

    check_project(file)
    back_up(file, copy)
    say(f"Wrote {copy}")


@project.command()
def export(file: File, json: Annotated[Path, typer.Argument(help="The .json file to write.")]) -> None:
    """Write every entry, revision and imported file as JSON. Users are left out."""
    from soilcompact.web.record.file import check_project
    from soilcompact.web.record.transfer import export_json

    check_target(json, [file])
    if json.suffix.lower() != ".json":
        raise InputError(f"{json}: an export is JSON. End the name with .json.")
    check_project(file)
    open_and_tell(file)
    write_whole(json, export_json())
    say(f"Wrote {json}")


@project.command("import")
def import_(
    file: Annotated[Path, typer.Argument(help="The new project file.")],
    json: Annotated[Path, typer.Argument(help="What `project export` wrote.")],
) -> None:
    """Make a new project from an export."""
    from soilcompact.readers.files.faults import cannot_read
    from soilcompact.web.record.transfer import import_json

    check_folder(file)
    try:
        json.stat()
    except OSError as error:
        raise cannot_read(json, error) from None
    import_json(json, file)
    say(f"Wrote {file}")


def _password() -> str:
    """Never an argument, which other users of the machine could read."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass.getpass("Password: ")
    if password != getpass.getpass("The same again: "):
        raise InputError("The two passwords differ. Try again.")
    return password


@project.command()
def users(file: FileOrFolder) -> None:
    """List the users and their roles."""
    open_and_tell(file)
    from soilcompact.web.record.users import all_users

    for name, role in (listed := all_users()):
        print(f"{printable(name)}\t{role}")
    if not listed:
        say("There are no users, so the app runs on this machine only, with no sign-in.")


@project.command()
def add_user(file: FileOrFolder, name: Name, role: Annotated[str, typer.Option(help=ROLE_HELP)] = "technician") -> None:
    """Add a user. The password is asked for, or read from standard input."""
    open_and_tell(file, create=True)
    from soilcompact.web.record.users import check_role, new_user, save_with_role, set_password

    user = new_user(name)
    check_role(role)
    set_password(user, _password())
    save_with_role(user, role)
    say(f"Added {user.username} to {file} as {role}. Every page now needs a sign-in.")


@project.command()
def change_user(
    file: FileOrFolder, name: Name, role: Annotated[str | None, typer.Option(help=ROLE_HELP)] = None
) -> None:
    """Give a user another --role or, without that flag, a new password."""
    open_and_tell(file)
    from soilcompact.web.record.users import save_with_role, set_password, user_named

    user = user_named(name)
    if role:
        save_with_role(user, role)
    else:
        set_password(user, _password())
        user.save()
    say(f"Changed the {'role' if role else 'password'} of {user.username}.")


@project.command()
def remove_user(file: FileOrFolder, name: Name) -> None:
    """Remove a user. Their name stays on what they saved."""
    open_and_tell(file)
    from soilcompact.web.record.users import user_named

    user_named(name).delete()
    say(f"Removed {name}.")
