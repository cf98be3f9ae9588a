import io
import json
import shlex
import subprocess
import sys

import pytest
import typer

import soilcompact
from soilcompact.cli import main, output
from soilcompact.core.data import own_table

COMMANDS = typer.main.get_command(main.build_app()).commands
CURVE = "water content (%),dry density (Mg/m3)\n8,1.70\n10,1.80\n12,1.85\n14,1.80\n16,1.70\n"
WITHOUT_FILES = [
    example
    for entry in own_table(main.__file__, "commands.toml").values()
    for example in entry["examples"]
    if not any(extension in example for extension in (".csv", ".xlsx", ".ags", ".toml"))
]


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_examples(cli, name):
    ran = cli(name, "--help")
    assert (ran.status, f"soilcompact {name}" in ran.out.partition("Examples:")[2]) == (0, True)


@pytest.mark.parametrize("example", WITHOUT_FILES)
@pytest.mark.parametrize("form", ["table", "json", "csv"])
def test_the_examples_in_help_run_in_every_format(cli, example, form):
    ran = cli(*shlex.split(example), "--format", form, "--explain")
    assert (ran.status, bool(ran.out)) == (0, True)
    assert form != "json" or ran.json["schema"] == 1


def test_the_exit_status_tells_a_result_from_none_from_a_fault(cli, write):
    sheets = (CURVE, CURVE.partition("14,")[0], "nothing,useful\n")
    assert [cli("proctor", write(sheet)).status for sheet in sheets] == [0, 1, 2]


def test_a_fault_is_one_line_on_standard_error(cli):
    ran = cli("proctor", "missing.csv")
    assert (ran.out, ran.err) == ("", "missing.csv: there is no such file. Check its name and folder.\n")


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CURVE.encode())))
    assert cli("proctor", "-", "--format", "json").json["tests"][0]["mdd_kg_m3"] == pytest.approx(1850)


def test_the_command_line_and_the_library_agree(cli, examples):
    sheet = examples / "bench-sheet.csv"
    ran = cli("proctor", sheet, "--compaction", 95, "--explain", "--format", "json")
    assert ran.out == soilcompact.to_json(soilcompact.proctor(sheet, compaction=95, explain=True))


def test_a_template_as_json(cli):
    printed = json.loads(cli("template", "hilf", "--format", "json").out)
    assert printed == {"schema": 1, "rows": [["water added (%)", "bulk density (Mg/m3)"]]}
    assert cli("template", "--format", "xml").status == 2


def test_a_template_never_overwrites_readings(cli, write):
    assert cli("template", "-o", write(CURVE)).status == 2
    assert cli("proctor", "sheet.csv").status == 0


def test_long_work_shows_a_progress_bar_on_a_terminal_only(cli, write, monkeypatch):
    monkeypatch.setattr(output, "LONG_WORK", 1)
    assert "Working" not in cli("proctor", write(CURVE), "--format", "csv").err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert "Working" in cli("proctor", "sheet.csv", "--format", "csv").err


def test_output_is_utf8_whatever_the_code_page(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    command = [sys.executable, "-m", "soilcompact", "phase", "--bulk", "2.2 g/cc", "-w", "10", "--explain"]
    assert "ρd" in subprocess.run(command, capture_output=True, check=True).stdout.decode()
