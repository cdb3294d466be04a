"""Measure how long a call takes."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")


def timed(
    function: Callable[..., Result], *arguments: Any, repeats: int = 1, **keywords: Any
) -> tuple[Result, float]:
    """The result of a call, and its seconds: the least of `repeats`, which leaves out compiling.

    >>> timed(sum, [1, 2], repeats=3)[0]
    3
    """
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = function(*arguments, **keywords)
        seconds.append(time.perf_counter() - started)
    return result, min(seconds)
