"""The part of an import that is done before it takes its turn to write, while others may go on saving."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from soilcompact.core.errors import InputError
from soilcompact.core.wording import worded_for_a_form
from soilcompact.field.control import judge_log
from soilcompact.readers.files.source import Source
from soilcompact.web.models import Revision
from soilcompact.web.record.incoming import Incoming, read_incoming
from soilcompact.web.record.judging import Basis, JudgedAhead, ready_to_judge
from soilcompact.web.record.lookup import live_lots
from soilcompact.web.record.matching import Row, rows_of
from soilcompact.web.record.summaries import last_revision
from soilcompact.web.record.writing import batches


class Prepared(NamedTuple):
    incoming: Incoming
    rows: list[Row]
    # The lots that the file would start, by name.
    judged: dict[str, JudgedAhead]
    # The record's last revision before any of this was worked out.
    revision: int


def _new_lots_judged(incoming: Incoming, rows: list[Row]) -> dict[str, JudgedAhead]:
    lots = defaultdict(list)
    for row in rows:
        lots[row.lot].append(row.data)
    for batch in batches(list(lots)):
        for stored in live_lots(batch):
            lots.pop(stored.name, None)
    current, judged = Basis(incoming.entries), {}
    for name, tests in lots.items():
        lot = incoming.new_lot(name)
        # The import may yet mend the names that are at fault. If not, it is refused when it is judged.
        with suppress(InputError):
            basis, readings, context = ready_to_judge(lot, tests, current)
            judged[name] = JudgedAhead(lot, tests, basis, readings, judge_log(readings, context))
    return judged


def prepare(source: Source, kind: str, options: Mapping[str, Any]) -> Prepared:
    revision = last_revision()
    with worded_for_a_form():
        incoming = read_incoming(source, kind, options)
        rows = rows_of(incoming)
        is_worth_judging = incoming.kind == "test" and not incoming.unsure_date
        return Prepared(incoming, rows, _new_lots_judged(incoming, rows) if is_worth_judging else {}, revision)


def still_holds(prepared: Prepared) -> bool:
    """Whether nothing that was saved meanwhile can change how the file is read."""
    kinds = set(Revision.objects.filter(pk__gt=prepared.revision).values_list("entry__kind", flat=True))
    if "test" in kinds and prepared.incoming.rests_on_stored_tests:
        return False
    return kinds <= {"test", "lot"}
