"""Compares `qcert extract` with QRPcert on DepQBF's plain proofs: gates, and time as a process.

python -m tests.benchmarks.extraction --qrpcert PATH
"""

import argparse
import resource
import shlex
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

from tests.benchmarks.checking import depqbf_trace, megabytes
from tests.support import qcert_command

# For each family, the first size past 20 MB and one about five times as large.
RACES = {"equality": (14, 16), "parity": (15, 17), "kbkf": (14, 16), "mirror": (17, 18)}


def seconds(command):
    """Wall time and CPU time."""

    def clocks():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.perf_counter(), usage.ru_utime + usage.ru_stime

    before = clocks()
    subprocess.run(command, check=True, capture_output=True)
    return [end - start for start, end in zip(before, clocks(), strict=True)]


def gates(path):
    with path.open("rb") as file:
        return int(file.readline().split()[5])


def race(formula, trace, qrpcert, runs):
    ours, theirs = trace.with_suffix(".qcert.aig"), trace.with_suffix(".qrpcert.aig")
    commands = (
        qcert_command("extract", trace, "-f", formula, "-o", ours),
        [*shlex.split(qrpcert), "--simplify", "-o", theirs, trace],
    )
    pairs = [list(map(seconds, commands)) for _ in range(runs + 1)][1:]
    cells = [f"{gates(ours):,} / {gates(theirs):,} = {gates(ours) / gates(theirs):.2f}"]
    for clock in range(2):
        first, second = (median(pair[side][clock] for pair in pairs) for side in range(2))
        cells.append(f"{first:.2f} / {second:.2f} s = {first / second:.2f}")
    return cells


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--qrpcert", required=True, help="its path, or a command that starts it")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--folder", type=Path, help="keep the traces here for the next run")
    arguments = parser.parse_args()
    print("| proof | size | gates | wall time | CPU time |")
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for family, sizes in RACES.items():
            for size in sizes:
                formula, trace = depqbf_trace(folder, family, size)
                cells = race(formula, trace, arguments.qrpcert, arguments.runs)
                print(
                    "|", " | ".join([f"{family} {size}", megabytes(trace), *cells]), "|", flush=True
                )


if __name__ == "__main__":
    main()
