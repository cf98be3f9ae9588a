"""A chart as a picture for a page."""

import base64
import re

from django import template

from soilcompact.reports.blocks import Chart

register = template.Library()
SANS = "-apple-system, 'Segoe UI', Roboto, Arial, sans-serif"


def chart_svg(chart: Chart) -> bytes:
    from soilcompact.reports.charts.drawing import render

    svg = render(chart.draw, "svg", live_text=True)
    return re.sub(rb'(<text [^>]*style="[^"]*?)\'DejaVu Sans\'', rb"\1" + SANS.encode(), svg)


@register.filter
def picture(chart: Chart) -> str:
    """As an image, a chart cannot reach into the page."""
    return "data:image/svg+xml;base64," + base64.b64encode(chart_svg(chart)).decode()
