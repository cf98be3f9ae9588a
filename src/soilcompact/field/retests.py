"""Which test each retest repeats, and which of them counts."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.findings import Finding
from soilcompact.field.readings import FieldReading
from soilcompact.field.results import FieldTest


def _repeated(readings: Sequence[FieldReading], index: int, named: list[int]) -> int:
    r = readings[index]
    others = [i for i in named if i != index]
    matches = [i for i in others if r.lot is None or readings[i].lot == r.lot]
    if len(matches) == 1:
        return matches[0]
    cause = (
        "several tests have that name"
        if matches
        else "that test is in another lot"
        if others
        else "there is no other such test"
    )
    raise InputError(
        f"{r.place or 'The log'}: test {quoted(r.test)} is a retest of {quoted(r.retest_of)}, but {cause}. "
        'Correct "retest of" or "lot", or add the file that holds that test.'
    )


def link_retests(readings: list[FieldReading]) -> dict[int, list[int]]:
    """The retests of each first test, in the order made. A retest takes its lot and curve from that test if it
    has none.
    """
    named = defaultdict(list)
    for index, reading in enumerate(readings):
        named[reading.test].append(index)
    for name, indices in named.items():
        if len(indices) > 1 and len({readings[i].lot for i in indices}) < len(indices):
            twice = Finding(
                "duplicate-name", "warning", f"{len(indices)} tests are called {quoted(name)}. All of them count."
            )
            for i in indices:
                readings[i] = readings[i]._replace(findings=(*readings[i].findings, twice))
    parents = {i: _repeated(readings, i, named.get(r.retest_of, [])) for i, r in enumerate(readings) if r.retest_of}
    roots: dict[int, tuple[int, int]] = {}
    for index in parents:
        path, at = {}, index
        while at in parents and at not in roots:
            if at in path:
                raise InputError(
                    f"{readings[at].place or 'The log'}: test {quoted(readings[at].test)} ends up as a retest "
                    'of itself. Correct "retest of".'
                )
            path[at], at = True, parents[at]
        root, depth = roots.get(at, (at, 0))
        for step in reversed(path):
            depth += 1
            roots[step], r, parent = (root, depth), readings[step], readings[parents[step]]
            readings[step] = r._replace(
                lot=r.lot or parent.lot, proctor=r.proctor or (None if r.mdd else parent.proctor)
            )
    chains = defaultdict(list)
    for index in sorted(roots, key=lambda i: (roots[i][1], i)):
        chains[roots[index][0]].append(index)
    for chain in chains.values():
        if all(readings[i].date for i in chain):
            chain.sort(key=lambda i: readings[i].date or "")
    return chains


def _is_sound(test: FieldTest) -> bool:
    if test.verdict is None:
        return test.dry_density_kg_m3 is not None and test.remedy is None
    return test.verdict in ("pass", "fail") and not any(
        f.code == "missing-reading" and f.severity == "error" for f in test.findings
    )


def mark_replaced(tests: list[FieldTest], chains: dict[int, list[int]]) -> None:
    """The last sound retest replaces all before it. A suspect or incomplete retest clears nothing."""
    for root, retests in chains.items():
        chain = [root, *retests]
        last = max((at for at, i in enumerate(chain) if at and _is_sound(tests[i])), default=0)
        for i in chain[:last]:
            tests[i] = replace(tests[i], replaced_by=tests[chain[last]].id)
