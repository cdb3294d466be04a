"""A stress test, with the searches that several of its analyses share."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from finnet._inputs import Indices, Mask
from finnet.bracket import DefaultProbability, default_probability, most_failures, riskiest_network
from finnet.bracket.passed_on import most_that_fail
from finnet.network import Network
from finnet.probability import Probability
from finnet.stress.alone import Alone, each_alone
from finnet.stress.cleared import Cleared, Outcome as Outcome, Side
from finnet.stress.setting import RandomShocks as RandomShocks

SEARCH_WORK = 6e6  # scenarios × banks² for which the worst network is sought, at an effort of 1


class WorstNetworks(NamedTuple):
    """Failures in one network, for named scenarios. Each has a worst network of its own."""

    fails: Mask
    """(scenarios, banks): in the worst network that was found."""
    bound: Indices
    """(scenarios,): no network brings down more banks."""
    row: int | None
    """The scenario in which that network adds the most failures; None if it adds none in any."""
    network: Network | None
    """Its network."""
    searched: list[int]
    """In any other scenario, the worst network that was found is the estimate."""


class Riskiest(NamedTuple):
    """One network for all the scenarios of a sample."""

    network: Network
    probability: Probability
    """That a target fails in it."""
    bound: float
    """No network has a higher probability."""


class Study(Cleared):
    """Banks, scenarios and a model of contagion.

    Parameters
    ----------
    banks : Banks
        Totals only, so ``network.banks`` forgets who owes whom. To keep that, also give
        ``exposures=Information.full(network)``.
    shocks : (scenarios, banks) array_like, or RandomShocks
    rule : Rule, optional
        By default that of Eisenberg and Noe.
    names : list of str, optional
        The scenarios' names; by default a data frame's labels. Named scenarios get verdicts and no
        probabilities. Without names, the scenarios are a sample of equally likely ones.
    targets : optional
        Names, or rows of `banks` from 0. By default the three largest banks.
    exposures : Information, optional
    limit, lenders : optional
        As for :meth:`finnet.bracket.Plausible.with_limit`.
    minimum, fire_sales : optional
        As for :func:`finnet.contagion.spread`.
    risk_weighted_assets : (banks,) array_like, optional
        For capital ratios. They stay the same in every scenario.
    effort : float
        Multiplies the work spent on finding the one worst network.

    Examples
    --------
    >>> from finnet import Banks
    >>> from finnet.contagion import Furfine
    >>> from finnet.stress import scenarios
    >>> banks = Banks([50, 50, 50], [5, 5, 5], [10, 6, 6], names=["A", "B", "C"])
    >>> study = Study(banks, [[9, 2.5, 0]], Furfine(0.5), names=["Crash"])
    >>> scenarios(study)["fails"].tolist()
    ['always', 'shown', 'never']
    """

    @cached_property
    def alone(self) -> Alone:
        """What each bank's own failure does. If that is too much work, only for large borrowers."""
        return each_alone(self)

    @cached_property
    def probability(self) -> DefaultProbability:
        """That some target fails, if the scenarios are a sample."""
        if self.is_known:
            return DefaultProbability(*map(Probability.from_events, self.events))
        searches = int(np.clip(3e5 / len(self.banks) ** 2, 2, 300))
        options = self._options
        options |= {"attempts": 3 if self.is_large else 24, "searches": searches}
        found = default_probability(self.bracket.plausible, self.targets, self.shocks, **options)
        shown = self.events[Side.ESTIMATE] | np.asarray(found.shown.events)
        return replace(found, shown=Probability.from_events(shown))

    @cached_property
    def together(self) -> WorstNetworks:
        """How many banks one network can bring down, in each named scenario.

        The scenarios that are given in full get a search, the most doubtful first.
        """
        (certain, estimate, bound), (least, _, most) = self.fails.sum(axis=2), self.outcome.each
        for row in np.argsort(certain - bound, kind="stable")[:2_000]:  # a millisecond each
            if estimate[row] < bound[row]:
                case, may = (self.shocks[row], least[row], most[row]), self.fails[Side.MOST, row]
                bound[row] = most_that_fail(self.bracket, *case, among=may, priced=False)
        in_doubt = self.in_full[(certain < bound)[self.in_full]]
        searches_left = max(1, self.effort) * max(1, SEARCH_WORK // len(self.banks) ** 2)
        worst_fails, searched = self.fails[Side.ESTIMATE].copy(), []
        most_added, worst_row, network = 0, None, None
        for row in in_doubt[np.argsort((certain - bound)[in_doubt], kind="stable")]:
            if searches_left <= 0:
                break
            found = most_failures(self.bracket.plausible, self.shocks[row], **self._search)
            searched.append(row)
            searches_left -= 4 if found.gap else 1  # with a gap, it has used all its rounds
            bound[row] = min(bound[row], found.bound)
            if found.failures >= estimate[row]:
                worst_fails[row], added = found.defaults, found.failures - certain[row]
                if added > most_added:
                    most_added, worst_row, network = added, row, found.network
        return WorstNetworks(worst_fails, bound, worst_row, network, searched)

    @cached_property
    def riskiest(self) -> Riskiest:
        """The one network in which a target fails most often, if the scenarios are a sample."""
        estimated = Probability.from_events(self.events[Side.ESTIMATE])
        start = Riskiest(self.estimate, estimated, self.probability.possible.value)
        if self.probability.certain.value == start.bound:
            return start
        found = riskiest_network(self.bracket.plausible, self.chosen, self.shocks, **self._search)
        best = found if found.probability.value >= estimated.value else start
        return Riskiest(best.network, best.probability, min(found.bound, start.bound))

    @property
    def _options(self) -> dict[str, Any]:
        model = {"rule": self.rule, "fire_sales": self.fire_sales, "minimum": self.minimum}
        return model | {"tighten": not self.is_large}

    @property
    def _search(self) -> dict[str, Any]:
        rounds = np.clip(100 // len(self.banks), 1, 4)  # later ones gain little
        return self._options | {"rounds": math.ceil(self.effort * rounds)}
