"""The options that `width` and `prove` share."""

import click

from qcert.cli import options
from qcert.structure.budget import DEFAULT_MAX_STEPS

scheme = click.option(
    "--scheme", type=options.SCHEMES, default="rrs", show_default=True, help="The order to respect."
)
max_steps = click.option(
    "--max-steps",
    type=click.IntRange(min=0),
    default=DEFAULT_MAX_STEPS,
    show_default=True,
    metavar="N",
    help="The limit on exponential work.",
)
