"""The thesis's notions on derivations, written naively."""

from qcert import Input, Kind, Reduction, Resolution
from tests import oracle


def blockers(formula, literal, constraint):
    prefix = oracle.quantified(formula)
    at = [v for _, v in prefix].index(abs(literal))
    right = {v for quantifier, v in prefix[at:] if quantifier != prefix[at][0]}
    return {other for other in constraint if abs(other) in right}


def reductions(derivation):
    return [node for node in derivation.nodes() if isinstance(node, Reduction)]


def strict_reductions(formula, derivation):
    return [r for r in reductions(derivation) if blockers(formula, r.literal, r.conclusion)]


def is_valid(formula, derivation, scheme="trv", kind=Kind.CLAUSE, long_distance=False):
    """Definition 20, its dual, and both with merges."""
    pairs, matrix = oracle.relation(formula, scheme), oracle.matrix(formula)
    pivots = {v for q, v in oracle.quantified(formula) if q == kind.pivots}

    def follows(node):
        literals = node.conclusion
        if not long_distance and any(-literal in literals for literal in literals):
            return False
        match node:
            case Input():
                return (
                    literals in matrix
                    if kind is Kind.CLAUSE
                    else all(map(literals.intersection, matrix))
                )
            case Reduction(premise, literal):
                is_free = all((abs(literal), abs(other)) not in pairs for other in literals)
                return literal in premise.conclusion and abs(literal) not in pivots and is_free
            case Resolution(left, right, pivot):
                clashes = {x for x in left.conclusion if -x in right.conclusion}
                return {x for x in clashes if abs(x) in pivots} == {pivot} and all(
                    (abs(x), abs(pivot)) not in pairs for x in clashes
                )

    return all(map(follows, derivation.nodes()))


def is_ordered(formula, derivation):
    """Definition 23. The order is transitive, so neighbouring edges decide."""
    position = {v: at for at, (_, v) in enumerate(oracle.quantified(formula))}
    return all(
        position[abs(label)] < position[abs(next_label)]
        for node in derivation.nodes()
        for label, premise in node.edges
        for next_label, _ in premise.edges
    )


def subsumes(first, second):
    return first.conclusion <= second.conclusion


def precedes(formula, first, second):
    """Definition 29: the first has no reduction that is more blocked than one of the second."""
    return all(
        any(
            new.literal == old.literal
            and blockers(formula, new.literal, new.conclusion) <= old.conclusion
            for old in reductions(second)
        )
        for new in reductions(first)
    )
