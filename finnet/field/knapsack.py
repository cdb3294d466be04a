"""Why the best rescue is hard to find: every knapsack problem is one (Theorem 5)."""

import numpy as np
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._inputs import Mask
from finnet.field.model import DefaultField


def as_field(items: int) -> DefaultField:
    """An agent for each item. Each defaults unless it is rescued, and none influences another."""
    items = check.count(items, "items")
    return DefaultField(np.ones(items), np.zeros((items, items)))


def best_items(values: ArrayLike, weights: ArrayLike, capacity: int) -> Mask:
    """The most valuable items that fit together, by dynamic programming. Weights are whole.

    >>> best_items(values=[10, 6, 6], weights=[5, 3, 3], capacity=6)
    array([False,  True,  True])
    """
    names = check.choose_names(None, check.length(values, "values"))
    worth, room = check.vector(values, "values", names), check.count(capacity, "capacity", 0)
    sizes = [check.count(w, "a weight", 0) for w in check.vector(weights, "weights", names)]
    best = np.zeros((len(names) + 1, room + 1))  # with the first k items, and each capacity
    for k, size in enumerate(sizes):
        best[k + 1] = best[k]
        if size <= room:
            best[k + 1, size:] = np.maximum(best[k, size:], best[k, : room + 1 - size] + worth[k])
    chosen = np.zeros(len(names), dtype=bool)
    for k in reversed(range(len(names))):
        if best[k + 1, room] > best[k, room]:
            chosen[k], room = True, room - sizes[k]
    return chosen
