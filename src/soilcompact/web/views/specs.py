"""A specification, and its form."""

from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from soilcompact.core.display import Display
from soilcompact.core.errors import InputError
from soilcompact.core.quantities import read_quantity
from soilcompact.field.spec_tables import LOT_RULES, RETEST_WITHIN, WINDOWS, preset_table
from soilcompact.field.specs import ROUNDINGS, has_requirement
from soilcompact.lab.standards import EFFORTS, standard_named
from soilcompact.reports.blocks import Facts
from soilcompact.reports.spec_view import RULES, spec_facts
from soilcompact.web.data import EntryData
from soilcompact.web.labels import label
from soilcompact.web.record import changes
from soilcompact.web.record.details import system_of_project
from soilcompact.web.record.stored_specs import spec_title, specification_from
from soilcompact.web.views.fields import Field, preset_standards, select, typed
from soilcompact.web.views.frame import entry_at
from soilcompact.web.views.history import record_of
from soilcompact.web.views.lists import standings
from soilcompact.web.views.pickers import limits_in_a_line, presets_on_offer
from soilcompact.web.views.saving import as_opened, saved

OF_A_TEST = (
    *("min_compaction_pct", "max_compaction_pct", "max_air_voids_pct", "min_saturation_pct"),
    "min_relative_density_pct",
)
NUMBERS = (*OF_A_TEST, "min_pwl_pct", "k", "min_single_pct", "suspect_above_pct", "min_tests", "tests_per_lift")
SIZES = ("area_per_test", "volume_per_test", "retest_within")
TEXTS = ("standard", "effort", "maximum", "lot_rule", "rounding", "oversize", "sd_divisor", *SIZES)


def spec(request: HttpRequest, number: int) -> HttpResponse:
    entry = entry_at("spec", number)
    blocks = [spec_facts(specification_from(entry.data), Display(system_of_project()))]
    lots = standings("lot").filter(uses=spec_title(entry.data)).count()
    return render(
        request, "spec.html", record_of(entry) | {"blocks": blocks, "lots": lots, "title": spec_title(entry.data)}
    )


def _number(form: QueryDict, name: str, title: str) -> float:
    value = read_quantity(typed(form, name).removesuffix("%"), "number", title).value
    return int(value) if value.is_integer() else value


def _typed_table(form: QueryDict, stored: dict[str, Any]) -> dict[str, Any]:
    table = {key: value for key, value in stored.items() if key not in (*NUMBERS, *TEXTS, *WINDOWS)}
    table |= {key: _number(form, key, label(key)) for key in NUMBERS if typed(form, key)}
    table |= {key: typed(form, key) for key in TEXTS if typed(form, key)}
    if typed(form, "low") or typed(form, "high"):
        if not typed(form, "low") or not typed(form, "high"):
            raise InputError("The moisture window needs both its ends, such as -2 and 2. Fill in both, or neither.")
        key = WINDOWS[typed(form, "window") == WINDOWS[1]]
        if key == WINDOWS[0] and "%" in typed(form, "low") + typed(form, "high"):
            raise InputError(
                "In the moisture window, % may mean percentage points or a share of the optimum. Type the numbers "
                "alone, and say which under “Measured in”."
            )
        table[key] = [_number(form, end, "The moisture window") for end in ("low", "high")]
    return table


def _groups(data: EntryData) -> dict[str, list[Field]]:
    table = data["values"]
    window = next((key for key in WINDOWS if key in table), WINDOWS[0])
    low, high = table.get(window, ("", ""))

    def number(key: str, hint: str = "") -> Field:
        return Field(key, label(key), str(table.get(key, "")), "number", unit="%" * key.endswith("_pct"), hint=hint)

    def size(key: str, hint: str) -> Field:
        return Field(key, label(key), table.get(key, ""), hint=hint)

    def choice(key: str, choices: dict[str, str], title: str = "") -> Field:
        """The first choice is the library's default."""
        default, *others = choices.items()
        # A specification that names the default goes on naming it.
        first = default if table.get(key) == default[0] else ("", default[1])
        return select(key, title or label(key), table.get(key, ""), [first, *others])

    roundings = {
        name: f"To {step:g} %, ties {'up' if ties == 'up' else 'to even'}" if step else "None"
        for name, (step, ties) in ROUNDINGS.items()
    }
    # The presets name a standard without its method.
    own = {name: standard_named(name).name for name in filter(None, [table.get("standard")])}
    return {
        "": [Field("name", "Name", data["name"], wide=True)],
        "Each test": [
            *map(number, OF_A_TEST),
            choice("standard", {"": "Any", **dict(preset_standards()), **own}, "Maximum by"),
            choice("effort", {"": "That of the standard", **{effort: effort.title() for effort in EFFORTS}}),
            choice("maximum", {"certified": "The laboratory's certified one", "fitted": "Our reading of its points"}),
        ],
        "Moisture window, from the optimum": [
            Field("low", "Driest", str(low), hint="e.g. -2"),
            Field("high", "Wettest", str(high), hint="e.g. 2"),
            select(
                "window", "Measured in", window, zip(WINDOWS, ("Percentage points", "% of the optimum"), strict=True)
            ),
        ],
        "Each lot": [
            choice("lot_rule", {rule: f"{rule}: {RULES[rule]}" for rule in LOT_RULES}),
            number("min_pwl_pct", "For the pwl rule"),
            number("k", "For the characteristic rule"),
            number("min_single_pct", "For any rule but each"),
        ],
        "How many tests, and where": [
            number("min_tests"),
            number("tests_per_lift"),
            size("area_per_test", "e.g. 1000 m2"),
            size("volume_per_test", "e.g. 500 m3"),
            size("retest_within", f"{RETEST_WITHIN:g} m, or 50 ft"),
        ],
        "Arithmetic": [
            choice("rounding", roundings),
            choice(
                "oversize", {"correct-lab": "Correct the laboratory value", "correct-field": "Correct the field value"}
            ),
            choice("sd_divisor", {"n-1": "n − 1", "n": "n"}),
            number("suspect_above_pct", "110"),
        ],
    }


def _kept(data: EntryData) -> Facts:
    """Return what the form cannot change, and keeps."""
    rows = spec_facts(specification_from(data), Display(system_of_project())).rows
    return Facts([(title, text) for title, text in rows if title == "Limits" or title.startswith("Zone")])


def spec_form(request: HttpRequest, number: int | None = None) -> HttpResponse:
    entry = entry_at("spec", number) if number else None
    data: EntryData = entry.data if entry else {"name": "", "values": {}}
    if not entry and (like := typed(request.GET, "like")):
        table = preset_table(like, "The preset")
        data = {
            "name": f"{table['name']}, amended",
            "values": {k: v for k, v in table.items() if k not in ("id", "name")},
        }
    if request.method == "POST":
        opened = as_opened(request.POST, "spec") or data
        data = opened | {"name": typed(request.POST, "name"), "values": _typed_table(request.POST, opened["values"])}
        if not has_requirement(specification_from(data)):
            raise InputError("The specification requires nothing. Give a limit, such as the minimum compaction.")
        return saved(request, "spec", data)
    starts = [] if entry else [(key, one["name"], limits_in_a_line(one)) for key, one in presets_on_offer().items()]
    context = {"entry": entry, "token": changes.token_for(entry), "noun": "specification", "groups": _groups(data)}
    return render(request, "entry_form.html", context | {"presets": starts, "is_spec": True, "kept": [_kept(data)]})
