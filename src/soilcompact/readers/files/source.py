"""An input's bytes, and its text."""

import codecs
import hashlib
import os
import re
import sys
import tomllib
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from soilcompact.core.data import own_table
from soilcompact.core.errors import InputError, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.wording import argument, by_face
from soilcompact.readers.files import limits

# The little-endian mark of UTF-32 starts with that of UTF-16, so it is tried first.
BYTE_ORDER_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig"}
BYTE_ORDER_MARKS |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    data: bytes
    path: Path | None = None

    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


def load(path: str | os.PathLike[str], limit: int = limits.FILE_BYTES) -> Source:
    """A file, or standard input for "-"."""
    name = os.fsdecode(path).encode(errors="replace").decode()
    try:
        if name == "-":
            source = Source("standard input", sys.stdin.buffer.read(limit + 1))
        else:
            limits.check_size(name, "the file", os.stat(path).st_size, limit)
            with open(path, "rb") as file:
                data = file.read() if os.path.isfile(path) else file.read(limit + 1)
            source = Source(name, data, Path(path))
    except OSError as error:
        from soilcompact.readers.files.faults import cannot_read

        raise cannot_read(name, error) from None
    limits.check_size(source.name, "the file", len(source.data), limit)
    return source


def load_open_file(file: Any) -> Source:
    """The rest of an open file or a buffer, or the whole of one that has just been written or read."""
    name = getattr(file, "name", None)
    name = os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else "the open file"
    try:
        data = file.read(limits.FILE_BYTES + 1)
        if not data and file.seekable():
            file.seek(0)
        # A pipe gives its bytes in parts.
        while len(data) <= limits.FILE_BYTES and (part := file.read(limits.FILE_BYTES + 1)):
            data += part
    except (OSError, ValueError) as error:
        raise InputError(f'{name} cannot be read ({error}). Open it with mode "rb", or give its path.') from None
    if isinstance(data, str):
        data = data.removeprefix("\ufeff").encode("utf-8-sig", errors="replace")
    limits.check_size(name, "the file", len(data), limits.FILE_BYTES)
    return Source(name, data, Path(name).absolute() if os.path.isfile(name) else None)


def is_lock_file(name: str) -> bool:
    """Whether it is named as Excel and LibreOffice name their marks of an open workbook."""
    return re.fullmatch(r"~\$.+|\.~lock\..+#", os.path.basename(name)) is not None


def wide_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or UTF-16 where every other byte is zero."""
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    return None


def _code_page(sample: bytes) -> str:
    """The code page in which the text shows most words that a form would have, or else the likeliest by its bytes."""
    pages, counts = own_table(__file__, "code_pages.toml"), {}
    for page, words in pages["words"].items():
        text = unicodedata.normalize("NFC", sample[:20_000].decode(page, errors="replace"))
        counts[page] = len(set(re.findall(words, text, re.IGNORECASE)))
    if any(counts.values()):
        return str(max(counts, key=counts.__getitem__))
    # Western text has its accents one or two at a time. Detectors guess wildly on such short evidence.
    if re.search(rb"[\x80-\xff]{3}", sample):
        from charset_normalizer import from_bytes

        # A name in Cyrillic is a run of letters, with the small ones at the top of the code page.
        if not re.search(rb"[\x80-\xa7]|[\xe0-\xff][\xc0-\xdf]|[A-Za-z][\xc0-\xff]", sample):
            return "cp1251"
        if best := from_bytes(sample, cp_isolation=pages["detected"]).best():
            return best.encoding
    # Excel for Mac writes é, è, á, ä and ü where Windows has capitals and signs.
    is_mac = re.search(rb"[a-z][\x87\x88\x8a\x8b\x8d-\x8f\x9f]", sample) and not re.search(rb"[\xe0-\xff]", sample)
    return "mac_roman" if is_mac else "cp1252"


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the name of its encoding where that had to be guessed."""
    if encoding and not data.startswith(codecs.BOM_UTF8):
        try:
            return data.decode(encoding).removeprefix("\ufeff"), None
        except (LookupError, UnicodeError):
            raise InputError(f"{name} cannot be read as {quoted(encoding)}. Check {argument('encoding')}.") from None
    if declared := wide_encoding(data):
        return data.decode(declared, errors="replace"), None
    with suppress(UnicodeDecodeError):
        return data.decode(), None
    sample = b"\n".join(re.findall(rb"[^\r\n\x80-\xff]{0,60}[\x80-\xff][^\r\n]{0,200}", data[:200_000]))
    as_utf8 = sample.decode(errors="replace")
    damaged = as_utf8.count("\ufffd")
    if sum(ord(char) > 127 for char in as_utf8) >= 2 * damaged > 0:
        return data.decode(errors="replace"), "UTF-8 with damaged bytes"
    guess = _code_page(sample)
    # Vietnamese has its tone marks as characters of their own.
    return unicodedata.normalize("NFC", data.decode(guess, errors="replace")), guess


def encoding_findings(guess: str | None, name: str) -> tuple[Finding, ...]:
    mend = by_face(command="give --encoding", form=f"give the {argument('encoding')} in the import's options")
    message = f"The text was read as {guess}. If names look wrong, {mend}."
    return (Finding("encoding-assumed", "note", message, name),) if guess else ()


def read_toml(source: Source) -> dict[str, Any]:
    text, guess = decode(source.data, source.name)
    if guess not in (None, "cp1252"):
        raise InputError(f"{source.name} is not in UTF-8, so its names could print wrongly. Save it as UTF-8.")
    if not text.strip():
        raise InputError(f"{source.name} is empty. Check that it was saved.")
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        from soilcompact.readers.files.toml_faults import toml_mend

        raise InputError(f"{source.name} is not valid TOML: {error}. {toml_mend(text, str(error))}") from None
