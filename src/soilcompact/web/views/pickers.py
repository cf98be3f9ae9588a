"""The lists from which a lot, a curve, a specification or a piece of equipment is picked."""

import json
import re
from collections.abc import Iterable, Mapping

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse

from soilcompact.core.errors import listed
from soilcompact.field.spec_tables import preset_table, presets
from soilcompact.field.specs import Specification, zone_title
from soilcompact.reports.spec_view import RULES, requirements
from soilcompact.web.data import EntryData
from soilcompact.web.databases import is_in_a_job
from soilcompact.web.labels import label
from soilcompact.web.models import Standing
from soilcompact.web.record.details import project_display
from soilcompact.web.record.firm import of_the_firm
from soilcompact.web.record.lookup import live
from soilcompact.web.record.register import FIGURES, TYPES, due_state, instruments
from soilcompact.web.record.stored_specs import preset_data, spec_title, specification_from
from soilcompact.web.views.fields import Field, select, typed

# A list longer than this holds the newest, and its search asks the server.
MAX_CHOICES = 200


def _in_natural_order(choice: tuple[str, str]) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), choice[0].casefold())


def _newest(rows: QuerySet[Standing], words: str) -> QuerySet[Standing]:
    for word in words.casefold().split()[:8]:
        rows = rows.filter(words__contains=word[:100])
    return rows.order_by("-pk")[:MAX_CHOICES]


def open_lots(words: str = "") -> list[tuple[str, str]]:
    rows = Standing.objects.filter(kind="lot", entry__voided=False, entry__approved=False)
    return sorted(((name, name) for name in _newest(rows, words).values_list("name", flat=True)), key=_in_natural_order)


def usable_curves(words: str = "") -> list[tuple[str, str]]:
    """Return those that have a maximum to judge against, each with that maximum."""
    display, found = project_display(), []
    for row in _newest(Standing.objects.filter(kind="curve", figures__has_key="reference"), words):
        mdd, omc = row.figures["reference"]
        optimum = "" if omc is None else f" at {omc:.1f} %"
        found.append((row.name, f"{row.name}: {display.show(mdd, 'density')}{optimum}"))
    return sorted(found, key=_in_natural_order)


SEARCHES = {"lot": open_lots, "curve": usable_curves}


def choices(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in SEARCHES:
        raise Http404
    return JsonResponse({"choices": SEARCHES[kind](typed(request.GET, "q"))})


def picker(kind: str, name: str, title: str, value: str, blank: str, offered: list[tuple[str, str]]) -> Field:
    field = select(name, title, value, offered, blank)
    if len(offered) >= MAX_CHOICES:
        field.search = reverse("choices", args=[kind])
    return field


def curve_field(name: str, title: str, value: str) -> Field:
    return picker("curve", name, title, value, "None", usable_curves())


def limits_in_brief(spec: Specification) -> list[tuple[str, str]]:
    rows = requirements(spec)
    if spec.limits_from_log:
        rows.append(("Limits", "as the log states them for each test"))
    if spec.zones:
        rows.append(("Zones", listed(map(zone_title, spec.zones))))
    if spec.lot_rule != "each":
        rows.append(("Lot rule", RULES[spec.lot_rule]))
    if spec.unconfirmed:
        rows.append(("Not confirmed", listed(label(key).lower() for key in spec.unconfirmed)))
    return rows


def limits_in_a_line(data: EntryData) -> str:
    return " ".join(f"{title}: {text}." for title, text in limits_in_brief(specification_from(data)))


def presets_on_offer() -> dict[str, EntryData]:
    """Return each by its ID."""
    return {key: data for key in presets() if (data := preset_data(preset_table(key)["name"]))}


def spec_field(name: str, value: str, title: str = "Specification") -> Field:
    """The job's own come first. Picking one of the others copies it into the job."""
    offered: dict[str, tuple[EntryData, str]] = {}
    sources: Mapping[str, Iterable[EntryData]] = {
        "": live("spec").order_by("name").values_list("data", flat=True),
        " (the firm's)": of_the_firm("spec") if is_in_a_job() else (),
        " (preset)": presets_on_offer().values(),
    }
    for source, specs in sources.items():
        for data in specs:
            offered.setdefault(data["name"], (data, source))
    titles = [(key, spec_title(data) + source) for key, (data, source) in offered.items()]
    field = select(name, title, value, titles, "No specification chosen")
    field.notes = json.dumps({key: limits_in_a_line(data) for key, (data, _) in offered.items()})
    field.wide = True
    return field


def latest_spec() -> str:
    """A new lot starts with the specification of the one before it."""
    lot = live("lot").order_by("-pk").first()
    return str(lot.data["values"].get("spec", "")) if lot else ""


def equipment_fields(type_name: str, value: str) -> list[Field]:
    """Return the picker of a mould or a sand calibration, which fills in its figures. With none registered, none."""
    offered = []
    fills: dict[str, dict[str, str]] = {}
    for one in instruments(type_name):
        offered.append((one["name"], f"{one['name']} ({due_state(one)})" if due_state(one) else one["name"]))
        fills[one["name"]] = {}
        for key in one["values"].keys() & FIGURES[type_name]:
            fills[one["name"]] |= {f"v.{key}": one["values"][key], f"u.{key}": one["units"][key]}
    if not offered and not value:
        return []
    field = select(f"used.{type_name}", f"{TYPES[type_name]} in the register", value, offered, "None")
    field.wide = type_name == "sand"
    field.fills = json.dumps(fills)
    return [field]
