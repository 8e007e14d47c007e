"""The command line: arguments and printing, no logic."""

from qcert.cli.entry import main

__all__ = ["main"]
