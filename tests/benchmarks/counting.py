"""Times `qcert count` as a whole process beside Ganak, and at ten times the size.

pip install pyganak && python -m tests.benchmarks.counting [--limit SECONDS] [FAMILY...]
"""

import argparse
import os
import resource
import signal
import subprocess
import sys
import tempfile
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from tests.counting import families
from tests.support import qcert_command

# Each size has about ten times the literals of the one before.
NARROW = {
    "path": (families.path, 2_000, 20_000, 200_000),
    "full": (families.full, 120, 380, 1_200),
    "phi": (families.phi, 40, 86, 185),
    "psi": (families.psi, 100, 316),
    "signed_psi": (families.signed_psi, 50, 158, 500),
    "grid": (partial(families.grid, 8), 40, 400),
}
RACES = NARROW | {"random_3cnf": (partial(families.random_3cnf, ratio=3.5), 20, 30, 80)}

GANAK = """
import sys, pyganak
sys.set_int_max_str_digits(0)
counter = pyganak.Counter()
with open(sys.argv[1]) as file:
    counter.new_vars(int(next(file).split()[2]))
    counter.add_clauses([list(map(int, line.split()[:-1])) for line in file])
print(counter.count())
"""
COUNTERS = {
    "qcert": qcert_command("count"),
    "modular": qcert_command("count", "--method", "modular"),
    "clique-width": qcert_command("count", "--method", "clique-width"),
    "Ganak": [sys.executable, "-c", GANAK],
}


class Run(NamedTuple):
    seconds: float
    """Of CPU time."""
    models: int | None
    is_refusal: bool


def run(command, limit):
    def restrict():
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, preexec_fn=restrict, **pipes) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        code = process.returncode = os.waitstatus_to_exitcode(status)
    if code not in (0, 3, -signal.SIGKILL):
        sys.exit(f"{command} exited with {code}")
    models = int(output.split()[-1]) if code == 0 else None
    return Run(usage.ru_utime + usage.ru_stime, models, code == 3)


def cell(outcome, before, limit):
    if outcome is None:
        return "–"
    if outcome.is_refusal:
        return f"refused in {outcome.seconds:.1f}"
    if outcome.models is None:
        return f"over {limit}"
    growth = f" ({outcome.seconds / before.seconds:.1f}×)" if before else ""
    return f"{outcome.seconds:.2f}{growth}"


def race(name, file, limit):
    family, *sizes = RACES[name]
    running, before = list(COUNTERS), {}
    for size in sizes:
        known = family(size)
        file.write_text(known.dimacs())
        runs = {counter: run([*COUNTERS[counter], file], limit) for counter in running}
        if len({known.models, *(outcome.models for outcome in runs.values())} - {None}) > 1:
            sys.exit(f"the counts of {name} {size} differ")
        cells = [cell(runs.get(counter), before.get(counter), limit) for counter in COUNTERS]
        print_row(f"`{name}` {size:,}", f"{sum(map(len, known.clauses)):,}", *cells)
        running = [counter for counter in running if runs[counter].models is not None]
        before = runs if name in NARROW else {}


def print_row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--limit", type=int, default=20, help="CPU seconds for each run")
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(RACES))
    arguments = parser.parse_args()
    if unknown := set(arguments.families) - set(RACES):
        parser.error(f"no such family: {min(unknown)}")
    if not find_spec("pyganak"):
        parser.error("Ganak is missing: pip install pyganak")
    sys.set_int_max_str_digits(0)
    print(f"CPU seconds, with pyganak {version('pyganak')}. In brackets is the growth.")
    print_row("formula", "literals", *COUNTERS)
    print_row(*["---"] * (2 + len(COUNTERS)))
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.families or RACES:
            race(name, Path(folder, "formula.cnf"), arguments.limit)


if __name__ == "__main__":
    main()
