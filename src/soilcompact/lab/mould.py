"""The mould: what masses need of it, and whether it is the standard's."""

from collections.abc import Iterable
from dataclasses import replace

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.steps import Working
from soilcompact.core.wording import argument, by_face
from soilcompact.lab.readings import LabTest, Specimen

# Where the standard gives no tolerance, a mould this far from nominal is a different mould.
UNTOLERANCED_MOULD = 0.03


def _lacks_volume(specimen: Specimen) -> bool:
    is_weighed = specimen.wet_soil is not None or specimen.mould_wet_soil is not None
    return is_weighed and (specimen.mould_volume, specimen.bulk_density, specimen.dry_density) == (None, None, None)


def what_mould_lacks(specimen: Specimen) -> str | None:
    """For a specimen whose masses give no density."""
    if specimen.mould_wet_soil is not None and specimen.mould is None and specimen.wet_soil is None:
        mend = by_face(
            command='Add a column "mould (g)", or give --mould-mass "4200 g"', form="Give the empty mould's mass"
        )
        return f"the mould with its soil but not the empty mould. {mend}"
    if _lacks_volume(specimen):
        mend = by_face(
            command='Add a column "mould volume (cm3)", or give --mould-volume "1000 cm3" or a --standard',
            form=f"Give {argument('mould_volume')}, or pick a standard",
        )
        return f"masses but no mould volume. {mend}"
    return None


def refuse_without_mould(tests: Iterable[LabTest]) -> None:
    """Where no test has a density at all, one message does better than a finding on every point."""
    for test in tests:
        for specimen in test.specimens:
            if lack := what_mould_lacks(specimen):
                raise InputError(
                    f"{specimen.place + ': t' if specimen.place else 'T'}est {quoted(test.id)} has {lack}."
                )


def with_nominal_mould(test: LabTest, work: Working) -> LabTest:
    """The standard's nominal volume stands in where none was measured, and that is said."""
    nominal = test.standard.mould_volume_m3 if test.standard else None
    if nominal is None or not any(map(_lacks_volume, test.specimens)):
        return test
    way = by_face(command="with --mould-volume", form=f"under {argument('mould_volume')}")
    message = (
        f"The mould volume is the standard's nominal {work.display.show(nominal, 'volume')}. "
        f"Give the measured one {way}."
    )
    work.find("value-assumed", "note", message)
    specimens = (one._replace(mould_volume=nominal) if _lacks_volume(one) else one for one in test.specimens)
    return replace(test, specimens=tuple(specimens))


def check_mould(test: LabTest, work: Working) -> None:
    standard = test.standard
    if not standard or not standard.mould_volume_m3:
        return
    nominal, show = standard.mould_volume_m3, work.display.show
    tolerance = standard.mould_tolerance_m3 or nominal * UNTOLERANCED_MOULD
    for volume in sorted({specimen.mould_volume for specimen in test.specimens if specimen.mould_volume}):
        if abs(volume - nominal) > tolerance + 1e-12:
            allowed = f" ± {show(tolerance, 'volume')}" if standard.mould_tolerance_m3 else ""
            message = (
                f"The mould holds {show(volume, 'volume')}, but {standard.name} asks for {show(nominal, 'volume')}"
                f"{allowed}. Check the volume and the standard."
            )
            work.find("mould-volume", "warning", message)
