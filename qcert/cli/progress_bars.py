"""Progress bars on standard error, only on a terminal and only for work that takes a while."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from qcert.cli.printing import printable
from qcert.progress import Advance, Display

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.5


def display() -> Display | None:
    return _Bars().task if sys.stderr is not None and sys.stderr.isatty() else None


class _Bars:
    def __init__(self) -> None:
        self._started = time.monotonic()
        self._shown: Progress | None = None

    @contextmanager
    def task(self, description: str, total: int | None) -> Iterator[Advance]:
        done, bar = 0, None

        def advance(amount: int) -> None:
            nonlocal done, bar
            done += amount
            if bar is not None and self._shown is not None:
                self._shown.update(bar, completed=done)
            elif time.monotonic() - self._started > _QUIET_SECONDS:
                bar = self._show().add_task(printable(description), total=total, completed=done)

        try:
            yield advance
        finally:
            if bar is not None and self._shown is not None:
                self._shown.remove_task(bar)
                if not self._shown.tasks:
                    self._shown.stop()
                    self._shown = None

    def _show(self) -> "Progress":
        if self._shown is None:
            from rich import progress
            from rich.console import Console

            self._shown = progress.Progress(
                progress.TextColumn("{task.description}", markup=False),
                progress.BarColumn(),
                progress.TaskProgressColumn(text_format_no_percentage="{task.completed:,.0f}"),
                progress.TimeElapsedColumn(),
                console=Console(file=sys.stderr, soft_wrap=True),
                transient=True,
                # Lines for the same terminal go above the bars; a pipe gets them untouched.
                redirect_stdout=sys.stdout.isatty(),
            )
            self._shown.start()
        return self._shown
