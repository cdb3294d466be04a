"""Random networks with given totals: the Gibbs sampler of Gandy and Veraart (2017).

Each link exists with probability p, and its size is exponential with the rate that makes the
expected sum of all debts right. We sample that law given the totals.

A step picks a cycle of alternating rows and columns, and shifts an amount around it, which keeps
every total. The sum of the sizes stays the same, so the shift's density is flat on its interval.
At each end one link vanishes, which trades a factor p * rate for 1 - p. So each end is an atom
that weighs as much as a length (1 - p) / (p * rate) of the interval.

A shift is at most the smallest debt on its cycle, so with cycles drawn evenly the large debts
would hardly move. About half our cycles are therefore drawn among the largest banks only. That
choice does not look at the current network, so the law stays the same.
"""

import math
import warnings

import numpy as np

from finnet import _inputs as check
from finnet._compile import compiled
from finnet._inputs import FinnetWarning, Floats, Indices, Seed
from finnet.chains import effective_size
from finnet.network import Banks, Network
from finnet.reconstruct.entropy import max_entropy

_PILOT = 300  # records in one trial run


class Chain:
    """The sampler's chain, started at the maximum-entropy network.

    Where some banks' debts add up to exactly some banks' claims, the law given the totals is
    not unique. We take its limit for slightly different totals, by changing the start in its
    twelfth digit. Otherwise the chain could split into groups of banks and never rejoin them.
    """

    def __init__(self, banks: Banks | Network, density: float, seed: Seed) -> None:
        p = check.number(density, "density", 0, 1, "(]")
        self._rng, start = check.generator(seed), max_entropy(banks).liabilities
        self._debts = start * (1 + 1e-12 * self._rng.uniform(-1, 1, start.shape))
        self._dust = 1e-10 * np.minimum.outer(start.sum(axis=1), start.sum(axis=0))
        self._atom = (1 - p) / p * start.sum() / (p * max(1, len(start) * (len(start) - 1)))
        self._ranks = np.argsort([-start.sum(axis=1), -start.sum(axis=0)], kind="stable")
        sizes = np.geomspace(min(8, len(start)), len(start), 6).round()
        self._pools = np.append(sizes, [len(start)] * 5).astype(np.intp)
        largest = np.argsort(-start, axis=None)[:20]
        self._watched = np.append(largest, self._rng.integers(start.size, size=20))
        #: The steps made so far.
        self.steps = 0

    def advance(self, steps: int) -> Floats:
        """Make this many steps, and return the liabilities."""
        steps = check.count(steps, "steps", 0)
        if len(self._debts) > 2:  # with two banks, the totals leave no freedom
            _advance(self._debts, self._ranks, self._pools, self._atom, steps, self._rng)
        self.steps += steps
        return self._debts * (self._debts > self._dust)

    def summary(self, debts: Floats) -> Floats:
        """What mixing is judged on: the links, the sum of squares, 20 large and 20 random debts."""
        return np.concatenate(
            [[np.count_nonzero(debts), (debts**2).sum()], debts.flat[self._watched]]
        )

    def tune(self, most_steps: int = 400_000_000) -> int:
        """Burn in, and return the steps after which a draw is close to independent of the last.

        Trial runs grow until each watched quantity has forgotten its past about 30 times in one
        run. The answer is twice the slowest one's autocorrelation time. If a run of
        `most_steps` is not enough, a warning says so.
        """
        spacing = max(100, min(self._debts.size, most_steps // _PILOT))
        while True:
            trial = [self.summary(self.advance(spacing)) for _ in range(_PILOT)]
            worth = effective_size(trial).min()
            if worth >= 30:
                break
            if 2 * spacing * _PILOT > most_steps:
                warnings.warn(
                    f"the sampler mixes slowly: its last {spacing * _PILOT:,} steps are worth "
                    f"{worth:.0f} independent draws, so the draws may be related",
                    FinnetWarning,
                    stacklevel=3,
                )
                break
            spacing *= 2
        return math.ceil(2 * spacing * _PILOT / worth)


def sample(banks: Banks | Network, density: float, size: int, seed: Seed) -> Floats:
    """Nearly independent random networks that have the banks' totals.

    Parameters
    ----------
    density : float
        The probability of each link before the totals are taken into account, in (0, 1].

    Returns
    -------
    (size, banks, banks) array
        Liabilities: the row owes the column.

    Examples
    --------
    >>> banks = Banks([50] * 4, [5] * 4, [4, 5, 6, 7])
    >>> sample(banks, density=0.5, size=10, seed=1)[-1].sum(axis=1).round(6)
    array([4., 5., 6., 7.])
    """
    size, chain = check.count(size, "size"), Chain(banks, density, seed)
    thinning = chain.tune()
    return np.array([chain.advance(thinning) for _ in range(size)])


@compiled
def _advance(
    debts: Floats, ranks: Indices, pools: Indices, atom: float, steps: int, rng: np.random.Generator
) -> None:
    rows, columns = np.empty(len(debts), np.intp), np.empty(len(debts), np.intp)
    for _ in range(steps):
        luck = rng.random() * len(pools)
        pool, length = pools[int(luck)], 2
        luck -= int(luck)
        while luck < 0.25 and length < pool:  # each longer cycle is a quarter as likely
            length, luck = length + 1, 4 * luck
        blocked = False
        for i in range(length):
            luck = rng.random() * pool
            rows[i], columns[i] = ranks[0, int(luck)], ranks[1, int((luck - int(luck)) * pool)]
            for j in range(i):
                blocked |= (rows[i] == rows[j]) | (columns[i] == columns[j])

        # The shift is added at (rows[i], columns[i]) and taken from (rows[i], columns[i - 1]).
        down, up, zeros, previous = np.inf, np.inf, 0, columns[length - 1]
        for i in range(length):
            gaining, losing = debts[rows[i], columns[i]], debts[rows[i], previous]
            down, up = min(down, gaining), min(up, losing)
            zeros += (gaining == 0) + (losing == 0)
            blocked |= (rows[i] == columns[i]) | (rows[i] == previous)
            previous = columns[i]
        if blocked or zeros > 1:  # two links never appear or vanish at once
            continue
        shift = rng.random() * (down + up + 2 * atom) - down - atom
        shift = min(max(shift, -down), up)
        for i in range(length):
            debts[rows[i], columns[i]] += shift
            debts[rows[i], previous] -= shift
            previous = columns[i]
