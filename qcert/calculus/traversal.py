"""The walk over a proof whose steps are shared, without recursion."""

from collections.abc import Iterator, Sequence
from typing import Protocol, Self, TypeVar


class _HasPremises(Protocol):
    @property
    def premises(self) -> Sequence[Self]: ...


_Node = TypeVar("_Node", bound=_HasPremises)


def premises_first(root: _Node) -> Iterator[_Node]:
    """Each distinct node under `root` once, after its premises."""
    seen = set()
    stack = [(root, False)]
    while stack:
        node, premises_done = stack.pop()
        if premises_done:
            yield node
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack.extend([(premise, False) for premise in reversed(node.premises)])
