"""What belongs to the firm: its specifications, its forms and its register. A job keeps a copy of what it uses."""

from soilcompact.web.data import EntryData, without
from soilcompact.web.databases import firm_file
from soilcompact.web.record.lookup import live, named
from soilcompact.web.record.stored_specs import preset_data


def of_the_firm(kind: str) -> list[EntryData]:
    """Return them from oldest to newest."""
    with firm_file():
        return list(live(kind).order_by("pk").values_list("data", flat=True))


def spec_on_offer(name: str) -> tuple[EntryData, str] | None:
    """Return the firm's specification of this name, or else the preset, and where it is from."""
    with firm_file():
        if own := named("spec", name):
            return own.data, "the firm's specifications"
    if preset := preset_data(name):
        return preset, "the presets"
    return None


def with_its_original(spec: EntryData) -> EntryData:
    """One that takes the name of a preset or of the firm's is compared with that, to tell whether it is amended."""
    spec = without(spec, "original")
    if offered := spec_on_offer(spec["name"]):
        namesake, _ = offered
        spec["original"] = namesake.get("original", namesake["values"])
    return spec
