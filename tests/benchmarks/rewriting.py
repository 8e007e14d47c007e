"""Measures `qcert normalize` as a whole process: its growth, the corpus, and the default limit.

python -m tests.benchmarks.rewriting [growth] [corpus] [memory]
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from qcert import check, read_proof
from qcert.rewriting import normalize_proof
from tests import families
from tests.rewriting.chains import chain
from tests.support import CORPUS, qcert_command, read_table

LENGTHS = (50_000, 500_000)
TRACES = (
    "CR_5.qute-rrs",
    "KBKF_8.qute-rrs",
    "EQ2_5.qute-rrs",
    "lights3_021_0_013.depqbf5-ld",
    "s15850_PR_5_90.depqbf5-ld",
    "s15850_PR_5_90.qute",
)


def run(*arguments, expected=0):
    """The seconds of CPU time and the most MiB."""
    process = subprocess.Popen(qcert_command(*arguments), stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != expected:
        sys.exit(f"qcert {arguments} exited with {process.returncode}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def growth(proof, out):
    for command, top in ("normalize", "plain"), ("normalize", "strict"), ("order", "plain"):
        times = []
        for length in LENGTHS if command == "normalize" else (n // 5 for n in LENGTHS):
            proof.write_text(chain(length, top))
            times.append(run(command, proof, "-o", out)[0])
            print(f"{command} {top}, {2 * length + 3} steps: {times[-1]:.2f} s", flush=True)
        print(f"ten times the size takes {times[1] / times[0]:.1f} times as long")


def corpus(_, out):
    for row in read_table(CORPUS / "manifest.tsv"):
        if (name := Path(row["trace"]).name.removesuffix(".qrp.xz")) in TRACES:
            trace, formula = CORPUS / row["trace"], CORPUS / row["formula"]
            seconds, _ = run("normalize", trace, "-f", formula, "-o", out)
            proof = check(trace, formula).require_valid()
            before, after = proof.derivation().node_count, normalize_proof(proof).node_count
            print(
                f"{name}: {before} inferences before, {after} after, "
                f"written as {len(read_proof(out))} steps in {seconds:.1f} s"
            )


def memory(proof, out):
    for size in 60, 1000:
        proof.write_text("".join(families.equality_refutation(size)))
        seconds, megabytes = run("normalize", proof, "-o", out, expected=3)
        print(f"equality {size} reaches the limit in {seconds:.0f} s, with {megabytes:.0f} MiB")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (growth, corpus, memory)}
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or parts:
            parts[name](Path(folder, "proof.qrp"), Path(folder, "out.qrp"))
