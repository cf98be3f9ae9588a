"""The one error that unusable input raises."""

from collections.abc import Iterable

from soilcompact.core.wording import by_face


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the mend."""


def listed(words: Iterable[str], joiner: str = "and", most: int = 12) -> str:
    """
    >>> listed("abc", "or")
    'a, b or c'
    """
    items = list(words)
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return f"{', '.join(items[:-1])} {joiner} {items[-1]}" if len(items) > 1 else "".join(items)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: object) -> str:
    """A user's text, cut to a length that suits a message."""
    words = " ".join(str(text).split())
    return f'"{words[:57]}..."' if len(words) > 60 else f'"{words}"'


def unknown_name(what: str, name: str, choices: Iterable[str], place: str = "") -> InputError:
    from difflib import get_close_matches

    known, wanted = {choice.lower(): choice for choice in choices}, name.lower()
    # "backfill" is no slip for "wall-backfill", but it is what was meant.
    close = get_close_matches(wanted, known, n=3) or [key for key in known if len(wanted) > 3 and wanted in key][:3]
    mend = (
        f"Did you mean {listed((known[key] for key in close), 'or')}?"
        if close
        else f"Choose from {listed(known.values(), 'or', most=15)}."
    )
    start = f"{place}: there" if place else by_face(command="there", form="There")
    return InputError(f"{start} is no {what} called {quoted(name)}. {mend}")
