"""What a result looks like, apart from the medium. The terminal, the PDF and the web page all draw these."""

import hashlib
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING, Literal, TypeAlias

from soilcompact.core.display import Display
from soilcompact.core.errors import listed, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.inputs import ColumnReading, Input
from soilcompact.core.steps import Step, sentence
from soilcompact.core.version import VERSION

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Tone = Literal["good", "bad", "doubt", "plain"]
TONES: dict[str | None, Tone] = {"ok": "good", "pass": "good", "fail": "bad", "invalid": "bad", None: "plain"}
CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# A verdict is never marked by colour alone.
MARKS = {"good": "✓ ", "bad": "✗ ", "doubt": "? ", "plain": ""}
MAX_CARRIED_COLUMNS = 6
BASES = {
    "form": "a saved form or your corrections settled it",
    "proved": "the sheet's own figures follow from the readings used",
    "named": "the labels are known, and the sheet has no figures to check them by",
    "assumed": "another reading of the sheet is open",
}
BASES_IN_BRIEF = {
    "form": "as its form or your corrections say",
    "proved": "by its own arithmetic, which agrees",
    "named": "by its labels",
}


@dataclass(frozen=True, slots=True)
class Heading:
    text: str


@dataclass(frozen=True, slots=True)
class Banner:
    """The answer, to be read at a glance."""

    text: str
    tone: Tone


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str


@dataclass(frozen=True, slots=True)
class Facts:
    rows: Sequence[tuple[str, str]]


@dataclass(frozen=True, slots=True)
class Table:
    """`align` has an l or an r for each column. A header's second line is its unit."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str


@dataclass(frozen=True, slots=True)
class Findings:
    items: Sequence[Finding]


@dataclass(frozen=True, slots=True)
class Steps:
    items: Sequence[Step]


@dataclass(frozen=True, slots=True)
class Chart:
    """Drawn only by a medium that shows pictures."""

    description: str
    draw: Callable[[], "Figure"]
    inches: float = 7.0


Block: TypeAlias = Heading | Banner | Paragraph | Facts | Table | Findings | Steps | Chart
TableColumn: TypeAlias = tuple[str, str, Sequence[str]]


def printable(text: str) -> str:
    return CONTROL.sub(" ", text)


def tone_of(verdict: str | None) -> Tone:
    return TONES.get(verdict, "doubt")


def marked(verdict: str | None, is_assumed: bool = False) -> str:
    if is_assumed and tone_of(verdict) == "good":
        return f"{MARKS['doubt']}{verdict}, assumed"
    return MARKS[tone_of(verdict)] + (verdict or "").replace("-", " ")


def number_column(title: str, kind: str, values: Sequence[float | None], display: Display) -> TableColumn:
    """One unit serves the whole column."""
    if kind == "ratio":
        return title, "r", ["" if value is None else f"{value:.3f}" for value in values]
    scale = "percent" if kind == "pct" else kind
    symbol, size, decimals = display.scale(scale, max((abs(value or 0) for value in values), default=0))
    size = 1 if kind == "pct" else size
    grouping = "," if any(abs(value or 0) / size >= 10000 for value in values) else ""
    return (
        f"{title}\n{symbol}".strip(),
        "r",
        ["" if v is None else f"{v / size:z{grouping}.{decimals}f}" for v in values],
    )


def text_column(title: str, values: Iterable[str | None]) -> TableColumn:
    return title, "l", [value or "" for value in values]


def table_of(columns: Iterable[TableColumn]) -> Table:
    """Columns with nothing in them are left out."""
    kept = [column for column in columns if any(column[2])]
    rows = list(zip(*(cells for _, _, cells in kept), strict=True))
    return Table([title for title, _, _ in kept], rows, "".join(align for _, align, _ in kept))


def carried_columns(details: Sequence[Mapping[str, str] | None]) -> list[TableColumn]:
    """The columns of the user's sheet that are not computed with."""
    labels = dict.fromkeys(label for texts in details if texts for label in texts)
    return [text_column(label, ((texts or {}).get(label) for texts in details)) for label in labels]


def carried_tables(names: TableColumn, details: Sequence[Mapping[str, str] | None]) -> list[Table]:
    """A few of those columns at a time, so that each table fits its page."""
    columns = carried_columns(details)
    return [
        table_of([names, *columns[at : at + MAX_CARRIED_COLUMNS]]) for at in range(0, len(columns), MAX_CARRIED_COLUMNS)
    ]


def detail_rows(details: Mapping[str, str], skip: Iterable[str] = ()) -> list[tuple[str, str]]:
    labels = {
        "retained_37_5_mm": "Over 37.5 mm, %",
        "retained_20_mm": "Over 20 mm, %",
        "project_id": "Project ID",
        "project_id_on_the_sheet": "Project ID on the sheet",
        "sample_id": "Sample ID",
    }
    left_out = set(skip)
    return [
        (
            labels.get(name) or sentence(name.replace("_", " ")),
            f"{text} m" if name.endswith("depth") and text[-1].isdigit() else text,
        )
        for name, text in details.items()
        if name not in left_out
    ]


def _meaning(column: ColumnReading) -> str:
    return f"{column.name} [{column.unit}]" if column.unit else str(column.name)


def input_blocks(inputs: Iterable[Input]) -> list[Block]:
    """How each column was understood."""
    blocks: list[Block] = []
    for record in inputs:
        rows = [(column.header, _meaning(column)) for column in record.columns if column.name]
        if unused := dict.fromkeys(column.header for column in record.columns if not column.name):
            rows.append(("Not computed with", "; ".join(unused)))
        rows.append(("Basis", f"{record.basis}: {BASES[record.basis]}"))
        blocks += [Heading(f"How {record.name} was read"), Facts(rows), Findings(record.findings)]
    return blocks


def input_in_brief(record: Input) -> list[Block]:
    """What was read without a doubt needs only a line, which names what was passed over."""
    text = f"Read {record.name} {BASES_IN_BRIEF[record.basis]}."
    if unused := dict.fromkeys(column.header for column in record.columns if not column.name):
        text += f" Not computed with: {listed(map(quoted, unused), most=8)}."
    return [Paragraph(text), Findings(record.findings)]


def provenance(inputs: Sequence[Input], typed: Facts | None = None) -> str:
    """The version and the input's hash. Several inputs are hashed together, in order."""
    hashes = [record.sha256 for record in inputs] + ([repr(typed.rows)] if typed else [])
    digest = inputs[0].sha256 if len(hashes) == 1 and inputs else hashlib.sha256("\n".join(hashes).encode()).hexdigest()
    files = list(dict.fromkeys(record.name for record in inputs))
    names = ", ".join(PurePath(name).name[:50] for name in files[:3]) + (", …" if len(files) > 3 else "")
    return f"soilcompact {VERSION}  ·  Input: {names or 'the values given'}  ·  SHA-256 {digest}"


def is_empty(block: Block) -> bool:
    if isinstance(block, Facts | Table):
        return not block.rows
    return isinstance(block, Findings | Steps) and not block.items
