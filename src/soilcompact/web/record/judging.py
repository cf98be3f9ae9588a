"""Asking the library for the results of stored entries."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

from django.db.models import F, QuerySet

from soilcompact.core.display import display_for
from soilcompact.core.findings import Finding
from soilcompact.core.relations import WATER_DENSITY
from soilcompact.field.case import Context
from soilcompact.field.control import judge_log
from soilcompact.field.readings import FieldReading, is_hilf
from soilcompact.field.reference import Reference, References, reference_of
from soilcompact.field.results import FieldResult
from soilcompact.field.spec_tables import preset_table, presets, spec_from_table
from soilcompact.field.specs import Specification
from soilcompact.lab.other_readings import with_other_answers
from soilcompact.lab.proctor import Questions, reduce_tests
from soilcompact.lab.results import ProctorTest
from soilcompact.lab.standards import Standard, standard_from_table, standard_named
from soilcompact.readers.records.stated import with_limits_of_curves
from soilcompact.web.data import CurveBasis, EntryData, LotBasis
from soilcompact.web.models import Entry, Revision
from soilcompact.web.record.awaiting import with_no_result_yet
from soilcompact.web.record.counts import Counts, with_counts_of
from soilcompact.web.record.details import chosen_system
from soilcompact.web.record.readings import acceptances_in, field_reading, lab_test, number_of, units_used
from soilcompact.web.record.writing import batches

# A remedy may name a curve that fits better, from among the newest.
CURVES_COMPARED = 100
LOT_SIZES = ("lot_area", "lot_volume")
FindStandard = Callable[[str | None], Standard | None]


def live(kind: str) -> QuerySet[Entry]:
    return Entry.objects.filter(kind=kind, voided=False)


def named(kind: str, name: str | None, lot: str = "") -> Entry | None:
    return live(kind).filter(lot=lot, name=name).first() if name else None


def referring(entries: QuerySet[Entry], key: str, names: Collection[str]) -> Iterator[Entry]:
    """Not a query, in which SQLite would take a name such as "3" or "null" for JSON."""
    yield from (entry for entry in entries if entry.data["values"].get(key) in names)


def approval_of(entry: Entry) -> Revision | None:
    return entry.revisions.get(number=entry.version) if entry.approved else None


def standard_for(name: str | None) -> Standard | None:
    if own := named("standard", name):
        return standard_from_table(own.data["values"], own.name, own.name)
    return standard_named(name, "Standard") if name else None


def reduce_curve(
    data: EntryData, explain: bool = False, system: str | None = None, find_standard: FindStandard = standard_for
) -> ProctorTest:
    """It is shown in the job's system of units. Give `system` where that is at hand."""
    standard = find_standard(data["values"].get("standard"))
    return _reduced(json.dumps(data), standard, Questions(units=system or chosen_system(), explain=explain))


@lru_cache(maxsize=1024)
def _reduced(text: str, standard: Standard | None, questions: Questions) -> ProctorTest:
    data = json.loads(text)
    curve = with_other_answers(reduce_tests([lab_test(data, standard)], questions)[0])
    return with_no_result_yet(curve) if "awaiting" in data else curve


def _curve_bases(entries: Sequence[Entry]) -> list[CurveBasis]:
    peaks = {}
    if approved := [entry.pk for entry in entries if entry.approved]:
        approvals = Revision.objects.filter(entry__in=approved, number=F("entry__version"), frozen__isnull=False)
        for number, frozen in approvals.values_list("entry", "frozen"):
            peaks[number] = {key: frozen["result"][key] for key in ("status", "mdd_kg_m3", "omc_pct")}
    return [{"data": entry.data, "approved": peaks.get(entry.pk)} for entry in entries]


def curve_basis(entry: Entry) -> CurveBasis:
    return _curve_bases([entry])[0]


