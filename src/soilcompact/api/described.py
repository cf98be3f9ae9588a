"""What `help()` and messages say of a function's arguments."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from soilcompact.core.glossary import description, glossary, python_only
from soilcompact.core.wording import labelled_as_in

Parameters = ParamSpec("Parameters")
Answer = TypeVar("Answer")


def described(function: Callable[Parameters, Answer]) -> Callable[Parameters, Answer]:
    """Add each argument to the docstring, in the words that its flag has, and let messages use the same labels."""
    entries = glossary(function.__name__)
    lines = [inspect.cleandoc(function.__doc__ or ""), "", "Args:"]
    for name in inspect.signature(function).parameters:
        lines.append(f"    {name}: {description(entries.get(name) or python_only(name))}")
    function.__doc__ = "\n".join(lines)

    @wraps(function)
    def with_own_labels(*values: Parameters.args, **named: Parameters.kwargs) -> Answer:
        with labelled_as_in(function.__name__):
            return function(*values, **named)

    return with_own_labels
