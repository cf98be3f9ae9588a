"""What only an engineer may do. A technician adds to the record, and takes nothing away that counts against a lot."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from soilcompact.core.errors import InputError, quoted
from soilcompact.web.databases import is_the_firms_file
from soilcompact.web.models import Entry, Standing
from soilcompact.web.record.merging import changed_fields, only_fills_blanks

if TYPE_CHECKING:
    from soilcompact.web.record.standing import VerdictChange

# What a test is judged against, as opposed to what was measured.
LIMITS_OF_A_TEST = {
    *("lot", "proctor", "mdd", "omc", "corrected_mdd", "corrected_omc", "dry_max", "dry_min", "effort", "zone"),
    *("converted_density", "corrected_converted_density", "lot_area", "lot_volume", "stated"),
}
FROM_WORST_TO_BEST = ("fail", "suspect", "incomplete", "awaiting", "", "pass")


class NotAllowed(InputError):
    pass


class NeedsAnEngineer(NotAllowed):
    """A technician can ask for it."""

    def __init__(self, deed: str) -> None:
        super().__init__(f"Only an engineer can {deed}. Nothing is changed yet.")


def _is_in_use(entry: Entry) -> bool:
    if entry.kind == "curve":
        return Standing.objects.filter(kind="test", uses=entry.name).exists()
    if entry.kind == "lot":
        return Entry.objects.filter(kind="test", lot=entry.name).exists()
    lots = Entry.objects.filter(kind="lot", voided=False).values_list("data", flat=True)
    return any(lot["values"].get("spec") == entry.name for lot in lots)


def _deed_on_a_test(stored: Entry, entry: Entry) -> str | None:
    status, name = stored.standing.status, quoted(stored.name)
    if stored.voided:
        return None if entry.voided else f"restore test {name}"
    if entry.voided:
        return None if status in ("pass", "") else f"void test {name}, which has not passed"
    if status in ("fail", "suspect"):
        return f"change test {name}, which has not passed"
    is_first_given = status != "pass" and only_fills_blanks(stored.data, entry.data)
    if changed_fields(stored.data, entry.data) & LIMITS_OF_A_TEST and not is_first_given:
        return f"change the lot, the maximum or the limits of test {name}"
    return None


def _deed_on_a_basis(stored: Entry, entry: Entry) -> str | None:
    """Of a curve, a lot or a specification."""
    if not _is_in_use(stored):
        return None
    if stored.voided == entry.voided:
        is_unfinished = stored.kind == "lot" or "awaiting" in stored.data
        if is_unfinished and only_fills_blanks(stored.data, entry.data):
            return None
        if changed_fields(stored.data, entry.data) <= {"details", "point_details", "remarks"}:
            return None
    noun = "specification" if stored.kind == "spec" else stored.kind
    return f"change {noun} {quoted(stored.name)} while tests are judged by it"


def check_technician_may(entry: Entry) -> None:
    """Of an entry that has been changed, and is about to be saved."""
    if entry.kind == "spec" and is_the_firms_file():
        raise NotAllowed("Only an engineer can change the firm's specifications. Ask one to sign in.")
    deed = None
    if not entry.pk:
        if entry.kind == "curve" and Standing.objects.filter(kind="test", uses=entry.data["name"]).exists():
            deed = f"enter a curve called {quoted(entry.data['name'])}, since stored tests would be judged by it"
    elif entry.kind == "test":
        deed = _deed_on_a_test(Entry.objects.get(pk=entry.pk), entry)
    elif entry.kind in ("curve", "lot", "spec"):
        deed = _deed_on_a_basis(Entry.objects.get(pk=entry.pk), entry)
    if deed:
        raise NeedsAnEngineer(deed)


def check_nothing_improves(moved: Iterable["VerdictChange"]) -> None:
    """Whatever a technician changes, it makes no stored verdict better. A new test or a retest may."""
    for change in moved:
        ranks = [FROM_WORST_TO_BEST.index(one) for one in (change.before, change.after) if one in FROM_WORST_TO_BEST]
        if len(ranks) == 2 and ranks[1] > ranks[0] and change.before:
            raise NeedsAnEngineer(f"make a change that improves the verdict of {change.kind} {quoted(change.name)}")
