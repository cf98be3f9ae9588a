"""A chart of one column, laid out again for a box on a screen. Its lettering keeps its size whatever the box."""

import math
import textwrap

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from soilcompact.reports.charts.drawing import GREY, Entries, add_legend

PIXELS_PER_INCH = 96
# In points, which is a little over 11 pixels.
MIN_FONT_SIZE, TITLE_FONT_SIZE = 8.5, 9.5
# In inches: the margins of the plot, a line of the title, and what a legend's entry needs beside its text.
LEFT, RIGHT, TOP, BOTTOM = 0.72, 0.22, 0.1, 0.5
TITLE_LINE, LEGEND_KEY = 0.19, 0.52
# A longer legend would leave too little for the plot.
MAX_LEGEND_ROWS = 7


def _width_of(words: str, is_title: bool = False) -> float:
    """Return it in inches. A browser's own font is no wider than this one."""
    font = FontProperties(size=TITLE_FONT_SIZE, weight="bold") if is_title else FontProperties(size=MIN_FONT_SIZE)
    return float(text_to_path.get_text_width_height_descent(words, font, False)[0]) / 72


def _wrapped(words: str, room: float, is_title: bool = False) -> str:
    width = _width_of(words, is_title)
    if width <= room:
        return words
    return textwrap.fill(words, int(0.95 * len(words) * room / width))


def _columns_that_fit(entries: Entries, room: float) -> int:
    widths = [_width_of(label) for _, label in entries]
    for columns in range(len(widths), 1, -1):
        if sum(column.max() + LEGEND_KEY for column in np.array_split(widths, columns)) <= room:
            # No more than it takes to have this few rows.
            return math.ceil(len(widths) / math.ceil(len(widths) / columns))
    return 1


def _legend_height(figure: Figure) -> float:
    return max((legend.get_window_extent().y1 / figure.dpi for legend in figure.legends), default=0)


def _without_curves(entries: Entries) -> Entries:
    """A family lists each curve as "name: peak". Where there is no room for that, they are only counted."""
    others = [entry for entry in entries if ": " not in entry[1]]
    curves = len(entries) - len(others)
    return [(Line2D([], [], color=GREY), f"{curves} curves"), *others] if curves > 1 else entries


def _fit_legend(figure: Figure) -> None:
    if not figure.legends:
        return
    legend, room = figure.legends[0], figure.get_figwidth()
    labels = [text.get_text() for text in legend.get_texts()]
    entries: Entries = list(zip(legend.legend_handles, labels, strict=True))
    legend.remove()
    if len(entries) > MAX_LEGEND_ROWS * _columns_that_fit(entries, room):
        entries = _without_curves(entries)
    wrapped = [(handle, _wrapped(label, room - LEGEND_KEY)) for handle, label in entries]
    if entries:
        add_legend(figure, wrapped, _columns_that_fit(entries, room), MIN_FONT_SIZE)


def _fit_title(figure: Figure, note: str) -> float:
    """Return the height that it takes."""
    first = figure.axes[0]
    words = " ".join(filter(None, (*(text.get_text() for text in figure.texts), first.get_title("left"), note)))
    first.set_title("", loc="left")
    figure.texts.clear()
    if not words:
        return 0
    width, height = figure.get_size_inches()
    left = LEFT if _width_of(words, is_title=True) <= width - LEFT else 0
    title = _wrapped(words, width, is_title=True)
    figure.text(left / width, 1 - 0.06 / height, title, fontsize=TITLE_FONT_SIZE, fontweight="bold", va="top")
    return TITLE_LINE * len(title.splitlines())


def _fit_axes(figure: Figure, below: float, above: float) -> None:
    """The plots share what is left of the height as they did before."""
    width, height = figure.get_size_inches()
    boxes = [axes.get_position() for axes in figure.axes]
    lowest, highest = min(box.y0 for box in boxes), max(box.y1 for box in boxes)
    stretch = (1 - (below + above) / height) / (highest - lowest)
    for axes, box in zip(figure.axes, boxes, strict=True):
        bottom = below / height + (box.y0 - lowest) * stretch
        axes.set_position((LEFT / width, bottom, 1 - (LEFT + RIGHT) / width, box.height * stretch))


def fit_to_screen(figure: Figure, width: int, height: int, title_note: str = "") -> None:
    """The sizes are in pixels."""
    figure.set_size_inches(width / PIXELS_PER_INCH, height / PIXELS_PER_INCH)
    in_legends = [text for legend in figure.legends for text in legend.get_texts()]
    for text in (*in_legends, *(text for axes in figure.axes for text in axes.texts)):
        text.set_fontsize(max(float(text.get_fontsize()), MIN_FONT_SIZE))
    # A diagram with no scales fills its figure.
    if figure.axes[0].get_position().x0 == 0:
        return
    _fit_legend(figure)
    title_height = _fit_title(figure, title_note)
    _fit_axes(figure, BOTTOM + _legend_height(figure), TOP + title_height)
