"""What the user says about a file before it is imported, and the fields that ask for it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.http import QueryDict

from soilcompact.web.record.forms import saved_forms
from soilcompact.web.record.incoming import READING, STATED, Incoming
from soilcompact.web.record.kinds import SHEETS
from soilcompact.web.views import fields
from soilcompact.web.views.fields import Field, argument_field, typed
from soilcompact.web.views.pickers import curve_field, latest_spec, spec_field, usable_curves

KINDS = {
    "curve": "Laboratory curves",
    "maxima": "A register of maxima",
    "test": "Field tests",
    "pits": "Borrow pits",
    "hilf": "Hilf specimens",
    "strip": "A control strip",
    "spec": "A specification (TOML)",
    "standard": "A standard (TOML)",
    "form": "A saved form (TOML)",
    "project": "A letterhead (TOML)",
}
CHOICES = ("name", "lot", "proctor", "spec", "clash", "take_more", "no_form")


def kind_chosen(form: QueryDict) -> str:
    return typed(form, "kind") if typed(form, "kind") in KINDS else "curve"


def options_typed(form: QueryDict, kind: str) -> dict[str, Any]:
    options: dict[str, Any] = fields.values_typed(form, "", (*READING[1:], *STATED.get(kind, ()), *CHOICES))
    # Corrections to the columns of one kind of sheet mean nothing to another.
    options["column"] = form.getlist("column") if typed(form, "columns_of") == kind else []
    if kind == "test" and "proctor" not in form and len(curves := usable_curves()) == 1:
        options["proctor"] = curves[0][0]
    if kind == "test" and "spec" not in form:
        options["spec"] = latest_spec()
    return options


def _arguments(names: Sequence[str], options: dict[str, Any]) -> list[Field]:
    return [replace(argument_field(name, options.get(name, "")), help="") for name in names]


def _own_fields(kind: str, options: dict[str, Any], incoming: Incoming | None) -> list[Field]:
    if kind == "test":
        lot = incoming.default_lot if incoming else ""
        return [
            spec_field("spec", options.get("spec", ""), "Specification of new lots"),
            Field("lot", "Lot, where a test names none", options.get("lot", ""), hint=lot),
            curve_field("proctor", "Curve, where a test names none", options.get("proctor", "")),
        ]
    if incoming and incoming.kind == "curve" and len(incoming.entries) == 1:
        return [Field("name", "Name", options.get("name", ""), hint=incoming.entries[0]["name"])]
    return []


def option_fields(kind: str, options: dict[str, Any], incoming: Incoming | None) -> dict[str, Any]:
    if kind not in SHEETS:
        return {}
    stated, reading = _arguments(STATED.get(kind, ()), options), _arguments(READING[1:], options)
    if saved_forms():
        reading.append(Field("no_form", "Use no saved form", options.get("no_form", ""), "checkbox", wide=True))
    context: dict[str, Any] = {"own": _own_fields(kind, options, incoming), "stated": stated, "reading": reading}
    if incoming and incoming.unsure_date:
        # The question is asked at the top of the page instead.
        order = next(field for field in reading if field.name == "date_order")
        reading.remove(order)
        context["date_order"] = replace(order, choices=[("", "Choose…"), *order.choices[1:]])
    context["has_stated"] = any(field.value for field in stated)
    context["has_reading"] = any(field.value for field in reading)
    return context
