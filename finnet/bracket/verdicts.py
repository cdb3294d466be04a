"""Sort scenarios: a target fails in every network, in one that we show, in none, or it is open."""

import warnings
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from finnet import _inputs as check, robust
from finnet._inputs import Floats, Indices, Mask, Selection
from finnet.bracket.bounds import Bracket
from finnet.bracket.witnesses import Search, allowed
from finnet.contagion import EisenbergNoe, FireSales, Rule
from finnet.contagion.loop import through_network
from finnet.probability import Probability
from finnet.reconstruct.plausible import Plausible
from finnet.robust.assumptions import cost_refusal

_BLOCK = 1 << 22  # scenarios × banks held at once


@dataclass(frozen=True)
class DefaultProbability:
    """How often some target fails. The worst case lies between `shown` and `possible`."""

    certain: Probability
    """It fails in every plausible network."""
    shown: Probability
    """It fails in a network that was found, which may differ from scenario to scenario."""
    possible: Probability
    """No bound rules out its failure."""

    @property
    def settled(self) -> float:
        """The share of the scenarios between certain and possible that have a witness."""
        doubtful = self.possible.value - self.certain.value
        return (self.shown.value - self.certain.value) / doubtful if doubtful else 1.0

    def _repr_html_(self) -> str:
        rows = {name: (p.value, p.low, p.high) for name, p in vars(self).items()}
        return pd.DataFrame(rows, ["probability", "95% from", "to"]).T.to_html()


