"""Recursive algorithms that read as such, on proofs far deeper than Python's stack."""

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

_T = TypeVar("_T")

Recursive: TypeAlias = Generator[Any, _T, _T]
"""A call of a function that writes `(yield f(x))` wherever it would call `f(x)`."""


def run(call: Recursive[_T]) -> _T:
    """The value of the call. The calls that wait for others are kept in a list."""
    waiting: list[Recursive[_T]] = []
    value: Any = None
    while True:
        try:
            inner = call.send(value)
        except StopIteration as finished:
            result: _T = finished.value
            if not waiting:
                return result
            call, value = waiting.pop(), result
        else:
            waiting.append(call)
            call, value = inner, None
