"""A register of curves, which has each one's maximum and optimum and no points."""

from dataclasses import replace

from soilcompact.core.errors import quoted
from soilcompact.core.findings import Finding
from soilcompact.core.relations import WATER_DENSITY
from soilcompact.lab.oversize import APPLIES_ABOVE
from soilcompact.lab.readings import LabTest
from soilcompact.lab.standards import recognise_standard
from soilcompact.readers.evidence.verdicts import verdict_in, verdict_in_remark
from soilcompact.readers.form.guess import LIMITS
from soilcompact.readers.records.columns import Columns
from soilcompact.readers.records.efforts import efforts_of
from soilcompact.readers.records.settings import checked_setting

REASON = "from a register of maxima"
STONES_GS = (2.0, 3.3)


def _with_correction(curve: LabTest, mdd: float, omc: float | None) -> LabTest:
    """A maximum that is corrected for stones must not be corrected again.

    Where the register also gives the fines' maximum and the share of stones, those are kept, with the Gs and the
    water content of stones that give its correction. A test with another share can then have its own.
    """
    share, fines = curve.oversize, curve.stated_mdd
    room = 1 / mdd - (1 - share) / fines if share and share > APPLIES_ABOVE and fines else 0
    if not share or room <= 0 or not STONES_GS[0] <= share / room / WATER_DENSITY <= STONES_GS[1]:
        return replace(curve, stated_mdd=mdd, stated_omc=omc or curve.stated_omc, oversize=None)
    w = max((omc - (1 - share) * curve.stated_omc) / share, 0) if omc and curve.stated_omc else None
    return replace(curve, oversize_gs=share / room / WATER_DENSITY, oversize_water_content=w)


def _curve(name: str, columns: Columns, at: int, effort: str | None) -> LabTest:
    findings = [*columns.findings, *columns.faults.get(at, ())]

    def figure(setting: str, column: str) -> float | None:
        return checked_setting(setting, columns.values(column)[at], columns.places[at], findings)

    details = {detail: text for detail in ("soil", *LIMITS) if (text := columns.values(detail)[at])}
    standard = recognise_standard(columns.values("standard")[at] or "")
    if effort and not standard:
        details["effort"] = effort
    for texts in columns.unused.values():
        if verdict_in_remark(texts[at] or ""):
            findings.append(Finding("marked-void", "warning", f"Its register says {quoted(texts[at])}."))
    corrected_mdd, corrected_omc = figure("stated_mdd", "corrected_mdd"), figure("stated_omc", "corrected_omc")
    curve = LabTest(
        name,
        (),
        standard,
        stated_mdd=figure("stated_mdd", "mdd"),
        stated_omc=figure("stated_omc", "omc"),
        reason=REASON,
        gs=figure("gs", "gs"),
        oversize=figure("oversize", "oversize"),
        details=details,
        units=columns.units,
        findings=tuple(findings),
    )
    return _with_correction(curve, corrected_mdd, corrected_omc) if corrected_mdd else curve


def registered_curves(columns: Columns) -> list[LabTest]:
    """Its curves, without those that it marks as void."""
    curves, efforts = [], efforts_of(columns)[0]
    for at, (name, status) in enumerate(zip(columns.values("proctor"), columns.values("status"), strict=True)):
        if name and verdict_in(status or "") != "void":
            curves.append(_curve(name, columns, at, efforts[at]))
    return curves
