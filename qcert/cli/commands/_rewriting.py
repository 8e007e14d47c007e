"""What `normalize` and `order` share."""

from typing import TYPE_CHECKING

import click

from qcert.cli import printing
from qcert.rewriting import DEFAULT_MAX_STEPS

if TYPE_CHECKING:
    from qcert.checking.proof import Proof

max_steps = click.option(
    "--max-steps",
    metavar="N",
    type=click.IntRange(min=1),
    default=DEFAULT_MAX_STEPS,
    show_default=True,
    help="Give up after building this many steps. The default keeps memory under 4 GB.",
)


def report_sizes(proof: "Proof", written: int) -> None:
    core = f" ({proof.core_size} in the core)" * (proof.core_size < len(proof.trace))
    printing.remark(f"{len(proof.trace)} steps before{core}, {written} after")
