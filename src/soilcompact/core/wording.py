"""How a message refers to an argument. The command line has flags, and the web app has labelled fields."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_for_a_form = ContextVar("is_for_a_form", default=False)
_function = ContextVar("function", default="")


@contextmanager
def worded_for_a_form() -> Iterator[None]:
    """Messages that are made within this name fields in place of flags."""
    before = _is_for_a_form.set(True)
    try:
        yield
    finally:
        _is_for_a_form.reset(before)


@contextmanager
def labelled_as_in(function: str) -> Iterator[None]:
    """Messages that are made within this use the labels that the form of this public function shows."""
    before = _function.set(function)
    try:
        yield
    finally:
        _function.reset(before)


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
    if not _is_for_a_form.get():
        return "--" + name.replace("_", "-")
    # The glossary's own errors are worded here, so it cannot be imported first.
    from soilcompact.core.glossary import glossary

    return f"“{glossary(_function.get())[name]['label']}”"


def as_typed(name: str, value: object) -> str:
    """Return an argument with its value, to start a sentence with.

    >>> as_typed("bulk", 2.1)
    '--bulk 2.1'
    >>> with worded_for_a_form():
    ...     as_typed("bulk", 2.1)
    'The 2.1 under “Bulk density”'
    """
    return by_face(command=f"{argument(name)} {value}", form=f"The {value} under {argument(name)}")
