"""What lists and the review queue tell of a test's doubts."""

import datetime
import time
from functools import lru_cache

from soilcompact.field.acceptances import ACCEPTABLE
from soilcompact.field.results import FieldTest
from soilcompact.field.warnings import warnings_of_its_curve, warnings_of_test


@lru_cache(maxsize=1)
def _tomorrow_at(second: int) -> str:
    return str(datetime.date.fromtimestamp(second) + datetime.timedelta(1))


def is_in_the_future(date: str | None) -> bool:
    # A day's grace, for a site east of its server.
    return (date or "")[:10] > _tomorrow_at(int(time.time()))


def count_of_warnings(test: FieldTest) -> int:
    return len(warnings_of_test(test)) + len(warnings_of_its_curve(test)) + is_in_the_future(test.date)


def has_a_doubt_to_accept(test: FieldTest) -> bool:
    return any(finding.severity == "error" and finding.code in ACCEPTABLE for finding in test.findings)
