"""The part of checking that the two engines do each in their own way.

`duties` has a byte for each step: the `KIND_BITS` of the kinds it may be, or 0 if it is not judged.
"""

from collections.abc import Sequence
from typing import Protocol

from qcert.calculus.steps import Usage
from qcert.calculus.systems import System
from qcert.formats.flat_formula import FlatFormula
from qcert.formats.scanners import Engine
from qcert.formats.trace import Steps


class Replay(Protocol):
    """The steps of a trace, held against one formula."""

    def first_failure(
        self, system: System, duties: bytearray, start: int
    ) -> tuple[int | None, Usage]:
        """The first step from `start` on that is valid as none of its kinds, and the usage so far.

        Each step that passes keeps in `duties` only the kinds as which it is valid.
        """


class Checker(Protocol):
    def last_empty(self, steps: Steps) -> int | None: ...

    def leaves(self, steps: Steps) -> Sequence[int]:
        """The indices of the steps without antecedents."""

    def core(self, steps: Steps, root: int, bit: int) -> bytearray:
        """Duties for the steps that the root depends on: their stated kind, or else `bit`."""

    def flatten(self, steps: Steps, indices: Sequence[int]) -> Sequence[int]:
        """The literals of those steps, as `FlatFormula.numbers`."""

    def replay(self, steps: Steps, formula: FlatFormula) -> Replay: ...


def checker_of(engine: Engine | str) -> Checker:
    Engine(engine)
    from qcert.checking import reference

    return reference
