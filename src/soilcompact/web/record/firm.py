"""What belongs to the firm: its specifications, its forms and its register. A job keeps a copy of what it uses."""

from soilcompact.web.data import EntryData
from soilcompact.web.databases import firm_file
from soilcompact.web.record.judging import live, named, preset_data


def of_the_firm(kind: str) -> list[EntryData]:
    """Return them from oldest to newest."""
    with firm_file():
        return list(live(kind).order_by("pk").values_list("data", flat=True))


def as_a_copy(data: EntryData) -> EntryData:
    copy = data.copy()
    copy.setdefault("original", data["values"])
    return copy


def spec_on_offer(name: str) -> tuple[EntryData, str] | None:
    """Return the firm's specification of this name, or else the preset, and where it is from."""
    with firm_file():
        if own := named("spec", name):
            return as_a_copy(own.data), "the firm's specifications"
    if preset := preset_data(name):
        return as_a_copy(preset), "the presets"
    return None
