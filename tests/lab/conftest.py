import pytest

from soilcompact import proctor


@pytest.fixture(scope="session")
def reduce():
    """Reduces one test, by default a symmetric curve that peaks at 1850 kg/m³ and 12 %."""

    def reduce_points(w=(8, 10, 12, 14, 16), dry=(1700, 1800, 1850, 1800, 1700), columns=None, **arguments):
        readings = {"water content (%)": list(w), "dry density (kg/m3)": list(dry)}
        constants = {name: [value] * len(w) for name, value in (columns or {}).items()}
        return proctor(readings | constants, **arguments).tests[0]

    return reduce_points


@pytest.fixture(scope="session")
def said():
    """A result's findings, as their messages by code."""
    return lambda result: {finding.code: finding.message for finding in result.findings}
