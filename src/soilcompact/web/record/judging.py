"""Asking the library for the results of stored entries."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

from django.db.models import QuerySet

from soilcompact.core.display import display_for
from soilcompact.core.findings import Finding
from soilcompact.core.relations import WATER_DENSITY
from soilcompact.field.case import Context
from soilcompact.field.control import judge_log
from soilcompact.field.readings import FieldReading, is_hilf
from soilcompact.field.reference import Reference, References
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


def reduce_curve(data: EntryData, explain: bool = False, system: str | None = None) -> ProctorTest:
    """It is shown in the job's system of units. Give `system` where that is at hand."""
    standard = standard_for(data["values"].get("standard"))
    return _reduced(json.dumps(data), standard, Questions(units=system or chosen_system(), explain=explain))


@lru_cache(maxsize=1024)
def _reduced(text: str, standard: Standard | None, questions: Questions) -> ProctorTest:
    data = json.loads(text)
    curve = with_other_answers(reduce_tests([lab_test(data, standard)], questions)[0])
    return with_no_result_yet(curve) if "awaiting" in data else curve


def curve_basis(entry: Entry) -> CurveBasis:
    approval = approval_of(entry)
    if not approval or not approval.frozen:
        return {"data": entry.data, "approved": None}
    result = approval.frozen["result"]
    return {"data": entry.data, "approved": {key: result[key] for key in ("status", "mdd_kg_m3", "omc_pct")}}


def curve_from(basis: CurveBasis, explain: bool = False, system: str | None = None) -> ProctorTest:
    """An approved peak stands, even where a later release reads the curve otherwise."""
    curve, peak = reduce_curve(basis["data"], explain, system), basis["approved"]
    if not peak or all(abs((getattr(curve, key) or 0) - peak[key]) < 1e-6 for key in ("mdd_kg_m3", "omc_pct")):
        return curve
    today = f"{curve._display.show(curve.mdd_kg_m3, 'density')} at {curve.omc_pct or 0:.1f} %"
    message = f"The peak is the approved one. This release reads {today if curve.status == 'ok' else 'no peak'}."
    doubt = Finding("approved-differs", "warning", message)
    return replace(curve, **peak, rounded=None, at_optimum=None, findings=(doubt, *curve.findings))


class StoredCurves(References):
    """A stored test names its curve or carries its own maximum. With neither, or a voided curve, it has none."""

    def __init__(self, bases: Iterable[CurveBasis], system: str | None) -> None:
        super().__init__([curve_from(basis, system=system) for basis in bases], None)
        self.system = system

    def pick(self, reading: FieldReading) -> Reference | None:
        if is_hilf(reading):
            return None
        own = Reference(reading.proctor, reading.mdd, reading.omc) if reading.mdd or reading.omc is not None else None
        return self.curves.get(reading.proctor or "", own)


class Basis:
    """The curves, specifications and gauge counts as they stand, each loaded once."""

    def __init__(self, unstored: Sequence[EntryData] = (), replaced: int | None = None) -> None:
        self.counts = Counts(unstored, replaced)
        self.curves: dict[str, CurveBasis] = {}
        self.specs: dict[str | None, EntryData | None] = {}
        self.references = StoredCurves((), chosen_system())
        self._add(live("curve").order_by("-pk")[:CURVES_COMPARED])

    def _add(self, entries: Iterable[Entry]) -> None:
        added = {entry.name: curve_basis(entry) for entry in entries}
        self.curves |= added
        self.references.curves.update(StoredCurves(added.values(), self.references.system).curves)

    def of_lot(self, lot: EntryData, tests: Sequence[EntryData]) -> LotBasis:
        names = {test["values"]["proctor"] for test in tests if "proctor" in test["values"]}
        for batch in batches(names - self.curves.keys()):
            self._add(live("curve").filter(lot="", name__in=batch))
        spec_name = lot["values"].get("spec")
        if spec_name not in self.specs:
            spec = named("spec", spec_name)
            self.specs[spec_name] = spec.data | {"version": spec.version} if spec else preset_data(spec_name)
        return {
            "spec": self.specs[spec_name],
            "curves": {n: self.curves[n] for n in sorted(names & self.curves.keys())},
            "standard_counts": self.counts.bearing_on(tests),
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
    return spec_from_table(data["values"] | {"name": spec_title(data)} if data else {}, "The specification")


def spec_of_lot(lot: Entry) -> Specification:
    if (approval := approval_of(lot)) and approval.frozen:
        return specification_from(approval.frozen["basis"]["spec"])
    spec = named("spec", lot.data["values"].get("spec"))
    return specification_from(spec.data if spec else None)


def context_of(tests: Sequence[EntryData], basis: LotBasis, references: StoredCurves) -> Context:
    units = units_used(tests[0]).values() if tests else ()
    display, own_system = display_for(references.system, units), display_for(None, units).system
    spec = specification_from(basis["spec"])
    return Context(spec, references, display, WATER_DENSITY, False, system_of_log=own_system)


def frozen_curves(basis: LotBasis) -> StoredCurves:
    return StoredCurves(basis["curves"].values(), chosen_system())


def prepared_readings(tests: Sequence[EntryData], basis: LotBasis, context: Context) -> Sequence[FieldReading]:
    """Return the readings with all that their curves and the gauges' counts say of them."""
    readings = with_limits_of_curves(list(map(field_reading, tests)), context.references)
    return with_counts_of(basis, readings)


def _with_sizes_of(lot: EntryData, readings: Sequence[FieldReading]) -> Sequence[FieldReading]:
    """Where a test's log gives the lot another size, the larger is the one to be tested for."""
    for name in LOT_SIZES:
        if name in lot["values"]:
            size = number_of(name, lot["values"][name], lot["units"])
            readings = [r._replace(**{name: max(size, getattr(r, name) or 0)}) for r in readings]  # type: ignore[arg-type]
    return readings


def _judge_lot(lot: EntryData, tests: Sequence[EntryData], basis: LotBasis, references: StoredCurves) -> FieldResult:
    context = replace(context_of(tests, basis, references), accepted_for_lots=acceptances_in(lot))
    return judge_log(_with_sizes_of(lot, prepared_readings(tests, basis, context)), context)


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


def judged_lots(names: Iterable[str], current: Basis | None = None) -> Iterator[JudgedLot]:
    current = current or Basis()
    for batch in batches(names):
        members = defaultdict(list)
        for test in sorted(live("test").filter(lot__in=batch), key=lambda test: test.pk):
            members[test.lot].append(test)
        for lot in sorted(live("lot").filter(lot="", name__in=batch), key=lambda lot: lot.pk):
            tests = [test.data for test in members[lot.name]]
            basis = current.of_lot(lot.data, tests)
            result = today = _judge_lot(lot.data, tests, basis, current.references)
            outdated = []
            if (approval := approval_of(lot)) and approval.frozen:
                now = {name: curve["data"] for name, curve in basis["curves"].items()}
                basis = approval.frozen["basis"]
                outdated = [name for name, then in basis["curves"].items() if then["data"] != now.get(name)]
                result = _judge_lot(lot.data, tests, basis, frozen_curves(basis))
            yield JudgedLot(lot, members[lot.name], basis, result, today, approval, outdated)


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
