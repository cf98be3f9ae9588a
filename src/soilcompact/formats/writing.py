"""Writing a file whole or not at all."""

import os
from collections.abc import Iterable
from pathlib import Path

from soilcompact.core.errors import InputError


def check_target(path: Path, inputs: Iterable[Path | None]) -> None:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file to write.")
        if not path.parent.is_dir():
            raise InputError(f"{path} cannot be written: there is no folder {path.parent}. Create it first.")
        if path.exists() and any(source and source.exists() and path.samefile(source) for source in inputs):
            raise InputError(f"{path} is an input, and is never overwritten. Choose another name.")
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another name.") from None


def write_whole(path: Path, data: bytes) -> None:
    target = path.resolve()
    partial = target.with_name(f".soilcompact-{os.urandom(6).hex()}.part")
    try:
        with open(partial, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Close it, or choose another folder.") from None
    finally:
        partial.unlink(missing_ok=True)
