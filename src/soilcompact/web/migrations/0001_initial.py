"""Stored format 1."""

import django.db.models.deletion
from django.db import migrations, models

import soilcompact.web.models

# SQLite drops a table's triggers when a migration rebuilds it, so such a migration must make them again.
NOTHING_IS_ERASED = [
    f"CREATE TRIGGER no_{act}_{table} BEFORE {act} ON web_{table} BEGIN SELECT RAISE(ABORT, 'The record is kept'); END"
    for act, tables in (
        ("delete", ("entry", "revision", "attachment", "import")),
        ("update", ("revision", "attachment")),
    )
    for table in tables
]


class Migration(migrations.Migration):
    initial = True

    operations = [
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("sha256", models.TextField(primary_key=True, serialize=False)),
                ("packed", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("token", models.TextField(unique=True)),
                ("kind", models.TextField(db_index=True)),
                ("name", models.TextField()),
                ("lot", models.TextField(default="")),
                ("version", models.IntegerField(default=0)),
                ("voided", models.BooleanField(default=False)),
                ("approved", models.BooleanField(default=False)),
                ("data", models.JSONField()),
                ("day", models.TextField(db_index=True, default="")),
                ("counts", models.IntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="Import",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.TextField()),
                ("kind", models.TextField()),
                ("options", models.JSONField()),
                ("who", models.TextField()),
                ("when", models.TextField(default=soilcompact.web.models.now)),
                ("withdrawn", models.BooleanField(default=False)),
                ("rows", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.IntegerField()),
                ("action", models.TextField()),
                ("who", models.TextField()),
                ("when", models.TextField(default=soilcompact.web.models.now)),
                ("why", models.TextField()),
                ("data", models.JSONField()),
                ("product_version", models.TextField()),
                ("frozen", models.JSONField(null=True)),
                ("fingerprint", models.TextField(default="")),
            ],
        ),
        migrations.CreateModel(
            name="Setting",
            fields=[
                ("key", models.TextField(primary_key=True, serialize=False)),
                ("value", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="Standing",
            fields=[
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, primary_key=True, serialize=False, to="web.entry"
                    ),
                ),
                ("kind", models.TextField(db_index=True)),
                ("name", models.TextField()),
                ("lot", models.TextField()),
                ("uses", models.TextField()),
                ("status", models.TextField()),
                ("is_open", models.BooleanField()),
                ("words", models.TextField()),
                ("figures", models.JSONField()),
            ],
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["kind", "lot", "name"], name="entry_by_name"),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["counts", "day"], name="entry_by_counts"),
        ),
        migrations.AddField(
            model_name="import",
            name="file",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="web.attachment"),
        ),
        migrations.AddField(
            model_name="revision",
            name="document",
            field=models.ForeignKey(
                db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, to="web.attachment"
            ),
        ),
        migrations.AddField(
            model_name="revision",
            name="entry",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="revisions", to="web.entry"
            ),
        ),
        migrations.AddField(
            model_name="revision",
            name="origin",
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, to="web.import"),
        ),
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(fields=["kind", "lot"], name="standing_by_lot"),
        ),
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(fields=["kind", "uses"], name="standing_by_uses"),
        ),
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(fields=["kind", "status"], name="standing_by_status"),
        ),
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(fields=["kind", "is_open"], name="standing_by_is_open"),
        ),
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(fields=["kind", "words"], name="standing_by_words"),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(fields=("entry", "number"), name="one_revision_a_number"),
        ),
        migrations.RunSQL([*NOTHING_IS_ERASED]),
    ]
