"""Runs jobs in worker processes on this machine.

The standard pools fail every pending job when one worker dies. Here only its own job is lost.
"""

import multiprocessing
import signal
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from qcert.checking.batch.jobs import Job, Outcome, is_stream


def run_jobs(jobs: Sequence[Job], processes: int) -> Iterator[Outcome]:
    """The outcomes, in the order of the jobs."""
    waiting = deque(number for number, job in enumerate(jobs) if not is_stream(job.proof))
    done: dict[int, Outcome] = {}
    busy: dict[_Worker, int] = {}
    idle: list[_Worker] = []
    try:
        for number, job in enumerate(jobs):
            if is_stream(job.proof):
                done[number] = job.run_safely()
            while number not in done:
                while waiting and len(busy) < processes:
                    worker = idle.pop() if idle else _Worker()
                    busy[worker] = waiting.popleft()
                    worker.start(jobs[busy[worker]])
                ready = wait([worker.connection for worker in busy])
                for worker in [worker for worker in busy if worker.connection in ready]:
                    done[busy[worker]] = worker.finish(jobs[busy[worker]])
                    del busy[worker]
                    idle += [worker] * worker.process.is_alive()
            yield done.pop(number)
    finally:
        for worker in [*busy, *idle]:
            worker.process.kill()
            worker.process.join()


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        # Ctrl-C reaches the whole group. The worker inherits this, and leaves it to the parent.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self.process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        theirs.close()

    def start(self, job: Job) -> None:
        with suppress(OSError):  # `finish` reports a worker that is gone.
            self.connection.send(job)

    def finish(self, job: Job) -> Outcome:
        try:
            outcome: Outcome = self.connection.recv()
        except (EOFError, OSError):
            self.process.join()
            code = self.process.exitcode or 0
            how = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"
            return job.lost(f"the process that checked it ended with {how}")
        return outcome


def _serve(connection: Connection) -> None:
    with suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            connection.send(connection.recv().run_safely())
