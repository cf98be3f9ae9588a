"""A measured density set beside its reference, with the stones allowed for."""

from dataclasses import dataclass, replace

from soilcompact.core.relations import GS_RANGE
from soilcompact.core.steps import Working, pct
from soilcompact.core.weighings import ImpossibleReading
from soilcompact.field.readings import FieldReading
from soilcompact.field.reference import Reference
from soilcompact.field.specs import Specification
from soilcompact.lab.oversize import APPLIES_ABOVE, Stones, stones_of, to_fine, to_whole, within_limit
from soilcompact.lab.standards import Standard, standard_named


@dataclass(slots=True)
class Comparison:
    """The soil as it is compared: the whole of it, or its fine part where the specification corrects that way."""

    dry: float
    w: float | None
    gs: float | None
    mdd: float | None = None
    omc: float | None = None
    # Dry mass of the fine part in a cubic metre of fill, where only that part is compared.
    fines_kg_m3: float | None = None


def solids(r: FieldReading, reference: Reference | None) -> float | None:
    """Return the test's own Gs, or else its curve's."""
    gs = r.gs
    if not gs and reference and reference.curve:
        gs = reference.curve.gs
    for value in (gs, r.oversize_gs):
        if value is not None and not GS_RANGE[0] <= value <= GS_RANGE[1]:
            raise ImpossibleReading(f"no solids have a Gs of {value:g}")
    return gs


def stones_in(r: FieldReading, reference: Reference | None, water: float, work: Working) -> Stones | None:
    """The test's own oversize, or else its curve's."""
    lab = reference.curve._readings if reference and reference.curve else None
    share = r.oversize
    if r.stones:
        # They were taken out before the density was worked out.
        return None
    if share is None and lab and lab.oversize and lab.oversize > APPLIES_ABOVE:
        share = lab.oversize
        work.find(
            "value-assumed",
            "note",
            f"The test has no oversize of its own, so the curve's {pct(share)} is used.",
            r.place,
        )
    if share is not None and not 0 <= share < 1:
        raise ImpossibleReading(f"a soil cannot be {pct(share)} oversize")
    if share is None or share <= APPLIES_ABOVE + 1e-9:
        return None
    gs, w = r.oversize_gs, r.oversize_water_content
    if lab:
        gs = gs or lab.oversize_gs
        w = lab.oversize_water_content if w is None else w
    return stones_of(share, gs, w, water, work)


def whole_gs(gs: float | None, stones: Stones | None) -> float | None:
    if gs and stones:
        return 1 / ((1 - stones.share) / gs + stones.share / stones.gs)
    return gs


def as_the_log_corrects(soil: Comparison, r: FieldReading, reference: Reference | None, work: Working) -> Comparison:
    """A log's own correction for stones is used with its own maximum. Against another it can only be stricter."""
    if not reference or not reference.mdd or not soil.mdd or not (r.corrected_mdd or r.fines_dry_density):
        return soil
    if r.corrected_mdd:
        theirs = replace(soil, mdd=r.corrected_mdd, omc=r.corrected_omc or soil.omc)
    else:
        theirs = replace(soil, dry=r.fines_dry_density or soil.dry, mdd=reference.mdd)
    is_stricter = theirs.dry / (theirs.mdd or 1) < soil.dry / soil.mdd
    if soil.fines_kg_m3 is not None or not (reference.mdd == r.mdd or is_stricter):
        return soil
    if r.corrected_mdd:
        work.say("corrected maximum", "as in the log", work.density(theirs.mdd))
    else:
        work.say("dry density of the fines", "as in the log", work.density(theirs.dry))
    return theirs


def _standard_of(reference: Reference, spec: Specification) -> Standard | None:
    """The specification's standard says which sieve was used, where the curve does not."""
    if reference.curve and reference.curve._readings.standard:
        return reference.curve._readings.standard
    return standard_named(spec.standard) if spec.standard else None


def compare(
    dry: float,
    w: float | None,
    gs: float | None,
    stones: Stones | None,
    reference: Reference | None,
    spec: Specification,
    work: Working,
) -> Comparison:
    if not reference:
        return Comparison(dry, w, whole_gs(gs, stones))
    if not stones:
        return Comparison(dry, w, gs, reference.mdd, reference.omc)
    whole = Comparison(dry, w, whole_gs(gs, stones))
    if not within_limit(stones.share, _standard_of(reference, spec), work):
        return whole
    if spec.oversize == "correct-field":
        return Comparison(*to_fine(dry, w, stones, work), gs, reference.mdd, reference.omc, dry * (1 - stones.share))
    if reference.mdd:
        whole.mdd, whole.omc = to_whole(reference.mdd, reference.omc, stones, work)
    return whole