def curve_from(
    basis: CurveBasis, explain: bool = False, system: str | None = None, find_standard: FindStandard = standard_for
) -> ProctorTest:
    """An approved peak stands, even where a later release reads the curve otherwise."""
    curve, peak = reduce_curve(basis["data"], explain, system, find_standard), basis["approved"]
    if not peak or all(abs((getattr(curve, key) or 0) - peak[key]) < 1e-6 for key in ("mdd_kg_m3", "omc_pct")):
        return curve
    today = f"{curve._display.show(curve.mdd_kg_m3, 'density')} at {curve.omc_pct or 0:.1f} %"
    message = f"The peak is the approved one. This release reads {today if curve.status == 'ok' else 'no peak'}."
    doubt = Finding("approved-differs", "warning", message)
    return replace(curve, **peak, rounded=None, at_optimum=None, findings=(doubt, *curve.findings))


class StoredCurves(References):
    """A stored test names its curve or carries its own maximum. With neither, or a voided curve, it has none."""

    def __init__(self, curves: dict[str, Reference], system: str | None) -> None:
        self.curves, self.system = curves, system

    def called(self, name: str) -> Reference | None:
        return self.curves.get(name)

    def pick(self, reading: FieldReading) -> Reference | None:
        if is_hilf(reading):
            return None
        if reading.proctor and (curve := self.called(reading.proctor)):
            return curve
        return Reference(reading.proctor, reading.mdd, reading.omc) if reading.mdd or reading.omc is not None else None

    def among(self, names: Iterable[str]) -> "StoredCurves":
        return StoredCurves({name: curve for name in names if (curve := self.called(name))}, self.system)


class LoadedCurve(NamedTuple):
    basis: CurveBasis
    reference: Reference
    # Its entry's number and version.
    revision: str


class CurrentCurves(StoredCurves):
    """The job's curves as they stand. Each is loaded when it is first asked for."""

    def __init__(self) -> None:
        self.system, self._find_standard = chosen_system(), cache(standard_for)
        self._loaded: dict[str, LoadedCurve | None] = {}

    def _load(self, entries: Sequence[Entry]) -> None:
        for entry, basis in zip(entries, _curve_bases(entries), strict=True):
            curve = curve_from(basis, system=self.system, find_standard=self._find_standard)
            self._loaded[entry.name] = LoadedCurve(basis, reference_of(curve), f"{entry.pk}.{entry.version}")

    def loaded(self, name: str) -> LoadedCurve | None:
        if name not in self._loaded:
            self._load(list(live("curve").filter(lot="", name=name)))
        return self._loaded.setdefault(name, None)

    def called(self, name: str) -> Reference | None:
        return curve.reference if (curve := self.loaded(name)) else None

    def revision_of(self, name: str | None) -> str:
        return curve.revision if name and (curve := self.loaded(name)) else ""

    @cached_property
    def curves(self) -> dict[str, Reference]:  # type: ignore[override]
        """Only the remedy for an odd test looks through them, so most saves never load these."""
        newest = list(live("curve").order_by("-pk")[:CURVES_COMPARED])
        self._load([entry for entry in newest if entry.name not in self._loaded])
        return self.among(entry.name for entry in newest).curves


class Basis:
    """The curves, specifications and gauge counts as they stand, each loaded once."""

    def __init__(self, unstored: Sequence[EntryData] = (), replaced: int | None = None) -> None:
        self.counts = Counts(unstored, replaced)
        self.specs: dict[str | None, EntryData | None] = {}
        self.references = CurrentCurves()

    def of_lot(self, lot: EntryData, tests: Sequence[EntryData]) -> LotBasis:
        return self.of_readings(lot, list(map(field_reading, tests)))

    def of_readings(self, lot: EntryData, readings: Sequence[FieldReading]) -> LotBasis:
        names = sorted({reading.proctor for reading in readings if reading.proctor})
        spec_name = lot["values"].get("spec")
        if spec_name not in self.specs:
            spec = named("spec", spec_name)
            self.specs[spec_name] = spec.data | {"version": spec.version} if spec else preset_data(spec_name)
        return {
            "spec": self.specs[spec_name],
            "curves": {name: curve.basis for name in names if (curve := self.references.loaded(name))},
            "standard_counts": self.counts.bearing_on(readings),
        }


