"""A calculator's result as blocks."""

from functools import cache
from typing import Any

from soilcompact.core.data import own_table
from soilcompact.core.display import Display
from soilcompact.core.given import Calculation, glossary
from soilcompact.core.relations import WATER_DENSITY
from soilcompact.core.steps import sentence
from soilcompact.field.hilf import Hilf
from soilcompact.lab.one_point import OnePoint
from soilcompact.lab.oversize import Oversize
from soilcompact.planning.advice import Advice
from soilcompact.planning.borrow import Borrow
from soilcompact.reports.blocks import (
    Banner,
    Block,
    Facts,
    Findings,
    Heading,
    Paragraph,
    Table,
    number_column,
    table_of,
    text_column,
    tone_of,
)
from soilcompact.writers.json_out import public_fields

VERDICTS = {
    "pass": "The test passes.",
    "fail": "The test fails.",
    "suspect": "The test is suspect.",
    "incomplete": "The test is incomplete.",
}


@cache
def _labels() -> dict[str, Any]:
    return own_table(__file__, "labels.toml")


def title_of(result: Calculation) -> str:
    return str(_labels()["titles"][type(result).__name__])


def display_of(result: Calculation) -> Display:
    return result._given.work.display if result._given else Display()


def _shown(value: Any, kind: str, result: Calculation) -> str:
    display, water = display_of(result), result._given.water if result._given else WATER_DENSITY
    match kind:
        case "text":
            return str(value)
        case "pct" | "pct-points":
            return display.show(value / 100, "percent" if kind == "pct" else "points")
        case "kj":
            return display.show(value * 1000, "effort")
        case "water-mass":
            return f"{display.show(value, 'mass')} ({display.show(value / water, 'water')})"
    return display.show(value, kind)


def given_facts(result: Calculation) -> Facts:
    """The arguments as they were typed."""
    rows = []
    for name, value in result._given.raw.items() if result._given else ():
        entry = glossary()[name]
        if name in ("units", "pits", "proctor"):
            continue
        text = (
            "yes"
            if value is True
            else "; ".join(map(str, value))
            if isinstance(value, list | tuple)
            else str(getattr(value, "name", value))
        )
        rows.append((entry["label"], text + (" %" if entry["kind"] == "percent" and text[-1].isdigit() else "")))
    return Facts(rows)


def _label(key: str, result: Calculation) -> str | None:
    """None for a figure that would only repeat or mislead."""
    if isinstance(result, Oversize):
        part = "fine part" if result._given and "to_fine" in result._given else "whole soil"
        return f"{'Dry density' if key == 'mdd_kg_m3' else 'Water content'} of the {part}"
    if isinstance(result, OnePoint) and key in ("w_pct", "dry_density_kg_m3"):
        return f"{_labels()['keys'][key][0]} of the specimen"
    if isinstance(result, Hilf) and key in ("w_pct", "bulk_density_kg_m3"):
        return None
    if isinstance(result, Borrow):
        is_unbulked = result.loose_volume_m3 == result.borrow_volume_m3
        if (key == "loose_volume_m3" and is_unbulked) or (key == "shortfall_m3" and not result.shortfall_m3):
            return None
    return str(_labels()["keys"][key][0])


def _result_facts(result: Calculation) -> Facts:
    rows, display, keys = [], display_of(result), _labels()["keys"]
    for key in public_fields(result):
        if key in keys and (value := getattr(result, key)) is not None and (label := _label(key, result)):
            if label.startswith("Water to add") and value < 0:
                label, value = label.replace("add", "dry out"), -value
            rows.append((display.worded(label), _shown(value, keys[key][1], result)))
    return Facts(rows)


def _pits_table(result: Borrow) -> Table:
    pits, display = result.pits, display_of(result)
    return table_of(
        [
            ("Rank", "r", [str(pit.rank) for pit in pits]),
            text_column("Pit", (pit.id for pit in pits)),
            number_column("Cost if\nused alone", "money", [pit.cost_alone for pit in pits], display),
            number_column("Fill", "volume", [pit.fill_volume_m3 for pit in pits], display),
            number_column("To dig", "volume", [pit.borrow_volume_m3 for pit in pits], display),
            number_column("Water to add", "water", [pit.water_to_add_m3 for pit in pits], display),
            number_column("Loads", "count", [pit.truck_loads for pit in pits], display),
            number_column("Cost", "money", [pit.cost for pit in pits], display),
        ]
    )


def _advice_blocks(result: Advice) -> list[Block]:
    rows = [("Soil", f"{result.uscs}, {result.description}"), ("Purpose", result.purpose.replace("-", " "))]
    rows += [(sentence(item.topic.replace("-", " ")), f"{item.advice}. {item.reason}") for item in result.advice]
    return [Facts(rows), Paragraph(result.disclaimer)]


def answer_blocks(result: Calculation) -> list[Block]:
    blocks: list[Block] = _advice_blocks(result) if isinstance(result, Advice) else [_result_facts(result)]
    if isinstance(result, Borrow) and result.pits:
        blocks += [Heading("Pits, cheapest first"), _pits_table(result)]
    if isinstance(result, Hilf):
        points, display = result.points, display_of(result)
        columns = [
            number_column("Water added", "pct", [point.water_added_pct for point in points], display),
            number_column("Bulk", "density", [point.bulk_density_kg_m3 for point in points], display),
            number_column("Converted", "density", [point.converted_density_kg_m3 for point in points], display),
        ]
        blocks.append(table_of(columns))
        if result.verdict:
            verdict = Banner(f"{VERDICTS[result.verdict]} {result.remedy or ''}".rstrip(), tone_of(result.verdict))
            return [*blocks, Findings(result.findings), verdict]
    return [*blocks, Findings(result.findings)]
