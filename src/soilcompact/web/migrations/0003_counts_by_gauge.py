"""Still stored format 2. A test's `counts` becomes a checksum of its standard counts, their gauge and their day."""

from typing import Any

from django.db import migrations

from soilcompact.web.models import checksum_of_counts


def recompute(apps: Any, schema_editor: Any) -> None:
    tests = apps.get_model("web", "Entry").objects.filter(kind="test", voided=False)
    checksums = [(checksum_of_counts(data), pk) for pk, data in tests.values_list("pk", "data").iterator()]
    with schema_editor.connection.cursor() as cursor:
        cursor.executemany("UPDATE web_entry SET counts = %s WHERE id = %s", [row for row in checksums if row[0]])


class Migration(migrations.Migration):
    dependencies = [("web", "0002_format_2")]

    operations = [migrations.RunPython(recompute)]