def _limits_in(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key not in ("id", "unconfirmed")}


def spec_title(data: EntryData) -> str:
    """The name of a preset, or of the firm's specification, stands only for the limits that it came with."""
    preset = preset_data(data["name"])
    original = data.get("original") or (preset and preset["values"])
    if original and _limits_in(original) != _limits_in(data["values"]):
        return f"{data['name']}, amended"
    return data["name"]


def specification_from(data: EntryData | None) -> Specification:
    return spec_from_table(data["values"] | {"name": spec_title(data)} if data else {})


def spec_of_lot(lot: Entry) -> Specification:
    if (approval := approval_of(lot)) and approval.frozen:
        return specification_from(approval.frozen["basis"]["spec"])
    spec = named("spec", lot.data["values"].get("spec"))
    return specification_from(spec.data if spec else None)


@lru_cache(maxsize=64)
def _specification_in(text: str) -> Specification:
    return specification_from(json.loads(text))


def context_of(tests: Sequence[EntryData], basis: LotBasis, references: StoredCurves) -> Context:
    units = units_used(tests[0]).values() if tests else ()
    display, own_system = display_for(references.system, units), display_for(None, units).system
    spec = _specification_in(json.dumps(basis["spec"]))
    return Context(spec, references, display, WATER_DENSITY, False, system_of_log=own_system)


def frozen_curves(basis: LotBasis) -> StoredCurves:
    system = chosen_system()
    curves = [curve_from(curve, system=system) for curve in basis["curves"].values()]
    return StoredCurves({curve.id: reference_of(curve) for curve in curves}, system)


def _with_sizes_of(lot: EntryData, readings: Sequence[FieldReading]) -> Sequence[FieldReading]:
    """Where a test's log gives the lot another size, the larger is the one to be tested for."""
    for name in LOT_SIZES:
        if name in lot["values"]:
            size = number_of(name, lot["values"][name], lot["units"])
            readings = [r._replace(**{name: max(size, getattr(r, name) or 0)}) for r in readings]  # type: ignore[arg-type]
    return readings


def ready_to_judge(
    lot: EntryData, tests: Sequence[EntryData], current: Basis, frozen: LotBasis | None = None
) -> tuple[LotBasis, Sequence[FieldReading], Context]:
    """The readings have all that their lot, their curves and the gauges' counts say of them, now or as `frozen`."""
    as_read = list(map(field_reading, tests))
    basis = frozen or current.of_readings(lot, as_read)
    references = frozen_curves(frozen) if frozen else current.references
    readings = with_counts_of(basis, with_limits_of_curves(as_read, references.among(basis["curves"])))
    context = context_of(tests, basis, references)
    if "accepted" in lot:
        context = replace(context, accepted_for_lots=acceptances_in(lot))
    return basis, _with_sizes_of(lot, readings), context


@dataclass(frozen=True, slots=True)
class JudgedLot:
    """`result` rests on `basis`, which an approval freezes. `today` rests on the record as it now is."""

    lot: Entry
    tests: list[Entry]
    basis: LotBasis
    result: FieldResult
    today: FieldResult
    approval: Revision | None
    # The curves that have been revised or voided since the approval.
    outdated: list[str]

    @property
    def frozen(self) -> Mapping[str, Any] | None:
        return self.approval.frozen if self.approval else None


class JudgedAhead(NamedTuple):
    """A lot that was judged before it was stored, with all that it was judged from."""

    lot: EntryData
    tests: list[EntryData]
    basis: LotBasis
    readings: Sequence[FieldReading]
    result: FieldResult


