"""Greedy trees that keep down the number of classes at a cut, however many edges cross it.

Sets of vertices are bit masks. A row is the neighbourhood that a class has on the other side.
"""

import heapq
from collections import Counter
from functools import reduce
from itertools import combinations
from operator import or_
from typing import NamedTuple

from qcert.counting.cuts import Merge
from qcert.counting.modules import Neighbours
from qcert.counting.orderings import Ordering

_HOPELESS_ROWS = 60


def sweep(neighbours: Neighbours) -> Ordering:
    """Always take the vertex that leaves the fewest rows, and of those one that is nearby."""
    remaining = dict(enumerate(_masks(neighbours)))
    outside, seen, rows = (1 << len(neighbours)) - 1, 0, {0}
    ordering: list[int] = []
    while remaining and len(rows) < _HOPELESS_ROWS:
        # Two rows become one when the only vertex that tells them apart is taken.
        united = Counter(a ^ b for a, b in combinations(rows, 2))
        scores = []
        for vertex, adjacent in remaining.items():
            row, bit = adjacent & outside, 1 << vertex
            growth = (row not in rows and row | bit not in rows) - united.get(bit, 0)
            scores.append((growth, not seen & bit, (row & ~seen).bit_count(), vertex))
        ordering.append(taken := min(scores)[-1])
        outside ^= 1 << taken
        seen |= remaining[taken]
        rows = {row & outside for row in (*rows, remaining.pop(taken))}
    return ordering + list(remaining)


class _Cluster(NamedTuple):
    leader: int
    members: int
    rows: set[int]
    adjacent: int

    def rows_with(self, other: "_Cluster") -> set[int]:
        outside = ~(self.members | other.members)
        return {row & outside for row in self.rows | other.rows} - {0}


def agglomerate(neighbours: Neighbours) -> list[Merge]:
    """Always merge the two clusters whose rows grow the least, and of those the most alike."""
    clusters: dict[int, _Cluster] = {}
    pairs: list[tuple[int, int, int, int]] = []

    def add(name: int, new: _Cluster) -> None:
        for other_name, other in clusters.items():
            growth = len(new.rows_with(other)) - max(len(new.rows), len(other.rows))
            unlike = (new.adjacent ^ other.adjacent) & ~(new.members | other.members)
            heapq.heappush(pairs, (growth, unlike.bit_count(), other_name, name))
        clusters[name] = new

    for vertex, adjacent in enumerate(_masks(neighbours)):
        add(vertex, _Cluster(vertex, 1 << vertex, {adjacent}, adjacent))
    merges: list[Merge] = []
    while len(clusters) > 1:
        _, _, first, second = heapq.heappop(pairs)
        if first in clusters and second in clusters:
            a, b = clusters.pop(first), clusters.pop(second)
            rows = a.rows_with(b)
            merged = _Cluster(a.leader, a.members | b.members, rows, reduce(or_, rows, 0))
            add(len(neighbours) + len(merges), merged)
            merges.append((a.leader, b.leader))
    return merges


def _masks(neighbours: Neighbours) -> list[int]:
    return [sum(1 << vertex for vertex in adjacent) for adjacent in neighbours]
