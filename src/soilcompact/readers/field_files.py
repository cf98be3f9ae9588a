"""Field density tests from any file that holds them."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from soilcompact.core.errors import InputError
from soilcompact.field.declared_retests import may_be_a_retest
from soilcompact.readers.ags.field import add_ags_tests
from soilcompact.readers.ags.groups import is_ags
from soilcompact.readers.files.grid import Grid
from soilcompact.readers.files.source import Source
from soilcompact.readers.options import ReadOptions
from soilcompact.readers.other_readings import with_other_readings
from soilcompact.readers.records.dates import order_needed, turned_round
from soilcompact.readers.records.field import field_readings
from soilcompact.readers.records.log import FieldLog
from soilcompact.readers.sheets import read_tables

DETAILS = ("laboratory", "project", "client", "tested_by", "checked_by", "approved_by")


def _check_date_order(log: FieldLog) -> None:
    """Dates that may have the day or the month first matter only to retests and to a gauge's daily counts."""
    unsure = next((reading for reading in log.readings if reading.date_as_written), None)
    if not unsure or not any(may_be_a_retest(r) or r.density_count or r.moisture_count for r in log.readings):
        return
    dates = sorted({(r.date, turned_round(r.date) if r.date_as_written else r.date) for r in log.readings if r.date})
    is_unreadable = any(r.date_as_written and not r.date and r.retest_of for r in log.readings)
    if is_unreadable or any(earlier[1] >= later[1] or earlier[0] == later[0] for earlier, later in pairwise(dates)):
        raise InputError(order_needed(unsure.date_as_written or "", unsure.place or ""))


def read_field_log(sources: Sequence[Source | Grid], options: ReadOptions) -> FieldLog:
    log = FieldLog()
    for source in sources:
        if isinstance(source, Source) and is_ags(source):
            add_ags_tests(source, options, log)
            continue
        tables, record = read_tables(source, "field", options)
        log.inputs.append(record)
        for table in tables:
            make_readings = partial(field_readings, date_order=options.date_order, numbered_from=len(log.readings) + 1)
            log.readings += with_other_readings(table, make_readings)
            columns = table.columns
            log.units = columns.units | log.units
            stated = {name: values.pop() for name in DETAILS if len(values := set(columns.values(name)) - {None}) == 1}
            log.details = stated | log.details
    _check_date_order(log)
    return log
