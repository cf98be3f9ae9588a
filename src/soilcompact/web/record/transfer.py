"""A whole project as JSON, and back. Users and their passwords stay behind."""

import base64
import datetime
import json
import os
import secrets
from collections import defaultdict
from pathlib import Path
from typing import Any

from django.db import DatabaseError, connection, connections

from soilcompact.core.errors import InputError
from soilcompact.core.version import VERSION
from soilcompact.web.record.file import FORMAT, check_release, open_project

OF_AN_IMPORT = ("id", "file_id", "name", "kind", "options", "who", "when", "withdrawn", "rows")
OF_A_REVISION = (
    *("number", "action", "who", "when", "why", "data", "product_version", "frozen", "document_id", "origin_id"),
    "fingerprint",
)


def export_json() -> bytes:
    from soilcompact.web.models import Attachment, Entry, Import, Revision
    from soilcompact.web.record.writing import writing

    revisions = defaultdict(list)
    # No save may fall between the reading of one table and the next.
    with writing():
        for row in Revision.objects.order_by("entry_id", "number").values("entry_id", *OF_A_REVISION):
            revisions[row.pop("entry_id")].append(row)
        entries = list(Entry.objects.order_by("pk").values("id", "token", "kind"))
        imports = list(Import.objects.order_by("pk").values(*OF_AN_IMPORT))
        files = {one.pk: base64.b64encode(one.content()).decode() for one in Attachment.objects.order_by("pk")}
    project = {
        "schema": 1,
        "project_format": FORMAT,
        "product_version": VERSION,
        "entries": [entry | {"revisions": revisions[entry["id"]]} for entry in entries],
        "imports": imports,
        "files": files,
    }
    return json.dumps(project, ensure_ascii=False, indent=1 if len(entries) < 2000 else None).encode() + b"\n"


def _load(project: dict[str, Any]) -> None:
    from soilcompact.web.models import Attachment, Entry, Import, Revision
    from soilcompact.web.record.standing import refresh_all
    from soilcompact.web.record.writing import writing

    entries, revisions = [], []
    for row in project["entries"]:
        last = row["revisions"][-1]
        if [revision["number"] for revision in row["revisions"]] != list(range(1, last["number"] + 1)):
            raise ValueError(f"entry {row['id']} lacks a revision")
        state = {"voided": last["action"] in ("voided", "withdrawn"), "approved": last["action"] == "approved"}
        entry = Entry(row["id"], row["token"], row["kind"], version=last["number"], data=last["data"], **state)
        entry.copy_from_data()
        entries.append(entry)
        revisions += [Revision(entry_id=row["id"], **revision) for revision in row["revisions"]]
    with writing():
        for digest, text in project["files"].items():
            if Attachment.keep(base64.b64decode(text)) != digest:
                raise ValueError("a kept file does not match its hash")
        Import.objects.bulk_create(Import(**row) for row in project["imports"])
        Entry.objects.bulk_create(entries)
        Revision.objects.bulk_create(sorted(revisions, key=lambda one: datetime.datetime.fromisoformat(one.when)))
        refresh_all()
        if Entry.objects.filter(kind="test", standing=None).exists():
            raise ValueError("a test has no lot")
        connection.cursor().execute("ANALYZE")


def import_json(source: Path, target: Path) -> None:
    """Builds the project beside its place, so that it appears whole or not at all."""
    if target.exists():
        raise InputError(f"{target} exists, and an import never overwrites. Name a new project file.")
    if not target.parent.is_dir():
        raise InputError(f"{target} cannot be written: there is no folder {target.parent}. Create it first.")
    partial = target.with_name(f".soilcompact-{secrets.token_hex(6)}.part")
    try:
        project = json.loads(source.read_bytes())
        check_release(source, project["project_format"], project["product_version"])
        open_project(partial, create=True)
        try:
            _load(project)
        finally:
            connections.close_all()
        os.replace(partial, target)
    except OSError as error:
        raise InputError(f"{error.filename} cannot be opened: {error.strerror}. Check its name and folder.") from None
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, DatabaseError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"{source} is not a whole project export ({cause}). Make one with `soilcompact project export`."
        ) from None
    finally:
        partial.unlink(missing_ok=True)
