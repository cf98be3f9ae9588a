"""Which chart a result has, and how to draw it on one pair of axes: our own, or the user's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from soilcompact.core.phase import Phase
from soilcompact.field.hilf import Hilf
from soilcompact.field.results import FieldResult
from soilcompact.lab.lines import Lines
from soilcompact.lab.one_point import OnePoint
from soilcompact.lab.results import ProctorTest
from soilcompact.planning.rolling import Rolling
from soilcompact.readers.lab_files import ProctorResult
from soilcompact.reports.charts import diagrams, soil_charts
from soilcompact.reports.charts.curve_chart import draw_curves, title_of_curves
from soilcompact.reports.charts.drawing import (
    GRID,
    INK,
    Entries,
    add_legend,
    fit_fonts,
    new_axes,
    our_style,
    set_labels,
    short,
)
from soilcompact.reports.charts.field_charts import draw_field_tests


@dataclass(frozen=True, slots=True)
class Panel:
    """`entries` is how many the legend has room for."""

    title: str
    draw: Callable[[Axes], Entries]
    entries: int = 0


def _named(title: str, tests: Sequence[ProctorTest]) -> str:
    return f"{tests[0].id}  ·  {title}" if len(tests) == 1 else title


def _curves_panel(result: ProctorResult) -> Panel:
    if result._chart == "void-ratio":
        tests = soil_charts.with_void_ratios(result.tests)
        return Panel(_named("Void ratio", tests), partial(soil_charts.draw_void_ratios, tests=tests), len(tests) + 2)
    if result._chart == "needle":
        tests = soil_charts.with_needles(result.tests)
        return Panel(_named("Proctor needle", tests), partial(soil_charts.draw_needles, tests=tests), len(tests) + 1)
    return Panel(title_of_curves(result.tests), partial(draw_curves, tests=result.tests, lines=result._lines))


def panel_of(result: object) -> Panel:
    match result:
        case ProctorResult():
            return _curves_panel(result)
        case FieldResult():
            return Panel("", partial(draw_field_tests, result=result))
        case Phase():
            return Panel("", partial(diagrams.draw_phases, result=result))
        case Lines():
            title = f"Saturation and air-void lines  ·  Gs {result.gs:g}"
            return Panel(
                title, partial(soil_charts.draw_lines, result=result), min(len(result.lines), soil_charts.MAX_CURVES)
            )
        case Hilf():
            return Panel("Hilf rapid method", partial(diagrams.draw_hilf, result=result), 3)
        case OnePoint():
            return Panel("One-point test", partial(diagrams.draw_one_point, result=result), 4)
        case Rolling():
            return Panel("Control strip", partial(diagrams.draw_growth, result=result), 3)
    raise TypeError(type(result))


def panel_chart(result: object, size: tuple[float, float] = (7.2, 4.8)) -> Figure:
    if isinstance(result, Phase):
        figure = Figure(figsize=(7.2, 4.4))
        diagrams.draw_phases(figure.add_axes((0, 0, 1, 1)), result, is_narrow=size[0] < 6)
        return figure
    panel, columns = panel_of(result), 2 if size[0] > 6 else 1
    figure, axes = new_axes(size, -(-panel.entries // columns), panel.title)
    add_legend(figure, panel.draw(axes), columns)
    return figure


def _new_axes() -> Axes:
    """Only pyplot can show a figure in a notebook or a window, so it is used here and nowhere else."""
    from matplotlib import pyplot

    axes = pyplot.figure(figsize=(7.2, 4.8), layout="constrained").add_subplot()
    axes.grid(color=GRID, linewidth=0.6)
    axes.set_axisbelow(True)
    return axes


def plot_on(axes: Axes | None, result: object) -> Axes:
    """The frame stays in the user's style. What is inside it is ours, on white, as in the files."""
    panel = panel_of(result)
    with our_style():
        axes = axes or _new_axes()
        axes.set_facecolor("white")
        if entries := panel.draw(axes):
            handles = [handle for handle, _ in entries]
            set_labels(axes.legend(handles, ["-"] * len(handles), fontsize=7.5, labelcolor=INK), entries)
        if panel.title:
            axes.title.set_text(short(panel.title, 70))
        fit_fonts(axes)
    return axes
