"""The components of a formula's incidence graph, and their modules (thesis, section 11.1)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, chain
from operator import itemgetter
from typing import Self, TypeAlias

import attrs

Clause: TypeAlias = tuple[int, ...]
"""Its literals, ordered by variable."""
Neighbours: TypeAlias = Sequence[Sequence[int]]
"""A graph on the vertices 0, 1, 2 and so on."""


@attrs.frozen
class ModularGraph:
    """The modular incidence graph. The variable modules come first, then the clause modules."""

    neighbours: list[list[int]]
    sizes: list[int]
    """How many variables or clauses each module has."""
    weights: list[list[int]]
    """For each projection of each variable module, how many assignments have it: f of Lemma 47."""
    falsifiers: list[dict[int, list[int]]]
    """`falsifiers[x][c][i]` is the one projection of x that lacks clause i of module c."""

    @classmethod
    def of(
        cls, variable_modules: Sequence[Sequence[int]], clause_modules: Sequence[Sequence[Clause]]
    ) -> Self:
        """The graph of any partition into twins. No clause may be empty or a tautology."""
        module_of = {v: x for x, module in enumerate(variable_modules) for v in module}
        # An assignment to x fails just the clauses of one class of ~x (Lemma 44).
        classes: list[dict[object, int]] = [{} for _ in variable_modules]
        falsifiers: list[dict[int, list[int]]] = [{} for _ in variable_modules]
        of_clauses = []
        for c, clauses in enumerate(clause_modules, len(variable_modules)):
            places = defaultdict(list)
            for place, literal in enumerate(clauses[0]):
                places[module_of[abs(literal)]].append(place)
            for x, held in places.items():
                known, parts = classes[x], map(itemgetter(*held), clauses)
                falsifiers[x][c] = [known.setdefault(part, len(known)) for part in parts]
            of_clauses.append(list(places))
        weights = []
        for module, known in zip(variable_modules, classes, strict=True):
            satisfying_all = 2 ** len(module) - len(known)
            weights.append([1] * len(known) + [satisfying_all] * (satisfying_all > 0))
        sizes = [*map(len, variable_modules), *map(len, clause_modules)]
        return cls([*map(list, falsifiers), *of_clauses], sizes, weights, falsifiers)

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def edges(self) -> int:
        return sum(map(len, self.falsifiers))

    @property
    def has_twins(self) -> bool:
        return max(self.sizes) > 1

    def is_variable(self, module: int) -> bool:
        return module < len(self.weights)

    def projections(self, x: int, offsets: Mapping[int, int]) -> list[int]:
        """Each projection of x onto some of its clause modules, whose bits start at `offsets`."""
        everything, failed = 0, [0] * len(self.weights[x])
        for c, offset in offsets.items():
            everything |= ((1 << self.sizes[c]) - 1) << offset
            for bit, projection in enumerate(self.falsifiers[x][c], offset):
                failed[projection] |= 1 << bit
        return [everything ^ clauses for clauses in failed]

    def uncontracted(self) -> tuple[Neighbours, list[range]]:
        """The plain incidence graph, and each module's vertices in it."""
        ends = accumulate(self.sizes)
        members = [range(end - size, end) for end, size in zip(ends, self.sizes, strict=True)]
        neighbours: list[list[int]] = []
        for size, adjacent in zip(self.sizes, self.neighbours, strict=True):
            neighbours += [list(chain.from_iterable(members[m] for m in adjacent))] * size
        return neighbours, members


def components(clauses: Iterable[Iterable[int]]) -> Iterator[ModularGraph]:
    """The connected components of distinct clauses, none of them empty or a tautology."""
    by_variables = defaultdict(list)
    for literals in clauses:
        clause = tuple(sorted(literals, key=abs))
        by_variables[tuple(map(abs, clause))].append(clause)
    scopes, clause_modules = list(by_variables), list(by_variables.values())
    occurrences = defaultdict(list)
    for c, scope in enumerate(scopes):
        for variable in scope:
            occurrences[variable].append(c)

    unseen = set(occurrences)
    for start in occurrences:
        if start not in unseen:
            continue
        unseen.remove(start)
        variables, reached = [start], set[int]()
        for variable in variables:
            for c in occurrences[variable]:
                if c not in reached:
                    reached.add(c)
                    variables += (found := unseen.intersection(scopes[c]))
                    unseen -= found
        twins = defaultdict(list)
        for variable in sorted(variables):
            twins[tuple(occurrences[variable])].append(variable)
        yield ModularGraph.of(list(twins.values()), [clause_modules[c] for c in sorted(reached)])
