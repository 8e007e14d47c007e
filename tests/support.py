"""Where the tests find their inputs, and how they run commands."""

import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
PROOFS = ROOT / "proofs"
CORPUS = Path(os.environ.get("QCERT_CORPUS", ROOT.parent / "shared" / "corpus"))

DEPQBF = ["depqbf", "--dep-man=simple", "--no-qbce-dynamic"]
DEPQBF_MODES = {
    "plain": ["--trace", "--traditional-qcdcl"],
    "binary": ["--trace=bqrp", "--traditional-qcdcl"],
    "long-distance": ["--trace", "--traditional-qcdcl", "--long-dist-res"],
    "qpup": ["--trace", "--no-lazy-qpup"],
    "qdo": ["--trace", "--traditional-qcdcl", "--qdo"],
}


def needs(available, reason):
    """Skip without something from outside. CI provides all of it, and so may skip nothing."""
    return pytest.mark.skipif(not available and not os.environ.get("QCERT_NO_SKIPS"), reason=reason)


def needs_program(name):
    return needs(shutil.which(name), f"{name} is not installed")


needs_depqbf = needs_program("depqbf")
needs_corpus = needs(CORPUS.is_dir(), "the corpus is absent: QCERT_CORPUS names its folder")


def read_table(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def corpus_rows(keep=lambda row: True):
    """Parameters, one for each row of the manifest. `trace` and `formula` are paths."""
    if not CORPUS.is_dir():
        return [pytest.param(None, marks=needs_corpus)]
    rows = [
        {**row, "trace": CORPUS / row["trace"], "formula": CORPUS / row["formula"]}
        for row in read_table(CORPUS / "manifest.tsv")
    ]
    return [pytest.param(row, id=row["trace"].stem) for row in rows if keep(row)]


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


def qcert_command(*arguments):
    return [sys.executable, "-m", "qcert", *map(str, arguments)]


def run_process(*arguments, **options):
    """Run qcert as a process of its own. The `cli` fixture is quicker."""
    done = subprocess.run(qcert_command(*arguments), capture_output=True, check=False, **options)
    return Outcome(done.returncode, done.stdout.decode("latin-1"), done.stderr.decode("latin-1"))
