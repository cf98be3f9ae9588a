"""The one rule for doubts: a test passes only if it passes under every reading of the evidence that is still open.

Each doubt leads to another case, which has the remaining doubts. So every combination of them is tried.
"""

from collections import deque
from collections.abc import Collection, Hashable
from dataclasses import dataclass, field

from soilcompact.core.errors import listed
from soilcompact.core.findings import Code
from soilcompact.field.assessment import Assessment, assess
from soilcompact.field.case import Case, Context, Doubt
from soilcompact.field.lot_rules import OUTWEIGHED
from soilcompact.field.results import OpenRange, error_codes, faults

MAX_READINGS = 300
# A reading that has one of these could not have happened.
IMPOSSIBLE: frozenset[Code] = frozenset(("implausible-value", "above-saturation", "above-maximum"))


@dataclass(slots=True)
class Outlook:
    """What the open readings leave of a verdict."""

    # Each doubt that the verdict turns on, with what would then be the case.
    deciding: dict[Doubt, str] = field(default_factory=dict)
    range: OpenRange | None = None


def _identity(case: Case) -> Hashable:
    """Two orders of the same doubts lead to one case."""
    reference = case.reference
    about_reference = reference and (reference.mdd, reference.omc, reference.highest_point, id(reference.curve))
    return case.reading, about_reference, case.zones, case.compaction_pct, len(case.earlier)


def _why_it_is_worse(other: Assessment, tolerated: Collection[Code], first: Assessment) -> str | None:
    errors = error_codes(faults(other.work.findings)) - error_codes(first.work.findings)
    if "implausible-value" in errors and other.figures.soil is None:
        return None
    for finding in other.against_limits:
        if finding.severity == "error" and finding.code not in tolerated:
            return f"it would fail: {finding.message[0].lower()}{finding.message[1:]}"
    if other.lacking:
        return f"it would need {listed(other.lacking)}."
    return "its readings could not be trusted." if errors - IMPOSSIBLE else None


def _range_of(assessment: Assessment) -> OpenRange | None:
    compaction = assessment.figures.compaction_pct
    if compaction is None:
        return None
    return OpenRange(compaction, compaction, assessment.spec.min_compaction_pct or 0, frozenset())


def _widened(known: OpenRange | None, other: Assessment, code: Code) -> OpenRange | None:
    own = _range_of(other)
    if not known or not own:
        return known
    wider = known._replace(
        lowest_pct=min(known.lowest_pct, own.lowest_pct),
        highest_pct=max(known.highest_pct, own.highest_pct),
        required_pct=max(known.required_pct, own.required_pct),
    )
    return known if wider == known else wider._replace(codes=known.codes | {code})


def outlook_of(first: Assessment, accepted: Collection[Code], context: Context) -> Outlook:
    """A failure that the lot's rule can outweigh is weighed there, over the whole range of its open readings."""
    doubts = [doubt for doubt in first.work.doubts if doubt.code not in accepted]
    outlook = Outlook({doubt: "" for doubt in doubts if doubt.other is None}, _range_of(first))
    unbounded = {doubt.code for doubt in outlook.deciding}
    tolerated = first.failed & OUTWEIGHED[context.spec.lot_rule]
    waiting = deque((doubt, doubt) for doubt in doubts if doubt.other)
    tried = {_identity(first.work.case): first.work.case}
    while waiting:
        origin, doubt = waiting.popleft()
        if origin in outlook.deciding or (doubt.other and _identity(doubt.other) in tried):
            continue
        if doubt.other is None:
            outlook.deciding[origin] = f"Under the other reading: {doubt.message}"
            continue
        if len(tried) > MAX_READINGS:
            outlook.deciding[origin] = "Too many readings are open to try them all."
            continue
        tried[_identity(doubt.other)] = doubt.other
        other = assess(doubt.other, context)
        if doubt is not origin and other.figures.w is None and first.figures.w is not None and not other.failed:
            # Each of two doubts has set aside the reading that the other trusts, so they cannot both hold.
            continue
        if worse := _why_it_is_worse(other, tolerated, first):
            together = "" if doubt is origin else f", with that of [{doubt.code}],"
            outlook.deciding[origin] = f"Under the other reading{together} {worse}"
            continue
        outlook.range = _widened(outlook.range, other, origin.code)
        decided = {one.code for one in outlook.deciding} | unbounded
        for further in other.work.doubts:
            if further.code not in accepted and further.code not in decided:
                waiting.append((origin, further))
    return outlook
