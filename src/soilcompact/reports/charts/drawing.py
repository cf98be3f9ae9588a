"""What every chart shares: its look, and its bytes."""

import io
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeAlias

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN, TICKLEFT
from matplotlib.text import Text
from matplotlib.ticker import AutoLocator
from matplotlib.transforms import ScaledTranslation, Transform

from soilcompact.core.display import Display
from soilcompact.core.relations import dry_at_air_voids, dry_at_saturation
from soilcompact.reports.blocks import printable
from soilcompact.reports.charts.fonts import MAIN_FAMILY, fallback_fonts

# What a legend lists: each artist, and its label.
Entries: TypeAlias = list[tuple[Any, str]]

# Told apart by colour-blind readers; each also has its own marker, for monochrome printers.
COLOURS = ("#0b5394", "#d55e00", "#009e73", "#8e44ad", "#b8860b", "#56b4e9", "#cc79a7", "#444444")
MARKERS = "os^Dv<>P"
GOOD, BAD, DOUBT, INK, GREY = "#1b7837", "#b2182b", "#b36b00", "#1a1a1a", "#666666"
GRID = "#e3e3e3"
# Marks the axes whose scales `render` draws.
PLAIN_AXES = "plot"
STYLE: dict[Any, Any] = {
    "font.family": [MAIN_FAMILY],
    "font.size": 9,
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.useoffset": False,
    "axes.titley": 1.0,
    "svg.hashsalt": "soilcompact",
}
# These say where a figure goes, and not how it looks.
NOT_STYLE = ("backend", "backend_fallback", "interactive", "toolbar", "timezone", "date.epoch")
# Matplotlib's settings and font cache are shared by all of the web app's threads.
_DRAWING = threading.RLock()


@cache
def _whole_style() -> dict[Any, Any]:
    defaults = matplotlib.rcParamsDefault
    return {name: defaults[name] for name in defaults if name not in NOT_STYLE} | STYLE


@contextmanager
def our_style() -> Iterator[None]:
    """Every setting is fixed, so that no style or matplotlibrc of the user's can change a chart."""
    with _DRAWING, matplotlib.rc_context(_whole_style()), warnings.catch_warnings():
        # Missing glyphs are reported once, as a finding.
        warnings.filterwarnings("ignore", message="Glyph|Matplotlib currently does not support")
        yield


def short(text: str, length: int) -> str:
    words = printable(text).replace("\n", " ")
    return words if len(words) <= length else words[: length - 1] + "…"


def new_axes(size: tuple[float, float], legend_rows: int, title: str = "") -> tuple[Figure, Axes]:
    """Margins are fixed, in inches: automatic layout would double the time to draw."""
    width, height = size[0], size[1] + 0.2 * legend_rows
    figure = Figure(figsize=(width, height))
    bottom, top = 0.58 + 0.2 * legend_rows, 0.42 if title else 0.12
    axes = figure.add_axes((0.78 / width, bottom / height, 1 - 0.98 / width, 1 - (bottom + top) / height))
    axes.set_gid(PLAIN_AXES)
    if title:
        figure.text(0.78 / width, 1 - 0.28 / height, short(title, int(width * 9)), fontsize=11, fontweight="bold")
    return figure, axes


def set_labels(legend: Legend, entries: Entries) -> None:
    """Labels are set afterwards, because a legend drops those that start with an underscore."""
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(label)


def add_legend(figure: Figure, entries: Entries, columns: int, font_size: float = 8) -> None:
    legend = figure.legend(
        [handle for handle, _ in entries],
        ["-"] * len(entries),
        loc="lower center",
        ncols=columns,
        frameon=False,
        fontsize=font_size,
        borderaxespad=0.1,
        columnspacing=1.4,
    )
    set_labels(legend, entries)


def label_curve_axes(axes: Axes, display: Display) -> None:
    symbol = display.scale("density")[0]
    axes.set_xlabel("Water content (%)")
    axes.set_ylabel(display.worded(f"Dry density ({symbol})"))


