"""Which of the tests of one place counts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from soilcompact.core.errors import quoted
from soilcompact.core.findings import Finding
from soilcompact.field.declared_retests import natural_order
from soilcompact.field.readings import FieldReading
from soilcompact.field.results import FieldTest, is_sound


class Turn(NamedTuple):
    """When a test came among those of its place. A retest never sorts before the test that it repeats."""

    day: str
    time: str
    # Undated tests go by their rows. Dated ones go by their names, so that sorting a log changes nothing.
    row: int
    name: tuple[tuple[int, str], ...]
    depth: int


def _turn_of(r: FieldReading, row: int, before: Turn | None) -> Turn:
    own = Turn((r.date or "")[:10], r.time or "", 0 if r.date else row, natural_order(r.test), 0)
    if before is None:
        return own
    day, time = max(own[:2], before[:2])
    return Turn(day, time, max(own.row, before.row), max(own.name, before.name), before.depth + 1)


class Chain(NamedTuple):
    """The rows of a test and of its retests, in the order made."""

    rows: list[int]
    turns: Mapping[int, Turn]


def chains_of(readings: Sequence[FieldReading], parents: Mapping[int, int]) -> list[Chain]:
    """`parents` has each retest after the test that it repeats."""
    turns: dict[int, Turn] = {}
    origins: dict[int, int] = {}
    members = defaultdict(list)
    for row, parent in parents.items():
        if parent not in turns:
            turns[parent], origins[parent] = _turn_of(readings[parent], parent, None), parent
        turns[row], origins[row] = _turn_of(readings[row], row, turns[parent]), origins[parent]
    for row, origin in origins.items():
        members[origin].append(row)
    return [Chain(sorted(rows, key=turns.__getitem__), turns) for rows in members.values()]


def _is_later(one: FieldReading, other: FieldReading, turn: Turn, other_turn: Turn) -> bool:
    """Whether one is known to come after the other, where neither is a retest of the other."""
    if bool(one.date) != bool(other.date):
        return False
    if turn.day != other_turn.day:
        return turn.day > other_turn.day
    if one.time and other.time and one.time != other.time:
        return one.time > other.time
    return (turn.row, turn.name) > (other_turn.row, other_turn.name)


def _repeated_by(row: int, parents: Mapping[int, int]) -> set[int]:
    rows = set()
    while row in parents:
        row = parents[row]
        rows.add(row)
    return rows


def _cleared_by(row: int, chain: Chain, tests: Sequence[FieldTest], parents: Mapping[int, int]) -> set[int]:
    rows, own = _repeated_by(row, parents), tests[row]._reading
    for other in chain.rows[: chain.rows.index(row)]:
        if _is_later(own, tests[other]._reading, chain.turns[row], chain.turns[other]):
            rows.add(other)
    return rows


def mark_replaced(tests: list[FieldTest], chain: Chain, parents: Mapping[int, int]) -> None:
    """The last sound retest replaces all before it. Where several may be the last, the worst of them counts."""
    sound = [row for row in chain.rows if row in parents and is_sound(tests[row])]
    if not sound:
        return
    cleared = _cleared_by(sound[-1], chain, tests, parents)
    may_be_last = [row for row in sound if row not in cleared]
    last = min(may_be_last, key=lambda row: (tests[row].verdict != "fail", tests[row].compaction_pct or 0))
    for row in (cleared | set(may_be_last)) - {last}:
        tests[row] = replace(tests[row], replaced_by=tests[last].id)
    if len(may_be_last) > 1:
        first = quoted(tests[chain.rows[0]].id)
        message = f"Nothing shows which retest of {first} was the last, so the worst counts. Give their times."
        tests[last] = replace(tests[last], findings=(*tests[last].findings, Finding("retest-date", "warning", message)))
