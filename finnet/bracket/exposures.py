r"""A bound on one network that is linear in the targets' exposures, and so needs few cuts.

Hold the targets just solvent. The bracket's most then gives a share :math:`\bar r_{sj}` that
debtor `j` cannot exceed in scenario `s`, so target `t` loses at most
:math:`\sum_j \bar r_{sj} L_{jt}`. Only its own column of the network is left to choose, and that
column has to serve all scenarios.

Under Rogers and Veraart's rule :math:`\bar r` is too generous, since it lets each debtor choose
its own loans anew in each scenario. But there :math:`r_j \le b_{sj} + \sigma_j y_j`, with a slope
:math:`\sigma_j = \beta / p_j` that is the same in all scenarios. Substitute that for the target's
debtors, for theirs, and so on. Then :math:`y_t \le \sum_j b_{sj} Z_{jt}`, where

.. math:: Z_{jt} = L_{jt} + \sum_k L_{jk}\, \sigma_k Z_{kt}

is the target's exposure to `j` along all paths. Summing over `j` shows that the amounts
:math:`W_{jt} = (1 - \sigma_j a_j) Z_{jt}` add up to the target's loans :math:`a_t`. So `W` is one
more column to choose, at the rates :math:`b_{sj} / (1 - \sigma_j a_j)`. With no slope, it is `L`.
"""

import numpy as np

from finnet._compile import compiled
from finnet._inputs import Floats, Indices, Mask
from finnet.bracket.boxes import CUT_SAMPLE, CUTS, Boxes, Corners
from finnet.bracket.goals import SomeTarget
from finnet.contagion import RogersVeraart
from finnet.network import shares

#: The bound holds if no bank passes on more than it loses. It is worth having only well below that.
_STEEPEST = 0.5
#: Scenarios compete for a target's loans in this many parts. The work grows with their square.
_LOAN_PARTS = 256


