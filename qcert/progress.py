"""Long work says how far it is. Nothing is shown unless a front end installs a `Display`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeAlias, TypeVar

Advance: TypeAlias = Callable[[int], None]
Display: TypeAlias = Callable[[str, int | None], AbstractContextManager[Advance]]

_T = TypeVar("_T")
_ITEMS_BETWEEN_UPDATES = 1024

_display: ContextVar[Display | None] = ContextVar("display", default=None)


def task(description: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """A piece of work. Call the value of the `with` with each amount that gets done."""
    display = _display.get()
    return nullcontext(lambda _: None) if display is None else display(description, total)


def track(items: Iterable[_T], description: str, total: int | None = None) -> Iterator[_T]:
    """The items, as a task that advances with them."""
    with task(description, total) as advance:
        for count, item in enumerate(items, 1):
            yield item
            if count % _ITEMS_BETWEEN_UPDATES == 0:
                advance(_ITEMS_BETWEEN_UPDATES)


@contextmanager
def shown_by(display: Display | None) -> Iterator[None]:
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
