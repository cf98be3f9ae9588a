"""Still stored format 2: roles, a firm's jobs, and what awaits an engineer."""

from typing import Any

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


def give_roles(apps: Any, schema_editor: Any) -> None:
    """Until now, Django's staff mark stood for an engineer."""
    database, role = schema_editor.connection.alias, apps.get_model("web", "Role")
    for user in apps.get_model("auth", "User").objects.using(database):
        role.objects.using(database).create(user_id=user.pk, name="engineer" if user.is_staff else "technician")


class Migration(migrations.Migration):
    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("web", "0003_counts_by_gauge"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Job",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("file", models.TextField()),
                ("mark", models.TextField()),
                ("archived", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Role",
            fields=[
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("name", models.TextField()),
            ],
        ),
        migrations.AddField(
            model_name="standing",
            name="awaits",
            field=models.TextField(default=""),
        ),
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(condition=models.Q(("awaits__gt", "")), fields=["awaits"], name="standing_by_awaits"),
        ),
        migrations.AddField(
            model_name="job",
            name="members",
            field=models.ManyToManyField(related_name="jobs", to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddConstraint(
            model_name="job",
            constraint=models.UniqueConstraint(fields=("file", "mark"), name="one_job_a_file"),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(condition=models.Q(("version__gt", 1)), fields=["kind"], name="entry_revised"),
        ),
        migrations.RunPython(give_roles),
    ]
