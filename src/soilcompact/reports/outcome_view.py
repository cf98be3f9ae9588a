"""What became of a test, in words."""

from soilcompact.core.errors import InputError, listed
from soilcompact.core.findings import has_code, messages_of
from soilcompact.field.results import FieldTest
from soilcompact.reports.day import day_of
from soilcompact.reports.field_view import figures_in_brief
from soilcompact.reports.outcomes import Outcome, is_awaiting
from soilcompact.reports.outputs import MOST_REPORTED_TESTS


def check_fits(rows: int, what: str, mend: str) -> None:
    if rows > MOST_REPORTED_TESTS:
        raise InputError(f"This report would list {rows:,} {what}, and a PDF holds {MOST_REPORTED_TESTS:,}. {mend}")


def dated(test: FieldTest) -> str:
    return f"{test.id} of {day_of(test)}" if test.date else f"{test.id} (no date)"


def _about_retest(retest: FieldTest) -> str:
    text = f"{dated(retest)}, which read {listed(figures_in_brief(retest))}"
    if has_code(retest.findings, "accepted"):
        text += ", with a doubt accepted"
    return text


def what_became_of(outcome: Outcome) -> str:
    test, retest = outcome.test, outcome.retest
    if outcome.fate == "voided":
        return outcome.why_voided
    if outcome.fate == "accepted":
        return " ".join(messages_of(test.findings, "accepted"))
    if retest and outcome.fate == "cleared":
        return f"Cleared by the passing retest {_about_retest(retest)}."
    sentences = [f"Not cleared by the retest {_about_retest(retest)}."] if retest else []
    if outcome.fate == "outweighed":
        sentences.append("The lot passes by its statistical rule, with this place outside the limit.")
    elif is_awaiting(test):
        sentences.append("It awaits its oven weight.")
    elif not retest:
        sentences.append(test.remedy or "")
    return " ".join(sentences)
