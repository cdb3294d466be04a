"""Random networks with given totals: the Gibbs sampler of Gandy and Veraart (2017).

Each link exists with probability p, and its size is exponential with the rate that makes the
expected sum of all debts right. We sample that law given the totals.

A step picks a cycle of alternating rows and columns, and shifts an amount around it, which keeps
every total. The sum of the sizes stays the same, so the shift's density is flat on its interval.
At each end one link vanishes, which trades a factor p * rate for 1 - p. So each end is an atom
that weighs as much as a length (1 - p) / (p * rate) of the interval.

Most cycles have four debts. We take two debtors, and pair up the lenders to whom either owes
anything, which no such step changes. A shift is at most the smallest debt on its cycle, so large
debts would hardly move: some visits are therefore made among the largest banks only. The smallest
debtors get extra visits too, as they have few links to move. Longer cycles are mixed in, for the
networks that four debts cannot leave. None of these choices alters the law.
"""

import math

import numpy as np

from finnet import _inputs as check
from finnet._compile import compiled
from finnet._inputs import Floats, Indices, Mask, Seed
from finnet.information import Information
from finnet.measure import effective_size
from finnet.network import Banks, Network
from finnet.reconstruct.plausible import Plausible


class Chain:
    """The sampler's chain, started at the maximum-entropy network.

    Given a :class:`~finnet.bracket.Plausible` set, it keeps that set's known debts and limits.

    Where some banks' debts add up to exactly some banks' claims, the law given the totals is
    not unique. We take its limit for slightly different totals, by changing the start in its
    twelfth digit. Otherwise the chain could split into groups of banks and never rejoin them.
    """

    def __init__(self, banks: Banks | Network | Plausible, density: float, seed: Seed) -> None:
        p, self._rng = check.number(density, "density", 0, 1, "(]"), check.generator(seed)
        plausible = banks if isinstance(banks, Plausible) else Plausible(Information(banks))
        start, self._known = plausible.most_even().liabilities, plausible.information.amounts()
        size, owes, lent = len(start), start.sum(axis=1), start.sum(axis=0)
        self._dust = 1e-10 * np.minimum.outer(owes, lent)
        self._atom = (1 - p) / p * start.sum() / (p * max(1, size * (size - 1)))
        largest = np.argsort(-start, axis=None)[:20]
        self._watched = np.append(largest, self._rng.integers(start.size, size=20))
        smaller = np.geomspace(min(8, size), size, 5)[:-1].round()
        pools = [(0, end) for end in [*smaller, *[size] * 9]] + [(size * 15 // 16, size)] * 2
        self._pools = np.array(pools, np.intp)  # the range that a visit's first debtor comes from

        # The chain holds what is owed beyond the known debts, with the largest banks first.
        self._ranked = np.ix_(np.argsort(-owes, kind="stable"), np.argsort(-lent, kind="stable"))
        beyond = np.maximum(start - self._known, 0.0)[self._ranked]
        self._debts = beyond * (1 + 1e-12 * self._rng.uniform(-1, 1, start.shape))
        self._free = (plausible.room > 0)[self._ranked]
        self._stays = (self._known > 0)[self._ranked]
        self._room = np.zeros((0, 0))
        if plausible.is_limited or (self._stays & self._free).any():
            # Where a total is the limit, another debt vanishes there, and that must come first.
            room = (plausible.floor + plausible.room - self._known) * (1 + 1e-11)
            self._room = room[self._ranked]
        #: The steps made so far.
        self.steps = 0

    def advance(self, steps: int) -> Floats:
        """Make this many steps, or a few more to finish a visit, and return the liabilities."""
        steps = check.count(steps, "steps", 0)
        state = self._debts, self._free, self._stays, self._room, self._pools, self._atom
        left = steps if len(self._debts) > 2 else 0  # with two banks, the totals leave no freedom
        while left > 0:  # in pieces, between which Ctrl-C is heard
            left -= _advance(*state, min(left, 10_000_000), self._rng)
        self.steps += steps
        debts = np.empty(self._debts.shape)
        debts[self._ranked] = self._debts
        debts *= debts > self._dust
        return np.add(debts, self._known, out=debts)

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
        records = 300  # enough to tell how much each depends on the last
        spacing = max(100, min(self._debts.size, most_steps // records))
        while True:
            trial = [self.summary(self.advance(spacing)) for _ in range(records)]
            worth = effective_size(trial).min()
            if worth >= 30:
                break
            if 2 * spacing * records > most_steps:
                check.warn(
                    f"the sampler mixes slowly: its last {spacing * records:,} steps are worth "
                    f"{worth:.0f} independent draws, so the draws may be related",
                    depth=2,
                )
                break
            spacing *= 2
        return math.ceil(2 * spacing * records / worth)


def sample(banks: Banks | Network | Plausible, density: float, size: int, seed: Seed) -> Floats:
    """Nearly independent random networks that have the banks' totals.

    Parameters
    ----------
    banks : Banks, or a Plausible set whose known debts and limits are to be kept too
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
    debts: Floats,
    free: Mask,
    stays: Mask,
    room: Floats,
    pools: Indices,
    atom: float,
    steps: int,
    rng: np.random.Generator,
) -> int:
    """Only `free` debts move. None grows past its `room`, and one that `stays` never vanishes.

    Returns the steps that were made.
    """
    lenders = np.empty(len(debts), np.intp)
    rows, columns, made = np.empty_like(lenders), np.empty_like(lenders), 0
    while made < steps:
        choice = int(rng.random() * len(pools))
        first, pool = pools[choice, 0], pools[choice, 1]
        made += pool  # the count must not depend on the network, or the end of a run would
        i = first + int(rng.random() * (pool - first))
        j = (i + 1 + int(rng.random() * (pool - 1))) % pool
        one, two, found = debts[i], debts[j], 0
        for k in range(pool):
            lenders[found] = k
            found += (one[k] + two[k] > 0) & free[i, k] & free[j, k]
        apart = 1 + int(rng.random() * (found - 1))
        for place in range(found if found > 1 else 0):
            k, h = lenders[place], lenders[place - apart + found * (place < apart)]
            if len(room):
                rows[0], rows[1], columns[0], columns[1] = i, j, k, h
                _turn(debts, free, stays, room, rows, columns, 2, atom, rng.random())
                continue
            a, b, c, d = one[k], two[h], one[h], two[k]  # _turn, written out for speed
            down, up = min(a, b), min(c, d)
            shift = min(max(rng.random() * (down + up + 2 * atom) - down - atom, -down), up)
            shift *= (a == 0) + (b == 0) + (c == 0) + (d == 0) <= 1
            one[k], two[h], one[h], two[k] = a + shift, b + shift, c - shift, d - shift

        length = min(3 + int(math.log(1 - rng.random()) / math.log(0.25)), pool)
        for place in range(length):  # three rows or more; each further one a quarter as often
            rows[place], columns[place] = int(rng.random() * pool), int(rng.random() * pool)
        _turn(debts, free, stays, room, rows, columns, length, atom, rng.random())
    return made


@compiled
def _turn(
    debts: Floats,
    free: Mask,
    stays: Mask,
    room: Floats,
    rows: Indices,
    columns: Indices,
    length: int,
    atom: float,
    luck: float,
) -> None:
    """Add a shift at each (rows[i], columns[i]), and take it from (rows[i], columns[i - 1])."""
    down, up, down_atom, up_atom = np.inf, np.inf, 0.0, 0.0
    zeros, previous, limited = 0, columns[length - 1], len(room) > 0
    for i in range(length):
        row, column = rows[i], columns[i]
        if not (free[row, column] and free[row, previous]):
            return
        for j in range(i):
            if rows[j] == row or columns[j] == column:
                return
        gaining, losing = debts[row, column], debts[row, previous]
        zeros += (gaining == 0 and not stays[row, column]) + (
            losing == 0 and not stays[row, previous]
        )
        if gaining < down:
            down, down_atom = gaining, 0.0 if stays[row, column] else atom
        if losing < up:
            up, up_atom = losing, 0.0 if stays[row, previous] else atom
        if limited and room[row, previous] - losing < down:
            down, down_atom = max(room[row, previous] - losing, 0.0), 0.0
        if limited and room[row, column] - gaining < up:
            up, up_atom = max(room[row, column] - gaining, 0.0), 0.0
        previous = column
    if zeros > 1:  # two links never appear or vanish at once
        return
    shift = luck * (down_atom + down + up + up_atom) - down - down_atom
    shift = min(max(shift, -down), up)
    for i in range(length):
        debts[rows[i], columns[i]] += shift
        debts[rows[i], previous] -= shift
        previous = columns[i]