class ExposureBoxes(Boxes):
    """Boxes of `W`: a column for each target, and a last one for all other lenders together."""

    def __init__(self, goal: SomeTarget, cases: Indices) -> None:
        self.goal, banks, targets = goal, goal.model.banks, goal.targets
        slope = _slopes(goal)
        self.has_slopes, kept = slope.any(), 1 - slope * banks.interbank_assets
        blocks = goal.blocks(cases)
        parts = [_linear_bound(goal, goal.shocks[block], slope) for block in blocks]
        self.rates = np.vstack([shares_lost for shares_lost, _ in parts]) / kept
        self.needs = np.vstack([needs for _, needs in parts])
        self.order = np.argsort(-self.rates, axis=1).astype(np.int16)
        self.worst, self.typical = self.order[:, 0].copy(), np.median(self.rates, axis=0)

        low, high = _exposure_limits(goal, slope)
        owed, lent = kept * banks.interbank_liabilities, banks.interbank_assets[targets]
        whole = Corners(
            np.column_stack([kept[:, np.newaxis] * low, np.zeros(len(banks))]),
            np.column_stack([kept[:, np.newaxis] * high, owed]),
        )
        lent = np.append(lent, owed.sum() - lent.sum())
        super().__init__(whole, owed, lent, goal.bracket.plausible.dust, len(cases))
        spare = self._knapsacks(whole, np.arange(len(cases)))[0]
        self.needs[spare.T <= 0] = np.inf  # what no box allows is not tried again
        # One knapsack is much less work than a clearing, which has one for each bank and round.
        self.cuts = goal.affordable(5 * CUTS, (1 + (spare > 0).sum()) / (3 * len(banks)))

    def assess(self, limits: Corners, places: Indices) -> tuple[Mask, int]:
        """See :meth:`Boxes.assess`.

        Most scenarios topple a target only if it holds enough of their worst debtor. It cannot
        hold enough of every debtor, so the scenarios compete for its loans.
        """
        spare, wanted, free = self._knapsacks(limits, places)
        possible, sure = spare.max(axis=0) > 0, wanted.min(axis=0) <= 0
        worst, bound = self.worst[places], int(sure.sum())
        for target, loans in enumerate(free):
            rival = np.flatnonzero(~sure & (spare[target] > 0))
            parts = wanted[target, rival] / loans * (_LOAN_PARTS * (1 - 1e-12))  # rounded down
            bound += _most_served(worst[rival], parts.astype(np.intp), len(self.owed), _LOAN_PARTS)
        return possible, min(bound, int(possible.sum()))

    def looseness(self, limits: Corners, places: Indices, rng: np.random.Generator) -> Floats:
        """See :meth:`Boxes.looseness`. It weighs the cases that the box's centre does not reach.

        With slopes, the cases differ mostly in their worst debtor, which the competition takes care
        of. What stays loose is that each case holds the next worst too.
        """
        places = places[: max(1, CUT_SAMPLE // limits.low.size)]
        rates, room = self.rates[places], (limits.high - limits.low)[:, :-1]
        spare = self._knapsacks(limits, places)[0].T
        lacking = self.needs[places] - rates @ limits.centre(self.lent)[:, :-1]
        in_doubt = (spare > 0) & (lacking > 0).all(axis=1, keepdims=True)
        weights = shares(in_doubt.astype(float), spare + lacking)
        if self.has_slopes:
            rates[np.arange(len(places)), self.worst[places]] = self.typical[self.worst[places]]
        usual = shares(rates @ room, room.sum(axis=0))
        apart = rates[:, :, np.newaxis] - usual[:, np.newaxis]
        loose = room ** (1 / 3) * apart.clip(0) if self.has_slopes else room * np.abs(apart)
        return np.column_stack([np.einsum("sjt,st->jt", loose, weights), np.zeros(len(room))])

    def _knapsacks(self, limits: Corners, places: Indices) -> tuple[Floats, Floats, Floats]:
        """See :func:`_fill`. Last comes what each target is free to place."""
        self.goal.clock.check()
        low, high = (side[:, :-1].T.copy() for side in limits)
        free = np.maximum(self.lent[:-1] - low.sum(axis=1), 0.0)
        return *_fill(self.rates, self.order, self.needs, places, low, high - low, free), free


def _slopes(goal: SomeTarget) -> Floats:
    """For each bank, the slope σ of a line that lies above its lost share. Zero always serves."""
    rule, banks = goal.model.rule, goal.model.banks
    if type(rule) is not RogersVeraart:
        return np.zeros(len(banks))
    slope = shares(np.full(len(banks), rule.beta), banks.total_liabilities)
    slope[slope * np.maximum(banks.interbank_assets, banks.interbank_liabilities) > _STEEPEST] = 0
    slope[goal.targets] = 0.0
    return slope


def _linear_bound(goal: SomeTarget, shocks: Floats, slope: Floats) -> tuple[Floats, Floats]:
    """In each scenario, every bank's `b`, and the loss on loans that each target surely bears."""
    bracket, model, banks = goal.bracket, goal.model, goal.model.banks
    held = goal.held(shocks)
    on_loans, sold = model.settle_apart(bracket.above, shocks, held)
    through = np.minimum(on_loans, bracket.most(shocks, held=held))  # which may know of a ceiling
    lost = model.lost_share(shocks + sold, np.minimum(through, held))
    if isinstance(model.rule, RogersVeraart):
        fetched = model.rule.alpha * (banks.external_assets - shocks - sold)
        at_first = 1 - shares(fetched, banks.total_liabilities) - slope * banks.interbank_assets
        lost = np.where(slope > 0, np.clip(at_first, 0, lost), lost)
    rounding = bracket.above.slack * lost.any(axis=1, keepdims=True)
    return lost, (model.bearable(shocks) - sold - rounding)[:, goal.targets].copy()


def _exposure_limits(goal: SomeTarget, slope: Floats) -> Corners:
    """Limits on `Z`. What `j` does not owe the target directly reaches it through another bank."""
    plausible = goal.bracket.plausible
    owed = plausible.banks.interbank_liabilities[:, np.newaxis]
    low = plausible.floor[:, goal.targets]
    direct, high = low + plausible.room[:, goal.targets], owed
    for _ in range(4):  # each round gives true limits, and narrower ones
        passed_on = (slope[:, np.newaxis] * high).max(axis=0)
        high = direct + np.maximum(owed - direct, 0) * passed_on
    return Corners(low, high)


@compiled
def _fill(
    rates: Floats,
    order: Indices,
    needs: Floats,
    places: Indices,
    low: Floats,
    room: Floats,
    free: Floats,
) -> tuple[Floats, Floats]:
    """Let each target hold each scenario's worst debtors. `low` and `room` have a row a target.

    Returns by how much its loss then passes its need, and how much of the very worst debtor it
    must hold beyond `low` for that; infinity if nothing is enough.
    """
    shape = len(free), len(places)
    spare, wanted = np.zeros(shape), np.full(shape, np.inf)
    for row, s in enumerate(places):
        worst = order[s, 0]
        for t in range(len(free)):
            if needs[s, t] == np.inf:
                continue
            left, loss, next_best = free[t], 0.0, 0.0
            for j in range(rates.shape[1]):
                loss += rates[s, j] * low[t, j]
            for place in range(rates.shape[1]):
                j = order[s, place]
                part = min(room[t, j], left)
                left -= part
                loss += rates[s, j] * part
                if part < room[t, j] and place > 0:
                    next_best = rates[s, j]
                    break
            spare[t, row] = loss - needs[s, t]
            if spare[t, row] > 0:  # a unit moved away from the worst costs at least this much
                cost = rates[s, worst] - next_best
                taken = min(room[t, worst], free[t])
                wanted[t, row] = taken - spare[t, row] / cost if cost > 0 else 0.0
    return spare, wanted


@compiled
def _most_served(debtors: Indices, parts: Indices, banks: int, budget: int) -> int:
    """The most wishes that a `budget` meets, if each is to hold so many `parts` of one debtor."""
    wishes, is_wanted = np.zeros((banks, budget + 1), np.int32), np.zeros(banks, np.bool_)
    for wish in range(len(parts)):
        wishes[debtors[wish], parts[wish]] += 1
        is_wanted[debtors[wish]] = True
    best = np.zeros(budget + 1, np.intp)  # for each budget, with the debtors so far
    for j in np.flatnonzero(is_wanted):
        before, served = best.copy(), 0
        for given in range(budget + 1):
            if wishes[j, given]:
                served += wishes[j, given]
                for total in range(given, budget + 1):
                    best[total] = max(best[total], before[total - given] + served)
    return int(best[budget])
