"""Why a path could not be used, and the mend. Imported only once something has gone wrong."""

import errno
import os
import re
import sys
from pathlib import PureWindowsPath

from soilcompact.core.errors import InputError
from soilcompact.core.wording import by_face

# Windows' own codes, for which `errno` says only "not found", "denied" or "invalid".
IN_USE = (32, 33)
NETWORK_FAILED = (51, 53, 59, 64, 67, 121, 1231, 1232)
SIGN_IN_REFUSED = (65, 86, 1219, 1326, 1327, 1330, 1331, 1909)
NAME_TOO_LONG = 206
CHECK_THE_NAME = "Check its name and folder."


def on_windows() -> bool:
    return sys.platform == "win32"


def where_blank_sheets_are() -> str:
    return by_face(
        command="`soilcompact template` writes a sheet to fill in.", form="The import page has blank sheets to fill in."
    )


def foreign_path_fault(name: str) -> str | None:
    """The cause and the mend, where a Windows path is given on another system."""
    if on_windows():
        return None
    if name.startswith("\\\\"):
        return "this system does not open a Windows share by its name. Mount the share, and give the path from there."
    if re.match(r"[A-Za-z]:[\\/]", name):
        return f"this system has no drive {name[:2]}. Give the file's path on this machine."
    if "\\" in name:
        return "this system parts folders with /, not \\. Write the path with /."
    return None


def _windows_fault(name: str, error: OSError) -> str | None:
    code, path = getattr(error, "winerror", None), PureWindowsPath(name)
    place = path.drive or "its drive"
    if code in IN_USE:
        return "it is open in another program. Close it there, and try again."
    if code in SIGN_IN_REFUSED:
        return f"{place} refused your sign-in. Open it in File Explorer and sign in, then try again."
    is_missing = error.errno == errno.ENOENT
    if code in NETWORK_FAILED or (is_missing and path.drive and not os.path.exists(path.anchor)):
        return f"{place} cannot be reached. Check its name, and that it is connected."
    if code == NAME_TOO_LONG:
        return "its path is too long. Use a shorter name, or a folder nearer the top of the drive."
    if error.errno == errno.EINVAL and re.search(r'[<>:"|?*]', name[len(path.drive) :]):
        return 'a name on Windows cannot hold any of < > : " | ? *. Check the name.'
    # Windows says "denied" of a workbook that is open in Excel, too.
    if error.errno == errno.EACCES and os.path.isfile(name):
        return "it is open in another program, or you lack permission. Close it there, or check its permissions."
    return None


def _known_fault(name: str, error: OSError) -> str | None:
    if on_windows() and (fault := _windows_fault(name, error)):
        return fault
    if error.errno == errno.ENOENT:
        return foreign_path_fault(name)
    if error.errno == errno.ENOTDIR:
        return f"a part of its path is a file, not a folder. {CHECK_THE_NAME}"
    if error.errno == errno.ENAMETOOLONG:
        return "its name is too long. Use a shorter one."
    if error.errno in (errno.EACCES, errno.EPERM):
        return "permission is denied. Check the permissions of the file and its folder."
    if error.errno in (errno.EHOSTDOWN, errno.EHOSTUNREACH, errno.ENETUNREACH, errno.ESTALE, errno.ETIMEDOUT):
        return "its network drive cannot be reached. Check that it is connected."
    return None


def _systems_words(error: OSError) -> str:
    return (error.strerror or str(error)).rstrip(".")


def cannot_read(path: str | os.PathLike[str], error: OSError, if_missing: str = CHECK_THE_NAME) -> InputError:
    name = os.fspath(path)
    if error.errno in (errno.ENOENT, errno.EINVAL) and re.search(r"[*?]", PureWindowsPath(name).name):
        return InputError(f"{name}: there is no such file. {if_missing}")
    if error.errno in (errno.EISDIR, errno.EACCES) and os.path.isdir(name):
        return InputError(f"{name} is a folder. Name the files in it.")
    if fault := _known_fault(name, error):
        return InputError(f"{name} cannot be opened: {fault}")
    if error.errno == errno.ENOENT:
        return InputError(f"{name}: there is no such file. {if_missing}")
    return InputError(f"{name} cannot be opened: {_systems_words(error)}. Check its name, and the drive that it is on.")


def cannot_write(path: str | os.PathLike[str], error: OSError) -> InputError:
    name = os.fspath(path)
    if known := _known_fault(name, error):
        fault = known
    elif error.errno == errno.ENOENT:
        fault = f"there is no folder {os.path.dirname(name) or 'to hold it'}. Create it first."
    elif error.errno in (errno.ENOSPC, errno.EDQUOT):
        fault = f"{_systems_words(error)}. Free some space, or choose another drive."
    else:
        fault = f"{_systems_words(error)}. Choose another name or folder."
    return InputError(f"{name} cannot be written: {fault}")