def draw_void_lines(
    axes: Axes, gs: float, water: float, size: float, saturations: tuple[float, ...], air_voids: tuple[float, ...]
) -> None:
    """Each line is labelled on itself, so set the axes' limits first."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    w = np.linspace(max(left, 0), right, 80)
    zero = f"Zero air voids (Gs {gs:.2f})"
    lines: list[tuple[str, Any, list[float], float]] = [
        (zero, "-", [dry_at_saturation(x, gs, 1, water) for x in w / 100], 0.5)
    ]
    for s in sorted(set(saturations) - {100}):
        lines.append(
            (f"{s:g} % saturation", (0, (6, 3)), [dry_at_saturation(x, gs, s / 100, water) for x in w / 100], 0.17)
        )
    for na in sorted(set(air_voids) - {0}):
        lines.append(
            (f"{na:g} % air voids", (0, (1.5, 2)), [dry_at_air_voids(x, gs, na / 100, water) for x in w / 100], 0.84)
        )
    for label, dashes, line, along in lines:
        y, colour = np.array(line) / size, INK if label == zero else GREY
        axes.plot(w, y, linestyle=dashes, color=colour, linewidth=1)
        seen = np.flatnonzero((y > bottom) & (y < top))
        if len(seen) > 6:
            i = min(int(seen[int(along * len(seen))]), len(w) - 2)
            angle = float(np.degrees(np.arctan2(y[i + 1] - y[i], w[i + 1] - w[i])))
            style: dict[str, Any] = {"rotation": angle, "rotation_mode": "anchor", "transform_rotates_text": True}
            # The label sits in a gap in its own line, so that it cannot be taken for a neighbour's.
            gap = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
            axes.text(
                w[i],
                y[i],
                label,
                ha="center",
                va="center",
                fontsize=7,
                color=colour,
                bbox=gap,
                clip_on=True,
                zorder=2.1,
                **style,
            )


def _draw_scales(axes: Axes) -> None:
    """The grid, ticks and labels as a few plain artists. Matplotlib's own make five for each tick and measure each
    three times, which is half the time that a certificate takes.
    """
    points = axes.figure.dpi_scale_trans

    def label(text: str, x: float, y: float, base: Transform, shift: tuple[float, float], **style: Any) -> None:
        moved = base + ScaledTranslation(shift[0] / 72, shift[1] / 72, points)
        axes.add_artist(Text(x, y, text, transform=moved, clip_on=False, **style))

    widest = 0
    for axis, base in ((axes.xaxis, axes.get_xaxis_transform()), (axes.yaxis, axes.get_yaxis_transform())):
        (low, high), order = sorted(axis.get_view_interval()), 1 if axis is axes.xaxis else -1
        locator, slack = axis.get_major_locator(), (high - low) * 1e-9
        if isinstance(locator, AutoLocator):
            inches = axes.bbox.size[::order][0] / axes.figure.dpi
            locator.set_params(nbins=int(min(9, inches * (2 if order == 1 else 3.5))))
        places = [place for place in locator() if low - slack <= place <= high + slack]
        ends = (np.repeat(places, 3), np.tile([0, 1, np.nan], len(places)))[::order]
        axes.add_artist(Line2D(*ends, transform=base, color=GRID, linewidth=0.6, zorder=0.5))
        feet = (places, [0] * len(places))[::order]
        ticks: dict[str, Any] = {"marker": TICKDOWN if order == 1 else TICKLEFT, "ms": 3.5, "mew": 0.8, "ls": ""}
        axes.add_artist(Line2D(*feet, transform=base, color=INK, clip_on=False, **ticks))
        for place, text in zip(places, axis.get_major_formatter().format_ticks(places), strict=True):
            if order == 1:
                label(text, place, 0, base, (0, -14), ha="center")
            else:
                label(text, 0, place, base, (-7, -3.2), ha="right")
                widest = max(widest, len(text))
        axis.set_visible(False)
    label(axes.get_xlabel(), 0.5, 0, axes.transAxes, (0, -28), ha="center")
    upright: dict[str, Any] = {"ha": "center", "rotation": 90, "rotation_mode": "anchor"}
    label(axes.get_ylabel(), 0, 0.5, axes.transAxes, (-14 - 5.6 * min(widest, 6), 0), **upright)


def _use_fallback_fonts(texts: Iterable[Text]) -> None:
    for text in texts:
        if families := fallback_fonts(text.get_text()):
            text.set_fontfamily([MAIN_FAMILY, *families])


def _texts_in(axes: Axes) -> list[Text]:
    legend = axes.get_legend()
    return [
        *(child for child in axes.get_children() if isinstance(child, Text)),
        *(legend.get_texts() if legend else ()),
    ]


def fit_fonts(axes: Axes) -> None:
    """The titles of a user's axes were made in their style, which may read a test's name as mathematics."""
    for text in _texts_in(axes):
        text.set(parse_math=False, usetex=False)
    _use_fallback_fonts(_texts_in(axes))


def render(draw: Callable[[], Figure], kind: str, live_text: bool = False) -> bytes:
    """`live_text` leaves an SVG's text as text, for a PDF or a page that has its own fonts."""
    return render_with_text(draw, kind, live_text)[0]


def render_with_text(draw: Callable[[], Figure], kind: str, live_text: bool = False) -> tuple[bytes, str]:
    """The picture, and the words that are on it."""
    with our_style():
        matplotlib.rcParams["svg.fonttype"] = "none" if live_text else "path"
        figure = draw()
        for axes in figure.axes:
            if axes.axison and axes.get_gid() == PLAIN_AXES:
                _draw_scales(axes)
        legends = [text for legend in figure.legends for text in legend.get_texts()]
        texts = (*figure.texts, *legends, *(text for axes in figure.axes for text in _texts_in(axes)))
        _use_fallback_fonts(texts)
        output = io.BytesIO()
        figure.savefig(output, format=kind, dpi=170, metadata={"Date": None} if kind == "svg" else None)
    return output.getvalue(), " ".join(text.get_text() for text in texts)
