"""Still stored format 2: the summaries of large lots, which are worked out as the file is opened."""

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("web", "0004_firm")]

    operations = [
        migrations.CreateModel(
            name="LotSummary",
            fields=[
                ("lot", models.TextField(primary_key=True, serialize=False)),
                ("last_revision", models.IntegerField()),
                ("units", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="SummaryPage",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.IntegerField()),
                ("packed", models.BinaryField()),
                (
                    "summary",
                    models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, to="web.lotsummary"),
                ),
            ],
            options={"constraints": [models.UniqueConstraint(fields=("summary", "number"), name="one_page_a_number")]},
        ),
    ]