def _judged_today(
    lot: EntryData, tests: list[EntryData], current: Basis, ahead: JudgedAhead | None
) -> tuple[LotBasis, FieldResult]:
    """What was judged ahead stands only if it would be judged from the very same things now."""
    if ahead and (ahead.lot, ahead.tests) == (lot, tests):
        basis = current.of_readings(lot, ahead.readings)
        # A preset may have been copied into the project since, with the same limits.
        has_same_limits = _specification_in(json.dumps(basis["spec"])) == ahead.result.specification
        has_same_units = current.references.system == ahead.result._display.system
        if has_same_limits and has_same_units and basis == ahead.basis | {"spec": basis["spec"]}:
            return basis, ahead.result
    basis, readings, context = ready_to_judge(lot, tests, current)
    return basis, judge_log(readings, context)


def live_lots(names: Collection[str]) -> list[Entry]:
    return sorted(live("lot").filter(lot="", name__in=names), key=lambda lot: lot.pk)


def live_tests(lot: str, numbers: Iterable[int]) -> list[Entry]:
    """The query names only the numbers, or SQLite might look through the whole lot for them."""
    entries = (entry for batch in batches(numbers) for entry in Entry.objects.filter(pk__in=batch))
    return [entry for entry in entries if entry.lot == lot and not entry.voided]


def _tests_by_lot(lots: Sequence[Entry], at_hand: Mapping[int, Entry]) -> dict[str, list[Entry]]:
    stored = live("test").filter(lot__in=[lot.name for lot in lots])
    # One test at hand does not pay for a second query.
    if len(at_hand) <= 1:
        tests = list(stored)
    else:
        numbers = list(stored.values_list("pk", flat=True))
        tests = [at_hand[number] for number in numbers if number in at_hand]
        for batch in batches(number for number in numbers if number not in at_hand):
            tests += Entry.objects.filter(pk__in=batch)
    members = defaultdict(list)
    for test in sorted(tests, key=lambda test: test.id):
        members[test.lot].append(test)
    return members


def judged_whole(
    lots: Sequence[Entry], current: Basis, at_hand: Mapping[int, Entry], ahead: Mapping[str, JudgedAhead]
) -> Iterator[JudgedLot]:
    """`at_hand` has by number any tests that have just been stored."""
    members = _tests_by_lot(lots, at_hand)
    for lot in lots:
        tests = [test.data for test in members[lot.name]]
        basis, today = _judged_today(lot.data, tests, current, ahead.get(lot.name))
        result, outdated = today, []
        if (approval := approval_of(lot)) and approval.frozen:
            now = {name: curve["data"] for name, curve in basis["curves"].items()}
            basis, readings, context = ready_to_judge(lot.data, tests, current, approval.frozen["basis"])
            outdated = [name for name, then in basis["curves"].items() if then["data"] != now.get(name)]
            result = judge_log(readings, context)
        yield JudgedLot(lot, members[lot.name], basis, result, today, approval, outdated)


def judged_lots(names: Iterable[str], current: Basis | None = None) -> Iterator[JudgedLot]:
    current = current or Basis()
    for batch in batches(names):
        yield from judged_whole(live_lots(batch), current, {}, {})


def verdict_today(judged: JudgedLot) -> str | None:
    """Of an approved lot, where the record as it now is gives other verdicts."""
    if not judged.frozen:
        return None
    then, verdict = judged.frozen["result"], judged.today.lots[0].verdict
    moved = sum(old["verdict"] != new.verdict for old, new in zip(then["tests"], judged.today.tests, strict=True))
    if moved or verdict != then["lots"][0]["verdict"]:
        return f"{verdict or 'no verdict'}, with {moved} test verdict{'s' * (moved != 1)} changed"
    return None


@cache
def _presets_by_name() -> dict[str, dict[str, Any]]:
    return {table["name"]: table for table in map(preset_table, presets())}


def preset_data(name: str | None) -> EntryData | None:
    """A lot that picks a preset gets a copy in the project, so that no later release can move its limits."""
    if not name or name not in _presets_by_name():
        return None
    return {"name": name, "values": {key: value for key, value in _presets_by_name()[name].items() if key != "name"}}
