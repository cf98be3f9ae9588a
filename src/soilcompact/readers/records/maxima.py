"""A register of curves, which has each one's maximum and optimum and no points."""

from soilcompact.lab.readings import LabTest
from soilcompact.lab.standards import recognise_standard
from soilcompact.readers.evidence.verdicts import verdict_in
from soilcompact.readers.form.guess import LIMITS
from soilcompact.readers.records.columns import Columns
from soilcompact.readers.records.efforts import efforts_of
from soilcompact.readers.records.settings import checked_setting

REASON = "from a register of maxima"


def _curve(name: str, columns: Columns, at: int, effort: str | None) -> LabTest:
    findings = [*columns.findings, *columns.faults.get(at, ())]

    def figure(setting: str, column: str) -> float | None:
        return checked_setting(setting, columns.values(column)[at], columns.places[at], findings)

    # A maximum that is corrected for stones already is used as it is.
    corrected = figure("stated_mdd", "corrected_mdd")
    mdd, omc = figure("stated_mdd", "mdd"), figure("stated_omc", "omc")
    details = {detail: text for detail in ("soil", *LIMITS) if (text := columns.values(detail)[at])}
    standard = recognise_standard(columns.values("standard")[at] or "")
    if effort and not standard:
        details["effort"] = effort
    return LabTest(
        name,
        (),
        standard,
        stated_mdd=corrected or mdd,
        stated_omc=(figure("stated_omc", "corrected_omc") or omc) if corrected else omc,
        reason=REASON,
        gs=figure("gs", "gs"),
        oversize=None if corrected else figure("oversize", "oversize"),
        details=details,
        units=columns.units,
        findings=tuple(findings),
    )


def registered_curves(columns: Columns) -> list[LabTest]:
    """Its curves, without those that it marks as void."""
    curves, efforts = [], efforts_of(columns)[0]
    for at, (name, status) in enumerate(zip(columns.values("proctor"), columns.values("status"), strict=True)):
        if name and verdict_in(status or "") != "void":
            curves.append(_curve(name, columns, at, efforts[at]))
    return curves
