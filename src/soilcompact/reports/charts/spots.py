"""Where on a chart each test or curve is, so that a page can put a link there."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure


class Spot(NamedTuple):
    x: Any
    y: float
    # The mark, field test or curve that is drawn there.
    subject: object


class Spots(Artist):
    """Draws nothing. It keeps the spots with their axes, in the units of the data."""

    def __init__(self, spots: Sequence[Spot]) -> None:
        super().__init__()
        self.spots = spots
        self.set_visible(False)


def note_spots(axes: Axes, spots: Sequence[Spot]) -> None:
    axes.add_artist(Spots(spots))


def spots_on(figure: Figure) -> list[Spot]:
    """Return them in inches from the top left corner."""
    placed = []
    for axes in figure.axes:
        # Limits are worked out only when they are asked for.
        axes.get_xlim()
        to_inches = axes.transData + figure.dpi_scale_trans.inverted()
        for artist in axes.findobj(Spots):
            for x, y, subject in artist.spots:
                across, up = to_inches.transform((axes.convert_xunits(x), y))  # type: ignore[no-untyped-call]
                placed.append(Spot(float(across), figure.get_figheight() - float(up), subject))
    return placed
