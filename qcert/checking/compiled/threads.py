"""Shares a replay among threads. A step needs only its premises' literals, not their verdicts."""

import os
import threading
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress

from qcert import progress
from qcert.checking.compiled.replay import Worker
from qcert.formats.trace import Steps

_MOST_THREADS = 4
_SLICE_LITERALS = 1 << 19


def worthwhile(steps: Steps, start: int) -> int:
    """How many threads to use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    slices = (len(steps.codes) - steps.code_starts[start]) // _SLICE_LITERALS
    return max(1, min(cores or 1, slices, _MOST_THREADS))


def first_failure(workers: list[Worker], steps: Steps, duties: bytearray, start: int) -> int | None:
    """Slices are handed out in order and always finished, so the least failure is the first."""
    slices = iter(list(_slices(steps, start)))
    failures: list[int] = []
    errors: list[BaseException] = []
    finished: list[int] = []

    def work(worker: Worker, advance: progress.Advance | None = None) -> None:
        try:
            while not (failures or errors) and (bounds := next(slices, None)):
                if (failure := worker.first_failure(duties, *bounds)) is not None:
                    failures.append(failure)
                finished.append(bounds[1] - bounds[0])
                while advance and finished:
                    advance(finished.pop())
        except BaseException as error:
            errors.append(error)

    helpers = []
    try:
        for worker in workers[1:]:
            with suppress(RuntimeError):  # No room for a thread: the others take its share.
                helper = threading.Thread(target=work, args=(worker,), daemon=True)
                helper.start()
                helpers.append(helper)
        with progress.task("checking", len(steps) - start) as advance:
            work(workers[0], advance)
        for helper in [] if errors else helpers:
            helper.join()
    finally:
        for worker in workers:
            worker.stop()
    if errors:
        raise errors[0]
    return min(failures, default=None)


def _slices(steps: Steps, start: int) -> Iterator[tuple[int, int]]:
    starts = steps.code_starts
    while start < len(steps):
        end = min(bisect_right(starts, starts[start] + _SLICE_LITERALS, start), len(steps))
        yield start, end
        start = end
