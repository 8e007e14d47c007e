"""X-paths ignore signs, so they split the clauses into components that variables can share."""

from qcert.formula import Constraint, Formula


class Components:
    """The components under X-paths through the existentials to the right of a position."""

    def __init__(self, formula: Formula, position: int, targets: frozenset[int]) -> None:
        prefix = formula.prefix
        self._occurrences, self._targets = formula.occurrences, targets
        self._unused_links = set(prefix.existentials.intersection(prefix.variables[position + 1 :]))
        self._literals: dict[Constraint, frozenset[int]] = {}

    def reached(self, start: int) -> set[int]:
        """The literals of targets in the clauses that are connected to one that holds `start`."""
        return set[int]().union(*set(map(self._literals_around, self._occurrences[start])))

    def _literals_around(self, clause: Constraint) -> frozenset[int]:
        if clause not in self._literals:
            members, literals = {clause}, set(clause)
            frontier = set(clause)
            while links := self._unused_links.intersection(map(abs, frontier)):
                self._unused_links -= links
                found = {c for v in links for sign in (v, -v) for c in self._occurrences[sign]}
                frontier = set[int]().union(*(found - members))
                members |= found
                literals |= frontier
            wanted = frozenset(literal for literal in literals if abs(literal) in self._targets)
            self._literals.update(dict.fromkeys(members, wanted))
        return self._literals[clause]
