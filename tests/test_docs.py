"""The examples of the README and the docs print what they show, and their links lead somewhere."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, needs_program

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PROGRAMS = {"rewriting.md": ["dot"], "testing.md": ["depqbf"]}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.DOTALL | re.MULTILINE)


def pages_with(language):
    return [
        pytest.param(page, id=page.name, marks=[*map(needs_program, PROGRAMS.get(page.name, ()))])
        for page in PAGES
        if blocks(page, language)
    ]


@pytest.fixture
def run(tmp_path):
    """Runs a shell command as if in a clone."""
    for name in ("proofs", "tests"):
        (tmp_path / name).symlink_to(ROOT / name)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    options = {"cwd": tmp_path, "env": {**os.environ, "PATH": path, "PYTHONUNBUFFERED": "1"}}
    options |= {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return lambda command, **more: subprocess.run(command, shell=True, **options, **more)


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands_print_what_is_shown(page, run):
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, shown = example.split("\n", 1)
        printed = run(command).stdout
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples_run(page, run):
    for program in blocks(page, "python"):
        done = run("python -", input=program)
        assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
