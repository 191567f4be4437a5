"""Work done in other threads while the caller stores what is ready. NumPy and SQLite both release the GIL."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import copy_context
from functools import partial
from typing import TypeVar

from pps.errors import Cancelled, Progress

Result = TypeVar("Result")

THREADS = min(os.cpu_count() or 1, 4)
"""More would wait for the one writer, and each takes memory."""


@contextmanager
def in_order(
    works: Sequence[Callable[[Progress], Result]], threads: int, progress: Progress
) -> Iterator[Iterator[Result]]:
    """The works' results in turn, with only one more begun than there are threads.

    `progress` is called in the caller's thread. If that raises, each work stops when it next reports.
    """
    stopped, shares = threading.Event(), [0.0] * len(works)

    def report(number: int, done: float) -> None:
        if stopped.is_set():
            raise Cancelled
        shares[number] = done

    def results() -> Iterator[Result]:
        begun: deque[Future[Result]] = deque()
        for number in range(len(works)):
            for ahead in range(number + len(begun), min(number + threads + 1, len(works))):
                # The context holds what NumPy does on overflow.
                begun.append(pool.submit(copy_context().run, works[ahead], partial(report, ahead)))
            while not wait([begun[0]], 0.1).done:
                progress(sum(shares) / len(works))
            shares[number] = 1
            progress(sum(shares) / len(works))
            yield begun.popleft().result()

    pool = ThreadPoolExecutor(threads)
    try:
        yield results()
    finally:
        stopped.set()
        pool.shutdown(cancel_futures=True)
