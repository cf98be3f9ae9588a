"""A message gets its flags from `argument` or `by_face`, so that a page never shows one."""

import ast
import re
from pathlib import Path

import pytest

import soilcompact

PACKAGE = Path(soilcompact.__file__).parent
FLAG_OR_COMMAND = re.compile(r"(?<![-\w])--[a-z]|(?<![-\w])--$|`soilcompact")
# Only a terminal shows what these say.
FOR_THE_TERMINAL = (
    "cli/",
    "web/server.py",
    "web/record/file.py",
    "web/record/transfer.py",
    "reports/catalogue_view.py",
)
EXCEPTIONS = {
    ("core/wording.py", "--"),  # It spells the flags.
    ("readers/files/cells.py", "--do--"),  # A ditto mark.
    ("reports/charts/diagrams.py", "--"),  # A dashed line.
    ("reports/charts/soil_charts.py", "--"),
    ("api/site.py", "--column"),  # Of several logs at once, which no page reads.
    ("reports/pdf.py", " --"),  # It keeps flags off the paper.
    # These are for whoever starts the server.
    (
        "web/middleware.py",
        "This server does not answer to that name. Use its address, or start it with --url and this name.",
    ),
    ("web/views/notices.py", " Behind a proxy, start the app with --url and its address."),
}


def flags_in(source):
    """Return the literals that hold a flag or a command, but for docstrings and the `command=` side of `by_face`."""
    tree, allowed = ast.parse(source), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            allowed.add(node.value)
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "by_face":
            allowed.update(part for side in node.keywords if side.arg == "command" for part in ast.walk(side))
    literals = [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in allowed]
    return [text for text in literals if isinstance(text, str) and FLAG_OR_COMMAND.search(text)]


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ('raise InputError("Give --gs.")', ["Give --gs."]),
        ('message = f"Give --{side}-w."', ["Give --"]),
        ('by_face(command=f"Give --gs {gs}.", form="See `soilcompact specs`.")', ["See `soilcompact specs`."]),
        ('"""What --gs is."""', []),
    ],
)
def test_the_search_finds_flags_where_they_may_not_be(source, found):
    assert flags_in(source) == found


def test_no_literal_holds_a_flag_or_a_command():
    found = set()
    for path in PACKAGE.rglob("*.py"):
        name = path.relative_to(PACKAGE).as_posix()
        if not name.startswith(FOR_THE_TERMINAL):
            found |= {(name, text) for text in flags_in(path.read_text(encoding="utf-8"))}
    assert found == EXCEPTIONS
