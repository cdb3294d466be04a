"""Spread a compiled loop over the cores.

Kernels release the interpreter lock, so plain threads serve. Unlike Numba's own pool they are
safe after a fork and inside other threads. ``NUMBA_NUM_THREADS`` sets how many there are.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numba


def in_slices(work: Callable[[slice], object], size: int, smallest: int = 2_000) -> None:
    """Call `work` on slices that cover ``range(size)``, each of about `smallest` or more."""
    threads = numba.config.NUMBA_NUM_THREADS
    pieces = max(1, min(8 * threads, size // smallest))
    slices = [slice(size * k // pieces, size * (k + 1) // pieces) for k in range(pieces)]
    if threads == 1 or pieces == 1:
        for part in slices:
            work(part)
    else:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(work, slices))
