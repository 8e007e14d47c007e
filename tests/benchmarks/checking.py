"""Times `qcert check` as a whole process: beside QRPcheck, at ten times the size, and at start-up.

python -m tests.benchmarks.checking --qrpcheck PATH
"""

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from qcert import write_formula
from tests import families
from tests.support import DEPQBF, DEPQBF_MODES, PROOFS

QCERT = [str(Path(sys.executable).with_name("qcert")), "check"]
RACES = [("equality", 16), ("parity", 17), ("kbkf", 16), ("mirror", 18)]
# The pairs of sizes whose traces differ about tenfold.
DEPQBF_GROWTH = ("parity", 17, 20)
STRICT_GROWTH = (6_500, 20_000)


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(command):
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"{shlex.join(map(str, command))} exited with {process.returncode}")
    return Cost(time.perf_counter() - started, usage.ru_maxrss / 1024)


def compare(label, ours, theirs, runs):
    """Run the two commands alternately, after one run each that warms the caches."""
    pairs = [(measure(ours), measure(theirs)) for _ in range(runs + 1)][1:]
    cells = [
        f"{median(a[i] for a, _ in pairs):{shape}} / {median(b[i] for _, b in pairs):{shape}}"
        f" {unit} = {median(a[i] / b[i] for a, b in pairs):.2f}"
        for i, (shape, unit) in enumerate([(".2f", "s"), (".0f", "MiB")])
    ]
    print(f"{label:52} {cells[0]:26} {cells[1]}", flush=True)


def written(path, write):
    """The file, which is kept from an earlier run if that finished it."""
    if not path.exists():
        with path.with_suffix(".part").open("wb") as file:
            write(file)
        path.with_suffix(".part").rename(path)
    return path


def depqbf_trace(folder, family, size):
    formula = getattr(families, family)(size)
    source = written(folder / f"{family}{size}.qdimacs", lambda file: write_formula(formula, file))
    command = [*DEPQBF, *DEPQBF_MODES["plain"], source]
    return source, written(source.with_suffix(".qrp"), lambda f: subprocess.call(command, stdout=f))


def strict_trace(folder, size):
    lines = map(str.encode, families.equality_refutation(size))
    return written(folder / f"strict{size}.qrp", lambda file: file.writelines(lines))


def megabytes(path):
    return f"{path.stat().st_size / 1e6:,.0f} MB"


def run(folder, qrpcheck, growth, runs):
    print(f"{'medians':52} {'wall time':26} peak memory")
    baseline = [sys.executable, "-c", "import attrs, click"]
    compare("small proof / import attrs, click", [*QCERT, PROOFS / "plain.qrp"], baseline, 4 * runs)
    for family, size in RACES if qrpcheck else []:
        formula, trace = depqbf_trace(folder, family, size)
        # QRPcheck takes the formula for term proofs only.
        theirs = [*shlex.split(qrpcheck), *["-f", formula] * (family == "mirror"), trace]
        label = f"{family} {size}, {megabytes(trace)}: qcert / QRPcheck"
        compare(label, [*QCERT, trace, "-f", formula], theirs, runs)
    if growth:
        family, *sizes = DEPQBF_GROWTH
        plain = [depqbf_trace(folder, family, size)[1] for size in sizes]
        strict = [strict_trace(folder, size) for size in STRICT_GROWTH]
        for name, (small, large) in ((family, plain), ("equality in Q(D^rrs)", strict)):
            factor = large.stat().st_size / small.stat().st_size
            label = f"{name}: {megabytes(large)} / {megabytes(small)} = {factor:.1f}"
            compare(label, [*QCERT, large], [*QCERT, small], runs)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--qrpcheck", help="its path, or a command that starts it")
    parser.add_argument("--growth", action="store_true", help="also check traces above 1 GB")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--folder", type=Path, help="keep the traces here for the next run")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        run(folder, arguments.qrpcheck, arguments.growth, arguments.runs)


if __name__ == "__main__":
    main()
