"""How a message refers to an argument. The command line has flags, and the web app has labelled fields."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from soilcompact.core.glossary import glossary

_is_for_a_form = ContextVar("is_for_a_form", default=False)


@contextmanager
def worded_for_a_form() -> Iterator[None]:
    """Messages that are made within this name fields in place of flags."""
    before = _is_for_a_form.set(True)
    try:
        yield
    finally:
        _is_for_a_form.reset(before)


def by_face(*, command: str, form: str) -> str:
    """Return the words that suit the reader, where a mend is made in another way on a page."""
    return form if _is_for_a_form.get() else command


def argument(name: str) -> str:
    """Return an argument as its reader knows it.

    >>> argument("mould_volume")
    '--mould-volume'
    >>> with worded_for_a_form():
    ...     argument("mould_volume")
    '“Mould volume”'
    """
    if _is_for_a_form.get():
        return f"“{glossary()[name]['label']}”"
    return "--" + name.replace("_", "-")
