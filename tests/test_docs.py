"""Every command and example in the README and the manual runs, and prints what the page says."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)(?: name=(\S+))?\n(.*?)^```", re.M | re.S)


def squeezed(text):
    return " ".join(text.split())


def check_console(block, cli):
    for entry in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.M)[1:]:
        command, *shown = entry.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        assert program == "soilcompact", f"only soilcompact runs in a console block: {command}"
        ran = cli(*arguments)
        status = re.search(r"# exit (\d)$", command)
        assert ran.status == (int(status[1]) if status else 0), f"{command}\n{ran.err}"
        for line in shown:
            if line.strip() != "...":
                assert squeezed(line) in squeezed(ran.out + ran.err), f"{command}\n{ran.out}{ran.err}"


def check_python(block, names, page):
    if ">>>" in block:
        test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
        assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False).failed
        names.update(test.globs)
    else:
        exec(block, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, cli, write, tmp_path, examples):
    shutil.copytree(examples, tmp_path / "examples")
    names = {}
    for language, file_name, block in FENCE.findall(page.read_text(encoding="utf-8")):
        if file_name:
            write(block, file_name)
        elif language == "console":
            check_console(block, cli)
        elif language == "python":
            check_python(block, names, page)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
