import csv
import io

import pytest

from soilcompact import field_control


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.strip()), skipinitialspace=True))


@pytest.fixture(scope="session")
def judge():
    """Judges CSV text, by default against 95 % of 2000 kg/m³ at 10 %: a dry density of 1900 is on the limit."""

    def judge_text(text, **arguments):
        reference = {} if "proctor" in arguments else {"mdd": "2000 kg/m3", "omc": 10}
        requirement = {} if "spec" in arguments else {"min_compaction": 95}
        return field_control(rows_of(text), **reference | requirement | arguments)

    return judge_text


@pytest.fixture(scope="session")
def one(judge):
    """Judges one test, given as {header: value}."""

    def judge_one(readings, **arguments):
        return judge(f"{','.join(readings)}\n{','.join(map(str, readings.values()))}", **arguments).tests[0]

    return judge_one


@pytest.fixture(scope="session")
def codes():
    return lambda owner, *severities: {f.code for f in owner.findings if not severities or f.severity in severities}


@pytest.fixture
def curves(write):
    """Symmetrical curves, so that each peak is its middle point: Clay 1800 at 15 %, and Sand 2000 at 10 %."""
    rows = ["test,standard,gs,water content (%),dry density (kg/m3),needle resistance (kPa)"]
    for name, standard, mdd, omc in (("Clay", "astm-d698", 1800, 15), ("Sand", "astm-d1557", 2000, 10)):
        for step, drop, needle in ((-4, 120, 5000), (-2, 40, 4000), (0, 0, 2000), (2, 40, 1000), (4, 120, 500)):
            rows.append(f"{name},{standard},2.7,{omc + step},{mdd - drop},{needle}")
    return write("\n".join(rows), "curves.csv")
