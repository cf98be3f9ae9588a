"""Which tests of a lot may bear on each other as test and retest, told from their words alone.

Two tests are tied if one seeks a key that the other answers to. Every way in which `declared_retests.py` and
`retests.py` find one test from another must have its key here. A key too many costs only time.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from soilcompact.field.declared_retests import (
    left_hand_names,
    link_in_remark,
    number_in,
    says_only_retest,
    suffix_of,
)
from soilcompact.field.readings import FieldReading, loosely


class Ties(NamedTuple):
    answers_to: tuple[str, ...]
    seeks: tuple[str, ...]
    # Its name is like 12A or R12, which marks a retest only if no such name in the lot follows a pass.
    has_unsure_suffix: bool


def ties_of(r: FieldReading) -> Ties:
    """Every test seeks its own name, since a link is followed by name and so depends on any namesakes.

    >>> ties_of(FieldReading("FD-013", location="Pad 2", remarks="Retest of 12"))
    Ties(answers_to=('13', 'at pad 2'), seeks=('13', '12'), has_unsure_suffix=False)
    """
    own_names, names_sought = [r.test], [r.test]
    if r.test_number is not None:
        own_names += [r.test_number, r.location or ""]
    if r.retest_of:
        names_sought.append(r.retest_of)
    if r.remarks and (link := link_in_remark(r)):
        names_sought.append(link.name)
    if suffix := suffix_of(r.test):
        names_sought += [suffix.stem, *left_hand_names(suffix.stem)]
    answers_to, seeks = list(map(number_in, own_names)), list(map(number_in, names_sought))
    if r.location:
        answers_to.append(place := f"at {loosely(r.location)}")
        if r.remarks and says_only_retest(r):
            seeks.append(place)
    return Ties(tuple(answers_to), tuple(seeks), bool(suffix and suffix.style != "retest"))


class TiedTests:
    """Some tests' ties by their numbers, with all their keys together, so that most need not be looked through."""

    def __init__(self, ties: Mapping[int, Ties]) -> None:
        self.ties = ties
        self.answers_to = {key for one in ties.values() for key in one.answers_to}
        self.seeks = {key for one in ties.values() for key in one.seeks}

    def tied_to(self, answers_to: set[str], seeks: set[str]) -> dict[int, Ties]:
        if self.answers_to.isdisjoint(seeks) and self.seeks.isdisjoint(answers_to):
            return {}
        return {
            number: one
            for number, one in self.ties.items()
            if not (seeks.isdisjoint(one.answers_to) and answers_to.isdisjoint(one.seeks))
        }


def relatives(start: Iterable[Ties], groups: Collection[TiedTests]) -> dict[int, Ties]:
    """Return the tests that are tied to these, directly or through others. A test is tied to itself."""
    found: dict[int, Ties] = {}
    latest = list(start)
    while latest:
        answers_to = {key for one in latest for key in one.answers_to}
        seeks = {key for one in latest for key in one.seeks}
        tied = {number: one for group in groups for number, one in group.tied_to(answers_to, seeks).items()}
        latest = [one for number, one in tied.items() if number not in found]
        found |= tied
    return found
