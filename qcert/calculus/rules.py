"""The inference rules (thesis, figures 5.1 to 5.3), one function each.

Each returns its conclusion or raises `RuleViolation`. Clauses and terms share them.
"""

from collections.abc import Iterable

from qcert.calculus.systems import Calculus
from qcert.errors import RuleViolation
from qcert.formula import Constraint, Formula, is_consistent, spell

_MOST_PATH_CLAUSES = 40


class MergeNotAllowed(RuleViolation):
    """A merge in a system without long-distance resolution."""


def input_clause(formula: Formula, clause: Constraint) -> Constraint:
    """A clause of the matrix is an axiom."""
    if clause not in formula.matrix_set:
        what = "not a clause of the formula" if is_consistent(clause) else "a tautology"
        raise RuleViolation("input clause", f"{spell(clause)} has no antecedents and is {what}")
    return clause


def model_generation(formula: Formula, term: Constraint) -> Constraint:
    """A consistent term that meets every clause is an axiom."""
    require_assignment(formula, term)
    for clause in formula.matrix:
        if term.isdisjoint(clause):
            cause = f"initial term {spell(term)} does not meet the clause {spell(clause)}"
            raise RuleViolation("model generation", cause)
    return term


def resolution(calculus: Calculus, left: Constraint, right: Constraint, pivot: int) -> Constraint:
    """Resolve on `pivot`, which is in `left`, and its negation, which is in `right`."""
    if pivot not in left or -pivot not in right:
        raise _no_resolvent(left, right, f"they do not clash on {pivot}")
    if not calculus.is_pivot_kind(pivot):
        wanted = calculus.kind.pivots.adjective
        raise _no_resolvent(left, right, f"the pivot {abs(pivot)} is not {wanted}")
    for variable in merged_variables(left, right, pivot):
        if calculus.is_pivot_kind(variable):
            raise _no_resolvent(left, right, f"they clash on both {abs(pivot)} and {variable}")
        if calculus.relation.depends(variable, abs(pivot)):
            reason, paths = _dependency(calculus, variable, abs(pivot))
            cause = (
                f"cannot merge {variable} when resolving {spell(left)} with {spell(right)} "
                f"under {calculus.system.scheme}: the pivot {reason}"
            )
            raise RuleViolation("resolution", cause, paths)
        if not calculus.system.long_distance:
            cause = (
                f"resolving {spell(left)} with {spell(right)} on {abs(pivot)} merges {variable}, "
                "which takes long-distance resolution"
            )
            raise MergeNotAllowed("resolution", cause)
    return (left - {pivot}) | (right - {-pivot})


def reduction(calculus: Calculus, premise: Constraint, literal: int) -> Constraint:
    """Remove a universal from a clause, or an existential from a term, if none depends on it."""
    if literal not in premise:
        raise _not_reducible(literal, premise, ": it is not there")
    if calculus.is_pivot_kind(literal):
        reduced = calculus.kind.pivots.dual.adjective
        raise _not_reducible(literal, premise, f": only {reduced}s leave a {calculus.kind}")
    if blocker := min(calculus.blockers(literal, premise), default=None):
        reason, paths = _dependency(calculus, abs(literal), blocker)
        cause = f" under {calculus.system.scheme}: {calculus.kind.pivots.adjective} {reason}"
        raise _not_reducible(literal, premise, cause, paths)
    return premise - {literal}


def require_assignment(formula: Formula, term: Constraint) -> None:
    """An initial term gives one value each to variables of the formula."""
    for literal in sorted(term, key=abs):
        if abs(literal) not in formula.prefix.position:
            cause = f"initial term {spell(term)} holds {abs(literal)}, which is not in the formula"
            raise RuleViolation("model generation", cause)
        if -literal in term:
            cause = f"initial term {spell(term)} holds both {abs(literal)} and {-abs(literal)}"
            raise RuleViolation("model generation", cause)


def clashes(left: Constraint, right: Constraint) -> list[int]:
    """The literals of `left` whose negation is in `right`."""
    return sorted((literal for literal in left if -literal in right), key=abs)


def merged_variables(left: Constraint, right: Constraint, pivot: int) -> list[int]:
    """The clashes beside the pivot. A merged variable that meets either literal clashes again."""
    return sorted({abs(literal) for literal in clashes(left, right)} - {abs(pivot)})


def _no_resolvent(left: Constraint, right: Constraint, reason: str) -> RuleViolation:
    cause = f"cannot resolve {spell(left)} with {spell(right)}: {reason}"
    return RuleViolation("resolution", cause)


def _not_reducible(
    literal: int, premise: Constraint, reason: str, paths: Iterable[str] = ()
) -> RuleViolation:
    cause = f"cannot reduce {literal} from {spell(premise)}{reason}"
    return RuleViolation("reduction", cause, tuple(paths))


def _dependency(calculus: Calculus, x: int, y: int) -> tuple[str, tuple[str, ...]]:
    """Why y depends on x, and the clauses that make the paths."""
    lines = []
    for start, end, clauses in calculus.relation.witness(x, y):
        shown = " ".join(map(spell, clauses[:_MOST_PATH_CLAUSES]))
        rest = len(clauses) - _MOST_PATH_CLAUSES
        lines.append(f"path from {start} to {end}: {shown}" + f" and {rest} more" * (rest > 0))
    return f"{y} depends on {x}" if lines else f"{y} is to its right", tuple(lines)
