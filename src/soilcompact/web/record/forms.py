"""Saved forms. An entry's values are the table of the form's TOML file."""

import tomllib
from dataclasses import replace

from soilcompact.readers.files.source import Source
from soilcompact.readers.form.form import Form
from soilcompact.readers.form.saved import form_from_table, form_text
from soilcompact.readers.form_files import learn_form
from soilcompact.readers.options import ReadOptions
from soilcompact.web.data import EntryData
from soilcompact.web.databases import is_in_a_job
from soilcompact.web.record.firm import of_the_firm
from soilcompact.web.record.lookup import live


def form_from(data: EntryData) -> Form:
    return form_from_table(data["values"] | {"name": data["name"]}, data["name"], "The form")


def form_data(form: Form) -> EntryData:
    table = tomllib.loads(form_text(form))
    return {"name": table.pop("name"), "values": table}


def saved_forms() -> tuple[Form, ...]:
    """Return the forms from oldest to newest. Where several fit a sheet, the reader takes the last.

    A job's own forms come before the firm's. Its copies of those are only a record of what it used.
    """
    own = [entry.data for entry in live("form").order_by("pk") if "original" not in entry.data] if is_in_a_job() else []
    return tuple(map(form_from, own + of_the_firm("form")))


def offering_saved_forms(options: ReadOptions) -> ReadOptions:
    """A sheet that has the layout of a saved form is read by it, and any other sheet is guessed."""
    return replace(options, forms=saved_forms(), insists_on_form=False)


def form_of_sheet(source: Source, kind: str, name: str, options: ReadOptions) -> EntryData:
    return form_data(learn_form(source, kind, name, options)._form)
