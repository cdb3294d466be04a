"""Bound what one network can reach, by cutting the possible debts into boxes.

A box keeps each debt between two limits, and has a bound of its own. Every network lies in some
box. So none reaches more cases than the highest bound, and that box is the one to cut next.
"""

import copy
import heapq
from abc import ABC, abstractmethod
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from finnet._inputs import Floats, Indices, Mask, read_only
from finnet.bracket.bounds import Bracket
from finnet.bracket.goals import Goal
from finnet.contagion.loop import spans_of
from finnet.network import shares

CUTS = 25  # in a batch; on a few banks, a round's cuts then take about as long as its search
CUT_SAMPLE = 20_000  # scenarios × debts from which a cut is chosen; more choose hardly better


class Corners(NamedTuple):
    """The least and the most that each row owes each column."""

    low: Floats
    high: Floats

    def centre(self, lent: Floats) -> Floats:
        """Each lender spreads what it has yet to place in proportion to its room."""
        room = self.high - self.low
        return self.low + room * shares(lent - self.low.sum(axis=0), room.sum(axis=0))


class Box(NamedTuple):
    """Boxes sort by their first two fields: the highest bound first, and then the newest."""

    minus_bound: int
    minus_number: int
    cuts: tuple[tuple[int, float, float], ...]
    """Each is an entry of the flattened matrix, and its new limits."""
    packed: NDArray[np.uint8]
    """A bit for each case: whether it is still possible."""


class Boxes(ABC):
    """Branch and bound over the matrices within `whole` whose rows and columns have given sums.

    Subclasses bound a box, and say how loose each of its entries leaves that bound. They are
    given `places`, which are positions among the cases.
    """

    #: How many cuts to make in a batch.
    cuts: int

    def __init__(self, whole: Corners, owed: Floats, lent: Floats, dust: float, cases: int) -> None:
        self.whole, self.owed, self.lent = whole, owed, lent
        # Sums are rounded, and the totals may not quite agree. Neither may cost us a network.
        self._slack = 4 * dust
        self._numbers, self._cases = count(-1, -1), cases
        #: No network reaches more of the cases. Another thread may read this at any time.
        self.bound = cases
        self._heap = [Box(-cases, 0, (), np.packbits(np.ones(cases, bool)))]

    @abstractmethod
    def assess(self, limits: Corners, places: Indices) -> tuple[Mask, int]:
        """Which cases stay possible in a box, and the most that one network in it reaches."""

    @abstractmethod
    def looseness(self, limits: Corners, places: Indices, rng: np.random.Generator) -> Floats:
        """For each entry, how much the bound gains from choosing it anew for each case.

        The cases come in random order, so the first few are a sample.
        """

    def top(self) -> Corners:
        """The box with the highest bound."""
        return self.limits(self._heap[0].cuts) or self.whole

    def cut(self, rng: np.random.Generator) -> None:
        """Halve the box with the highest bound, at its loosest entry."""
        box, limits = self._heap[0], self.top()
        places = np.flatnonzero(np.unpackbits(box.packed))
        room = limits.high - limits.low
        loose = self.looseness(limits, rng.choice(places, min(len(places), 1_000), False), rng)
        entry = int((loose if loose.max() > 0 else room).argmax())
        low, high = limits.low.flat[entry], limits.high.flat[entry]

        halves = []
        for ends in (low, (low + high) / 2), ((low + high) / 2, high):
            cuts = (*box.cuts, (entry, *ends))
            kept, bound = np.zeros(self._cases, bool), 0
            if half := self.limits(cuts):
                kept[places], bound = self.assess(half, places)
            minus_bound = max(-bound, box.minus_bound)
            halves.append(Box(minus_bound, next(self._numbers), cuts, np.packbits(kept)))
        # Only now is the box replaced, since the clock may run out above.
        heapq.heapreplace(self._heap, halves[0])
        heapq.heappush(self._heap, halves[1])
        self.bound = -self._heap[0].minus_bound

    def limits(self, cuts: tuple[tuple[int, float, float], ...]) -> Corners | None:
        """A box, narrowed to what the sums allow. None if they allow no matrix in it."""
        low, high = self.whole.low.copy(), self.whole.high.copy()
        for entry, at_least, at_most in cuts:
            low.flat[entry], high.flat[entry] = at_least, at_most
        by_rows, by_columns = (low, high, self.owed), (low.T, high.T, self.lent)
        for lows, highs, totals in by_rows, by_columns, by_rows, by_columns:
            unplaced = totals - lows.sum(axis=1) + self._slack
            np.minimum(highs, lows + unplaced[:, np.newaxis], out=highs)
            surplus = highs.sum(axis=1) - totals + self._slack
            np.maximum(lows, highs - surplus[:, np.newaxis], out=lows)
            if min(unplaced.min(), surplus.min()) < 0:
                return None
        return Corners(low, high)


class DebtBoxes(Boxes):
    """Boxes of whole networks. The bracket holds in each, just as in the whole plausible set."""

    def __init__(self, goal: Goal, cases: Indices) -> None:
        plausible, banks = goal.bracket.plausible, goal.model.banks
        whole = Corners(plausible.floor, plausible.floor + plausible.room)
        totals = banks.interbank_liabilities, banks.interbank_assets
        super().__init__(whole, *totals, plausible.dust, len(cases))
        self.goal, self.cases = goal, cases
        scenarios = min(len(cases), len(goal.shocks))
        self.cuts = goal.affordable(CUTS, 4 * scenarios + 400)

    def assess(self, limits: Corners, places: Indices) -> tuple[Mask, int]:
        """See :meth:`Boxes.assess`."""
        possible = self.goal.margins(self._bracket(limits), self.cases[places]) > 0
        return possible, int(possible.sum())

    def looseness(self, limits: Corners, places: Indices, rng: np.random.Generator) -> Floats:
        """See :meth:`Boxes.looseness`. Cases that are nearly ruled out count the most."""
        sample = self.goal.sample(self.cases[places], CUT_SAMPLE // len(self.owed))
        strain = self.goal.strain(self._bracket(limits).above, sample)
        weights = 1 / np.maximum(strain.load - 1, 0.01)
        lost, effect = self.goal.effects(limits.centre(self.lent), strain, weights, rng.random())
        room = limits.high - limits.low
        usual = shares(lost @ room, room.sum(axis=0))
        worse = np.maximum(lost[:, :, np.newaxis] - usual[:, np.newaxis], 0)
        return room * (worse * effect[:, np.newaxis]).sum(axis=0)

    def _bracket(self, limits: Corners) -> Bracket:
        """The goal's bracket, with its most taken over the box alone."""
        bracket, (low, high) = copy.copy(self.goal.bracket), limits
        bracket.above = bracket.above._replace(
            known=read_only(low),
            spans=spans_of(low),
            room=read_only(high - low),
            free=np.maximum(self.lent - low.sum(axis=0), 0.0),
        )
        return bracket
