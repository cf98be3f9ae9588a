"""The readings of a test's sheet, and of its curve's, that were still open when the sheets were read."""

import re
from collections.abc import Iterable
from dataclasses import replace

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.inputs import OtherReading
from soilcompact.field.case import Case, Context, Examination
from soilcompact.field.readings import FieldReading
from soilcompact.field.reference import Reference, fitted_reference, reference_of
from soilcompact.field.specs import Specification
from soilcompact.lab.other_readings import other_curve

SETTLED_BY = "Settle how it is read, and judge the test again."
# With other values in these, a test may have another reference.
PICKING = {"proctor", "mdd", "omc", "converted_density", "corrected_converted_density"}
STONES = r"(?:rocks?|stones?|cobbles?|oversize|retained)"
SHARE = r"(?<![\d.])(\d\d?(?:\.\d+)?) ?%"
STONES_IN_WORDS = re.compile(
    rf"(?i){SHARE} ?(?:of )?{STONES}\b|\b{STONES}[ :=~]+(?:(?:content|about|approx\w*)\W+)*{SHARE}"
)


def as_specified(reference: Reference | None, spec: Specification) -> Reference | None:
    """Return our own reading of a certified curve, where the specification asks for that."""
    if reference and reference.curve and reference.is_certified and spec.maximum == "fitted":
        return fitted_reference(reference.curve)
    return reference


def case_of(reading: FieldReading, context: Context) -> Case:
    return Case(reading, as_specified(context.references.pick(reading), context.spec))


def _still_open(findings: Iterable[Finding], others: tuple[OtherReading, ...]) -> tuple[OtherReading, ...]:
    """An assumption that has lost its other reading is still open."""
    if any(other.code == "reading-assumed" for other in others):
        return others
    lost = [OtherReading(finding.message, None) for finding in findings if finding.code == "reading-assumed"]
    return (*others, *lost)


def _with_other_reading(case: Case, other: OtherReading, context: Context) -> Case | None:
    if other.changes is None:
        return None
    changes, r = dict(other.changes), case.reading
    # Two readings that change one value cannot both hold.
    compatible = [one for one in r.other_readings if one.changes and not changes.keys() & dict(one.changes).keys()]
    r = r._replace(**changes, findings=(), other_readings=tuple(compatible))
    if PICKING.isdisjoint(changes):
        return case._replace(reading=r)
    try:
        return case._replace(reading=r, reference=case_of(r, context).reference)
    except InputError:
        return None


def _doubt_stones_in_remarks(work: Examination) -> None:
    r = work.case.reading
    if not r.remarks or r.oversize is not None or r.corrected_mdd:
        return
    if match := STONES_IN_WORDS.search(r.remarks[:300]):
        share_pct = float(match[1] or match[2])
        message = f"The remarks speak of {share_pct:g} % of stones, which are not allowed for."
        settled_by = 'Give their share under "oversize", or 0 if none was oversize.'
        work.add_doubt("readings-differ", message, settled_by, r._replace(oversize=share_pct / 100))


def add_doubts_of_the_sheets(context: Context, work: Examination) -> None:
    _doubt_stones_in_remarks(work)
    case = work.case
    for other in _still_open(case.reading.findings, case.reading.other_readings):
        settled_by = SETTLED_BY if other.code == "reading-assumed" else "Find out which value is right, or retest."
        work.add_doubt(other.code, other.choice, settled_by, _with_other_reading(case, other, context), is_quiet=True)
    curve = case.reference.curve if case.reference else None
    if not curve:
        return
    for other in _still_open(curve.findings, curve._readings.other_readings):
        other_case = None
        if changed := other_curve(curve, other):
            reference = as_specified(reference_of(replace(changed, id=curve.id)), context.spec)
            other_case = case._replace(reference=reference)
        work.add_doubt(other.code, f"Curve {quoted(curve.id)}: {other.choice}", SETTLED_BY, other_case, is_quiet=True)
