"""Spells out a valid step of a trace as single inferences."""

from collections.abc import Iterable, Sequence

from qcert.calculus.derivation import Derivation, Reduction, Resolution
from qcert.calculus.steps import find_pivot, unwanted
from qcert.calculus.systems import Calculus
from qcert.formula import Constraint


def elaborate(calculus: Calculus, stated: Constraint, premises: Sequence[Derivation]) -> Derivation:
    """A derivation of the stated literals, or of fewer where the step was a weakening.

    Checking reduces as early as it can. This reduces as late as it safely can, which gives the
    step as its author meant it, and no strict reduction that is not needed.
    """
    offered = frozenset[int]().union(*(premise.conclusion for premise in premises))
    candidates = unwanted(stated, offered)
    result = premises[0]
    for premise in premises[1:]:
        pivot = find_pivot(calculus, result.conclusion, premise.conclusion)
        resolvent = (result.conclusion | premise.conclusion) - {pivot, -pivot}
        left, right = (
            reduce_all(
                calculus, side, _last_chance(calculus, side.conclusion, resolvent, candidates)
            )
            for side in (result, premise)
        )
        result = Resolution(left, right, pivot)
    return reduce_all(calculus, result, result.conclusion - stated)


def reduce_all(calculus: Calculus, derivation: Derivation, literals: Iterable[int]) -> Derivation:
    """Reduce the literals one by one, innermost first."""
    for literal in reversed(calculus.prefix.sorted(literals)):
        derivation = Reduction(derivation, literal)
    return derivation


def _last_chance(
    calculus: Calculus, side: Constraint, resolvent: Constraint, candidates: Constraint
) -> Constraint:
    """The candidates that are easier to reduce from this side than from the resolvent."""
    if not (now := calculus.reducible(candidates, side)):
        return now
    position = calculus.prefix.position
    last_now, last_later = calculus.last_pivot(side), calculus.last_pivot(resolvent)
    can_wait = frozenset(
        literal
        for literal in now
        if -literal not in resolvent and not last_now < position[abs(literal)] < last_later
    )
    return now - calculus.reducible(can_wait, resolvent)
