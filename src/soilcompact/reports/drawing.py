"""What every chart shares: its look, and its bytes."""

import io
import threading
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from soilcompact.core.display import Display
from soilcompact.core.relations import dry_at_air_voids, dry_at_saturation
from soilcompact.reports.fonts import MAIN_FAMILY, fallback_fonts

# Told apart by colour-blind readers; each also has its own marker, for monochrome printers.
COLOURS = ("#0b5394", "#d55e00", "#009e73", "#8e44ad", "#b8860b", "#56b4e9", "#cc79a7", "#444444")
MARKERS = "os^Dv<>P"
GOOD, BAD, DOUBT, INK, GREY = "#1b7837", "#b2182b", "#b36b00", "#1a1a1a", "#666666"
STYLE: dict[Any, Any] = {
    "font.family": [MAIN_FAMILY],
    "font.size": 9,
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.useoffset": False,
    "svg.hashsalt": "soilcompact",
}
# Matplotlib's settings and font cache are shared by all of the web app's threads.
_DRAWING = threading.RLock()


def short(text: str, length: int) -> str:
    words = "".join(char if char >= " " else " " for char in text)
    return words if len(words) <= length else words[: length - 1] + "…"


def new_axes(size: tuple[float, float], legend_rows: int, title: str = "") -> tuple[Figure, Axes]:
    """Margins are fixed, in inches: automatic layout would double the time to draw."""
    width, height = size[0], size[1] + 0.2 * legend_rows
    figure = Figure(figsize=(width, height))
    bottom, top = 0.58 + 0.2 * legend_rows, 0.42 if title else 0.12
    axes = figure.add_axes((0.78 / width, bottom / height, 1 - 0.98 / width, 1 - (bottom + top) / height))
    axes.grid(color="#e3e3e3", linewidth=0.6)
    axes.set_axisbelow(True)
    if title:
        figure.text(0.78 / width, 1 - 0.28 / height, short(title, int(width * 9)), fontsize=11, fontweight="bold")
    return figure, axes


def add_legend(figure: Figure, entries: list[tuple[Any, str]], columns: int) -> None:
    # Labels are set afterwards, because a legend drops those that start with an underscore.
    legend = figure.legend(
        [handle for handle, _ in entries],
        ["-"] * len(entries),
        loc="lower center",
        ncols=columns,
        frameon=False,
        fontsize=8,
        borderaxespad=0.1,
        columnspacing=1.4,
    )
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(label)


def label_curve_axes(axes: Axes, display: Display) -> None:
    symbol = display.scale("density")[0]
    axes.set_xlabel("Water content (%)")
    axes.set_ylabel(f"Dry {'density' if display.system == 'metric' else 'unit weight'} ({symbol})")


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


def render(draw: Callable[[], Figure], kind: str, live_text: bool = False) -> bytes:
    """`live_text` leaves an SVG's text as text, for a PDF or a page that has its own fonts."""
    with (
        _DRAWING,
        matplotlib.rc_context(STYLE | {"svg.fonttype": "none" if live_text else "path"}),
        warnings.catch_warnings(),
    ):
        # Missing glyphs are reported once, as a finding.
        warnings.filterwarnings("ignore", message="Glyph|Matplotlib currently does not support")
        figure = draw()
        legends = [text for legend in figure.legends for text in legend.get_texts()]
        inside = [child for axes in figure.axes for child in axes.get_children() if isinstance(child, Text)]
        for text in (*figure.texts, *legends, *inside):
            if families := fallback_fonts(text.get_text()):
                text.set_fontfamily([MAIN_FAMILY, *families])
        output = io.BytesIO()
        figure.savefig(output, format=kind, dpi=170, metadata={"Date": None} if kind == "svg" else None)
    return output.getvalue()
