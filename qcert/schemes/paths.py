"""Which literals one literal is connected to, in time linear in the matrix (thesis, chapter 4)."""

from collections import deque
from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple

import attrs

from qcert.formula import Constraint, Formula
from qcert.schemes.table import Definition


class Arrival(NamedTuple):
    """The last clause of a path, and the literal by which the path left the clause before it."""

    clause: Constraint
    after: int | None


@attrs.frozen
class Search:
    """The paths from `start` that a scheme's definition admits and that do not pass `avoided`."""

    formula: Formula
    definition: Definition
    start: int
    avoided: int | None = None

    def leads_through(self, literal: int) -> bool:
        prefix, variable = self.formula.prefix, abs(literal)
        rank = prefix.depth if self.definition.leaves_block else prefix.position
        to_the_right = rank[variable] > rank[abs(self.start)]
        return to_the_right and variable in prefix.existentials and variable != self.avoided

    def entries_after(self, literal: int) -> tuple[int, ...]:
        """The literals by which a path that has arrived at this one may enter its next clause."""
        if not self.leads_through(literal):
            return ()
        return (-literal,) if self.definition.resolution_paths else (-literal, literal)

    def clauses_with(self, entry: int) -> Iterator[Constraint]:
        clauses = self.formula.occurrences[entry]
        return (c for c in clauses if not (self.definition.pure and -self.start in c))

    def arrivals(self) -> dict[int, Arrival]:
        """Every literal that a path ends in, each with the last step of a shortest such path."""
        reached: dict[int, Arrival] = {}
        # A resolution path may not leave a clause by the literal it came in by, so that one
        # literal stays open for a later visit. Two visits exhaust any clause.
        open_exits: dict[Constraint, Constraint] = {}
        queue: deque[tuple[int, int | None]] = deque([(self.start, None)])
        while queue:
            entry, after = queue.popleft()
            closed = frozenset([entry] if self.definition.resolution_paths else [])
            for clause in self.clauses_with(entry):
                exits = open_exits.get(clause, clause)
                open_exits[clause] = exits & closed
                for literal in exits - closed:
                    if literal not in reached:
                        reached[literal] = Arrival(clause, after)
                        queue.extend((onward, literal) for onward in self.entries_after(literal))
        return reached

    def reached(self) -> set[int]:
        reached = set(self.arrivals())
        return reached - self._behind_own_negation() if self.definition.irreflexive else reached

    def _behind_own_negation(self) -> set[int]:
        """The literals to which every path leads through their own variable.

        Those are the ones that their negation dominates, so one pass replaces a search for each.
        """
        import networkx

        graph: networkx.DiGraph[Hashable] = networkx.DiGraph(self._edges())
        graph.add_node("start")
        dominators = networkx.immediate_dominators(graph, "start")
        tree: networkx.DiGraph[Hashable] = networkx.DiGraph()
        tree.add_edges_from((above, n) for n, above in dominators.items() if n != "start")
        tree.add_node("start")
        ancestors: set[Hashable] = set()
        dominated = set()
        for _, node, direction in networkx.dfs_labeled_edges(tree, "start"):
            if direction == "reverse":
                ancestors.remove(node)
                continue
            ancestors.add(node)
            if isinstance(node, int) and -node in ancestors:
                dominated.add(node)
        return dominated

    def _edges(self) -> Iterator[tuple[Hashable, Hashable]]:
        """The implication graph, kept linear by splitting each clause into two chains (Lemma 6)."""
        for number, clause in enumerate(self.formula.matrix):
            for direction, literals in enumerate([sorted(clause), sorted(clause, reverse=True)]):
                chain = [(number, direction, literal) for literal in literals]
                yield from pairwise(chain)
                yield from zip(chain, literals, strict=True)
                # An X-path may leave by the literal it came in by; a resolution path starts after.
                first_exits = chain[1:] if self.definition.resolution_paths else chain
                for entry, first_exit in zip(literals, first_exits, strict=False):
                    if entry == self.start:
                        yield "start", first_exit
                    yield from ((before, first_exit) for before in self.entries_after(entry))
