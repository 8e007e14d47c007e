"""Makes a plain proof ordered (Definition 23).

A node of the graph reduces as early as the prefix allows, innermost first, so a proof is ordered
as soon as its pivots are.
"""

from collections import defaultdict
from itertools import product

from qcert.rewriting.graph import Codes, Graph, Node, clashes
from qcert.rewriting.recursion import Recursive, run
from qcert.rewriting.restriction import Restrictor

_PAIRS_A_NODE = 4


def ordered(graph: Graph, root: Node) -> Node:
    nodes = list(root.nodes())
    if all(p.first_pivot > node.pivot for node in nodes for p in node.premises):
        return root
    leaves = [node for node in nodes if not node.premises]
    eliminated = _by_elimination(graph, leaves, _PAIRS_A_NODE * len(nodes))
    return eliminated or run(_Cases(graph).ordered(root, -1))


def _by_elimination(graph: Graph, leaves: list[Node], most_pairs: int) -> Node | None:
    """Resolve the leaves on each variable in turn, innermost first, unless that gets long.

    Splitting copies a chain once for each of its variables. This takes a chain in linear time.
    """
    ending_in: dict[int, dict[tuple[Codes, Codes], Node]] = defaultdict(dict)
    for leaf in leaves:
        ending_in[leaf.last].setdefault(leaf.clause, leaf)
    for pivot in range(len(graph.literal_of) - 2, -1, -2):
        lefts, rights = ending_in.pop(pivot, {}), ending_in.pop(pivot + 1, {})
        if (most_pairs := most_pairs - len(lefts) * len(rights)) < 0:
            return None
        for left, right in product(lefts.values(), rights.values()):
            rest = left.existentials[:-1] + left.blocked
            if not clashes(rest, right.existentials + right.blocked):
                node = graph.resolve(left, right, pivot)
                if not node.existentials:
                    return node
                ending_in[node.last].setdefault(node.clause, node)
    return None


class _Cases(Restrictor):
    """Splits on the outermost pivot, again and again."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._done: dict[tuple[Codes, Codes], Node] = {}

    def ordered(self, node: Node, after: int) -> Recursive[Node]:
        """An ordered proof of the node's clause, or of part of it, with pivots beyond `after`."""
        if not node.premises:
            return node
        result = self._done.get(node.clause)
        if result is None or result.first_pivot <= after:
            pivot = node.first_pivot
            result = yield self.ordered((yield self.restricted(node, pivot)), pivot)
            if result.holds(pivot):
                other = yield self.ordered((yield self.restricted(node, pivot ^ 1)), pivot)
                result = self.graph.resolve(result, other, pivot)
            self._done[node.clause] = result
        return result
