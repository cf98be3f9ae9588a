"""The order of a long list, which is asked for in its address: ?sort=date, or ?sort=-date from the other end."""

from collections.abc import Collection

from django.db.models import F, Func, QuerySet, TextField, Value
from django.db.models.expressions import Combinable
from django.db.models.functions import Length, Lower
from django.http import HttpRequest

from soilcompact.web.models import Standing

COLUMNS = ("name", "lot", "uses", "status")
FIGURES = (
    *("date", "location", "soil", "dry_density_kg_m3", "w_pct", "w_offset_pct", "compaction_pct"),
    *("mdd_kg_m3", "omc_pct", "n", "mean_pct", "min_pct", "open_failures"),
)


def order_asked(request: HttpRequest, known: Collection[str]) -> tuple[str, bool]:
    """Return the column, or "" for the list's usual order, and whether it runs from high to low."""
    text = request.GET.get("sort", "")
    return text.removeprefix("-") if text.removeprefix("-") in known else "", text.startswith("-")


def _terms(column: str) -> list[Func]:
    if column in FIGURES:
        return [Func(F("figures"), Value(f"$.{column}"), function="json_extract", output_field=TextField())]
    # T9 comes before T10.
    stem: Combinable = Func(F(column), Value("0123456789"), function="rtrim", output_field=TextField())
    return [Lower(stem), Length(column), Lower(column)]


def in_order(rows: QuerySet[Standing], request: HttpRequest, usual: str) -> QuerySet[Standing]:
    column, is_descending = order_asked(request, COLUMNS + FIGURES)
    if not column:
        return rows.order_by(usual)
    terms = [term.desc(nulls_last=True) if is_descending else term.asc(nulls_last=True) for term in _terms(column)]
    return rows.order_by(*terms, usual)
