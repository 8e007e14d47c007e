"""Completes a partial initial term. The SAT solver only suggests: its answer is checked."""

from collections.abc import Iterable, Sequence

from qcert.calculus import rules
from qcert.errors import RuleViolation
from qcert.formula import Constraint, Formula, spell

_CONFLICTS_BETWEEN_SIGNALS = 10_000


def complete_term(formula: Formula, term: Constraint) -> Constraint:
    """An initial term from which plain reduction gives this one, or raise `RuleViolation`.

    Only existentials to the right of all the term's universals may be added.
    """
    rules.require_assignment(formula, term)
    missed = [clause for clause in formula.matrix if term.isdisjoint(clause)]
    if not missed:
        return term
    position, universals = formula.prefix.position, formula.prefix.universals
    last = max((position[v] for v in map(abs, term) if v in universals), default=-1)

    def may_add(literal: int) -> bool:
        return (
            position[abs(literal)] > last
            and abs(literal) not in universals
            and -literal not in term
        )

    choices = [sorted(filter(may_add, clause)) for clause in missed]
    if not all(choices):
        clause = missed[choices.index([])]
        cause = (
            f"initial term {spell(term)} does not meet the clause {spell(clause)}, "
            "and no existential to the right of its universals can"
        )
        raise RuleViolation("model generation", cause)
    if (added := satisfy(choices)) is None:
        cause = (
            f"initial term {spell(term)} misses {len(missed)} clauses, {spell(missed[0])} among "
            "them, and the existentials to the right of its universals cannot meet them all"
        )
        raise RuleViolation("model generation", cause)
    return rules.model_generation(formula, term.union(filter(may_add, added)))


def satisfy(clauses: Sequence[Sequence[int]]) -> set[int] | None:
    """Consistent literals that meet every clause, or None if there are none."""
    model = _model(clauses)
    if model is None:
        return None
    chosen: set[int] = set()
    for clause in clauses:
        if chosen.isdisjoint(clause):
            chosen.add(next(literal for literal in clause if literal in model))
    return chosen


def _model(clauses: Iterable[Sequence[int]]) -> set[int] | None:
    import pysolvers
    from pysat.solvers import Cadical195

    # The solver's memory follows the highest variable, so they are numbered anew.
    numbers: dict[int, int] = {}

    def renamed(literal: int) -> int:
        number = numbers.setdefault(abs(literal), len(numbers) + 1)
        return number if literal > 0 else -number

    with Cadical195(bootstrap_with=[list(map(renamed, clause)) for clause in clauses]) as solver:
        satisfiable = None
        while satisfiable is None:
            solver.conf_budget(_CONFLICTS_BETWEEN_SIGNALS)
            try:
                satisfiable = solver.solve_limited()
            except pysolvers.error:  # How python-sat reports Ctrl-C.
                raise KeyboardInterrupt from None
        if not satisfiable:
            return None
        values = solver.get_model()
    return {v if value > 0 else -v for v, value in zip(numbers, values, strict=True)}