def default_probability(
    plausible: Plausible,
    targets: Selection,
    shocks: ArrayLike,
    rule: Rule,
    fire_sales: FireSales | None = None,
    *,
    minimum: ArrayLike | None = None,
    tighten: bool = True,
    attempts: int | None = None,
    searches: int = 2_000,
) -> DefaultProbability:
    """The share of scenarios in which some target fails: for certain, as shown, and possibly.

    Witnesses are sought for at most `searches` scenarios, with `attempts` networks for each, and
    every witness is tried on the other scenarios too. What stays open counts only as possible.
    See :func:`losses` and :func:`witness` for the other arguments.

    Examples
    --------
    >>> from finnet import Banks, Information
    >>> from finnet.contagion import Furfine
    >>> plausible = Plausible(Information(Banks([50, 50, 50], [5, 5, 5], [10, 6, 6])))
    >>> found = default_probability(plausible, [1], [[9, 2.5, 0], [0, 0, 0]], Furfine(0.5))
    >>> found.certain.value, found.shown.value, found.possible.value
    (0.0, 0.5, 0.5)
    """
    bracket, names = Bracket(plausible, rule, fire_sales, minimum), plausible.banks.names
    chosen, (rows, _) = check.positions(targets, names, "targets"), check.scenarios(shocks, names)
    attempts, searches = allowed(attempts, len(names)), check.count(searches, "searches", 0)
    certain, margins = np.zeros(len(rows), bool), np.zeros((len(rows), len(chosen)))
    step = max(1, _BLOCK // len(names))
    for start in range(0, len(rows), step):
        part = slice(start, start + step)
        certain[part] = bracket.model.fails(bracket.below, rows[part])[:, chosen].any(axis=1)
        rest = start + np.flatnonzero(~certain[part])
        margins[rest] = excess(bracket, chosen, rows[rest])

    shown, possible = certain.copy(), margins.max(axis=1) > 0
    doubtful = np.flatnonzero(possible)
    possible[doubtful] = possible_by_the_paper(bracket, chosen, rows[doubtful])
    # The widest margins go first: they are the easiest, and their witnesses may serve others.
    queue = doubtful[np.argsort(margins[doubtful].max(axis=1))[::-1]]
    for row in queue:
        if shown[row] or not possible[row] or searches == 0:
            continue
        searches -= 1
        margin = excess(bracket, chosen, rows[[row]], tighten=True)[0] if tighten else margins[row]
        reachable = chosen[np.argsort(-margin)[: (margin > 0).sum()]]
        possible[row] = len(reachable) > 0
        hunts = [Search(bracket, target, rows[row]) for target in reachable]
        in_turn = chain.from_iterable(zip(*hunts, strict=True))
        for debts, losses in islice(in_turn, attempts):
            if (rows[row] + losses > bracket.model.threshold)[chosen].any():
                waiting = doubtful[possible[doubtful] & ~shown[doubtful]]
                fails = bracket.model.fails(through_network(debts), rows[waiting])
                shown[waiting] = fails[:, chosen].any(axis=1)
                break
    events = certain, shown, possible | certain
    return DefaultProbability(*map(Probability.from_events, events))


def excess(bracket: Bracket, targets: Indices, shocks: Floats, tighten: bool = False) -> Floats:
    """How far each target's loss can pass what it can bear, before any target's failure spreads.

    The targets are held just short of failing. If none then passes the point at which it is held,
    holding them changed nothing, and none fails in any network.
    """
    buffers = bracket.model.bearable(shocks)[:, targets]
    held = np.full(shocks.shape, np.inf)
    held[:, targets] = np.maximum(buffers, 0.0)
    most = bracket.most(shocks, tighten=tighten, held=held)
    if tighten and bracket.model.fire_sales is None:
        for row, shock in enumerate(shocks):
            most[row, targets] = _after_a_spark(bracket, targets, shock, held[row], most[row])
    return most[:, targets] - buffers


def _after_a_spark(
    bracket: Bracket, targets: Indices, shock: Floats, held: Floats, most: Floats
) -> Floats:
    """A tighter most for the targets: debt that starts a cascade cannot also be theirs.

    Either no other bank is toppled, or some bank is the first. That one must hold enough of what
    was lost before it fell, which leaves only the rest for a target. The knapsack takes this
    further limit at a price, and any price gives a true bound.
    """
    model, plausible, rows = bracket.model, bracket.plausible, shock[np.newaxis]
    need = model.bearable(shock)
    standing = (bracket.least(rows)[0] < need) & np.isinf(held)
    calm_limits = np.where(standing, need, held)
    calm = bracket.most(rows, held=calm_limits[np.newaxis])[0]
    sparks = need[standing & (calm > need)]
    if len(sparks) == 0:
        return np.minimum(most, calm)[targets]
    early = model.lost_share(shock, np.minimum(calm, calm_limits))
    late = model.lost_share(shock, np.minimum(most, held))
    rest = early @ model.banks.interbank_liabilities - sparks.min()
    prices = np.linspace(0, 1, 41)  # one every 0.025
    worth = late - prices[:, np.newaxis] * early
    order = np.argsort(-worth, axis=1)
    bounds = []
    for target in targets:
        filled = np.minimum(plausible.room[:, target][order].cumsum(axis=1), plausible.lent[target])
        chosen = np.diff(filled, prepend=0) * np.take_along_axis(worth, order, axis=1)
        cascade = chosen.sum(axis=1) + worth @ plausible.floor[:, target] + prices * rest
        bounds.append(cascade.min() + plausible.dust + bracket.above.slack[target])
    return np.minimum(most[targets], np.maximum(calm[targets], bounds))


def possible_by_the_paper(bracket: Bracket, targets: Indices, shocks: Floats) -> Mask:
    """Under their own rule, Ahn, Chen and Kim's bound can rule out what ours does not.

    For totals alone, ours already includes theirs.
    """
    model, information = bracket.model, bracket.plausible.information
    size, plain = len(model.banks), model.fire_sales is None and not model.minimum.any()
    informed = information.amounts().any() or information.open_links.sum() < size * (size - 1)
    if type(model.rule) is EisenbergNoe and plain and informed and len(shocks):
        cost, limits = model.rule.bankruptcy_cost, robust.Limits(nodes=2_000, seconds=0)
        # On more, it costs more than it gains.
        if not cost_refusal(model.banks, cost) and size <= 300:
            with warnings.catch_warnings(action="ignore"):  # each says that it is only a bound
                most = robust.total_shock(information, targets, shocks, cost, limits=limits)
            return np.asarray((most > model.bearable(np.zeros(size))[targets]).any(axis=1))
    return np.ones(len(shocks), bool)
