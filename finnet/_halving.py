"""Find where failure begins, along many directions at once."""

from collections.abc import Callable

import numpy as np

from finnet._inputs import Floats, Mask


def least_multiples(
    fails: Callable[[Floats], Mask], directions: Floats, most: float, steps: int
) -> Floats:
    """For each row of `directions`, the least multiple of it that fails, or else `most`.

    `fails` judges all rows at once. Each step halves the range in which the answer lies.
    """
    low, high = np.zeros(len(directions)), np.full(len(directions), most)
    for _ in range(steps):
        middle = (low + high) / 2
        failed = fails(middle[:, np.newaxis] * directions)
        low, high = np.where(failed, low, middle), np.where(failed, middle, high)
    return high
