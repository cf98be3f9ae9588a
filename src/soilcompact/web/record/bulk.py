"""Writing many rows at once. Django takes ten times as long to prepare a row as SQLite does to store it."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import connection, models

from soilcompact.web.record.writing import batches

# The text is the same as Django's own for a JSON column.
json_text = json.JSONEncoder(check_circular=False).encode
# The oldest SQLite that Django runs on takes no more in a statement.
MAX_VALUES = 999
BULK_CACHE_KIB = 200_000


def insert(
    model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]], replace: bool = False
) -> None:
    """Each row has the fields `names`, with JSON as text. With `replace`, the first is a key to overwrite by."""
    fields = {field.attname: field for field in model._meta.concrete_fields}
    others = [field for name, field in fields.items() if name not in names and not field.primary_key]
    defaults = tuple(field.get_db_prep_save(field.get_default(), connection) for field in others)
    columns = [f'"{field.column}"' for field in (*(fields[name] for name in names), *others)]
    start, end = f"INSERT INTO {model._meta.db_table} ({', '.join(columns)}) VALUES ", ""
    if replace:
        updates = ", ".join(f"{column} = excluded.{column}" for column in columns[1:])
        end = f" ON CONFLICT ({columns[0]}) DO UPDATE SET {updates}"
    one_row = f"({', '.join(['?'] * len(columns))})"
    # One statement for many rows costs a third less than one for each. Django's cursor would rewrite each one's text.
    with connection.wrap_database_errors:
        for batch in batches(rows, MAX_VALUES // len(columns)):
            values = [value for row in batch for value in (*row, *defaults)]
            connection.connection.execute(start + ", ".join([one_row] * len(batch)) + end, values)


@contextmanager
def large_cache() -> Iterator[None]:
    """With its usual 2 MB, SQLite writes the pages of its indexes out again and again within one import."""
    with connection.cursor() as cursor:
        usual = cursor.execute("PRAGMA cache_size").fetchone()[0]
        cursor.execute(f"PRAGMA cache_size=-{BULK_CACHE_KIB}")
        try:
            yield
        finally:
            # Django would refuse this within a transaction that has failed.
            connection.connection.execute(f"PRAGMA cache_size={usual}")
