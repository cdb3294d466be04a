"""What an error costs when it is drawn at random, and not chosen to be the worst."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._inputs import Floats, Seed
from finnet.network import Network, shares
from finnet.sensitivity.worst import shortfall_slope


def random_error_costs(
    network: Network,
    shock: ArrayLike,
    mean_error: float,
    law: Callable[[np.random.Generator], ArrayLike],
    draws: int,
    seed: Seed,
) -> Floats:
    """Society's extra shortfall, to first order, under each of `draws` random errors.

    Each debt is first moved by a random share of itself. The least correction that restores
    every bank's totals is taken off, and what is left is scaled to the size `mean_error`, as
    :func:`worst_error` measures it. A size that would turn a debt negative is refused.

    Parameters
    ----------
    law : function
        Given a NumPy generator, it returns those shares as (banks, banks), on any scale.

    Examples
    --------
    >>> from finnet.datasets import example1
    >>> def law(rng):
    ...     return rng.standard_normal((5, 5))
    >>> costs = random_error_costs(example1(), [3, 2.5, 0, 0, 0], 0.01, law, draws=100, seed=1)
    >>> bool(costs.min() < 0 < costs.max())
    True
    """
    check.require(network, Network, "network")
    size, rng = len(network), check.generator(seed)
    budget = check.number(mean_error, "mean_error", 0) * size * (size - 1)
    slope = shortfall_slope(network, check.one_scenario(shock, network.names))
    debts, relative = network.liabilities, network.relative_liabilities
    # Least squares for one correction to each row and one to each column, weighted by the debts.
    totals = np.concatenate([debts.sum(axis=1), debts.sum(axis=0)])
    weight = np.sqrt(shares(np.ones(2 * size), totals))
    curvature = np.block([[np.diag(totals[:size]), debts], [debts.T, np.diag(totals[size:])]])
    scale = np.outer(weight, weight)
    correct = scale * np.linalg.pinv(scale * curvature, rcond=1e-12, hermitian=True)

    costs = np.empty(check.count(draws, "draws"))
    for draw in range(len(costs)):
        noise = check.matrix(law(rng), "the law's draw", network.names, signed=True)
        moved = debts * noise
        row, column = np.split(correct @ np.concatenate([moved.sum(axis=1), moved.sum(axis=0)]), 2)
        error = relative * (noise - row[:, np.newaxis] - column)
        if np.abs(error).sum() <= 1e-9 * np.abs(relative * noise).sum():
            raise ValueError("nothing is left of the law's draw once the totals are restored")
        error *= budget / np.abs(error).sum()
        if (relative + error < 0).any():
            raise ValueError(f"a mean_error of {mean_error:g} turns a debt negative: lower it")
        costs[draw] = (slope * error).sum()
    return costs
