"""The corrections that a message proposes: in words for its reader, and as data for a page's buttons."""

from collections.abc import Sequence
from typing import NamedTuple

from soilcompact.core.errors import listed
from soilcompact.core.wording import by_face


class Mend(NamedTuple):
    """A header or some cells, and what they are to be read as."""

    place: str
    meaning: str = "ignore"

    @property
    def text(self) -> str:
        """The correction as the argument `column` takes it."""
        return f"{self.place}={self.meaning}"

    @property
    def in_words(self) -> str:
        if self.meaning == "ignore":
            return f"ignore “{self.place}”"
        return f"read “{self.place}” as {self.meaning}"

    @property
    def order(self) -> str:
        """The correction as something to do: "Correct the sheet, or ..."."""
        return by_face(command=f'give --column "{self.text}"', form=self.in_words)

    @property
    def way(self) -> str:
        """The correction as a way of doing something: "Settle it by ..."."""
        doing = f"ignoring “{self.place}”" if self.meaning == "ignore" else f"reading “{self.place}” as {self.meaning}"
        return by_face(command=f'--column "{self.text}"', form=doing)


def together(mends: Sequence[Mend]) -> str:
    """Return the way of making several corrections at once."""
    ways = [mend.way for mend in mends]
    return by_face(command=" ".join(ways), form=listed(ways))


def by_means_of(*ways: str) -> str:
    """
    >>> by_means_of(Mend("B2", "dry density").way, Mend("B2").way)
    'with --column "B2=dry density" or --column "B2=ignore"'
    """
    return by_face(command=f"with {listed(ways, 'or')}", form=f"by {', or by '.join(ways)}")


class Message(str):
    """Text for a page, with what it asks of its reader as data. Text that is cut, joined or stored is plain again."""

    mends: tuple[Mend, ...] = ()
    # The last sentence, where it says no more than the buttons of the mends do.
    how_to_settle = ""
    # The name of an argument that would settle it.
    asks_for = ""

    def __str__(self) -> str:
        """An error's text keeps its data."""
        return self


def proposing(text: str, *mends: Mend, how_to_settle: str = "", asks_for: str = "") -> str:
    """Return the text with its sentence on how to settle it. On a page it is a `Message`."""
    whole = f"{text} {how_to_settle}" if how_to_settle else text
    message = Message(whole)
    message.mends, message.how_to_settle, message.asks_for = mends, how_to_settle, asks_for
    return by_face(command=whole, form=message)


def as_message(text: str) -> Message:
    """Plain text proposes nothing."""
    return text if isinstance(text, Message) else Message(text)
