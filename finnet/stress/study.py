"""What a stress test is run on, and the results that several of its analyses share."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet import shocks as laws
from finnet._inputs import Floats, Indices, Mask, Selection
from finnet.bracket import DefaultProbability, Plausible, default_probability
from finnet.bracket.bounds import Bracket
from finnet.contagion import EisenbergNoe, FireSales, Furfine, RogersVeraart, Rule
from finnet.contagion._loop import through_network
from finnet.information import Information
from finnet.network import Banks, Network
from finnet.probability import Probability
from finnet.tables.banks import MOST_BANKS, OUTSIDE

MOST_LOSSES = 50_000_000  # scenarios × banks
MOST_NAMED = 500_000  # the same, for named scenarios, which each get a row for each bank
GROUPS = 16  # the independent parts of a sample, from which its error is found
SIDES = ["least", "estimate", "most"]


@dataclass(frozen=True)
class RandomShocks:
    """Losses to be drawn by :func:`finnet.shocks.loss_rate`. A size of 0 leaves it to the study."""

    median: float = 0.005
    sigma: float = 1.0
    correlation: float = 0.3
    size: int = 0
    seed: int = 1


class Outcome(NamedTuple):
    """Losses through other banks: the least, in the estimated network, and the most."""

    each: Floats
    """(3, scenarios, banks)"""
    in_all: Floats
    """(3, scenarios)"""


class Study:
    """Banks, scenarios and a model of contagion.

    Parameters
    ----------
    banks : Banks
    shocks : (scenarios, banks) array_like, or RandomShocks
    rule : Rule, optional
        By default that of Eisenberg and Noe.
    names : list of str, optional
        The scenarios' names; by default a data frame's labels. Named scenarios get verdicts and no
        probabilities. Without names, the scenarios are a sample of equally likely ones.
    targets : optional
        By default the three largest banks.
    exposures : Information, optional
    limit, lenders : optional
        As for :meth:`finnet.bracket.Plausible.with_limit`.
    minimum, fire_sales : optional
        As for :func:`finnet.contagion.spread`.

    Examples
    --------
    >>> from finnet.stress import scenarios
    >>> banks = Banks([50, 50, 50], [5, 5, 5], [10, 6, 6], names=["A", "B", "C"])
    >>> study = Study(banks, [[9, 2.5, 0]], Furfine(0.5), names=["Crash"])
    >>> scenarios(study)["fails"].tolist()
    ['always', 'shown', 'never']
    """

    def __init__(
        self,
        banks: Banks,
        shocks: ArrayLike | RandomShocks,
        rule: Rule | None = None,
        *,
        names: Iterable[str] | None = None,
        targets: Selection | None = None,
        exposures: Information | None = None,
        limit: float | None = None,
        lenders: Selection | None = None,
        minimum: ArrayLike | None = None,
        fire_sales: FireSales | None = None,
    ) -> None:
        check.require(banks, Banks, "banks")
        self.banks, self.rule, self.fire_sales = banks, rule or EisenbergNoe(), fire_sales
        #: All but an outside node, largest first.
        self.real_banks = tuple(name for name in banks.largest(len(banks)) if name != OUTSIDE)
        self.is_real = np.array(banks.names) != OUTSIDE
        if len(banks) < 2 or len(self.real_banks) > MOST_BANKS:
            raise ValueError(f"a report needs 2 to {MOST_BANKS:,} banks, not {len(banks):,}")
        usual = self.real_banks[: max(1, min(3, len(self.real_banks) - 1))]
        self.chosen = check.positions(usual if targets is None else targets, banks.names, "targets")
        self.targets = tuple(banks.names[k] for k in self.chosen)
        self.minimum = np.zeros(len(banks))
        if minimum is not None:
            self.minimum = check.vector(minimum, "minimum", banks.names)
        if exposures is not None and exposures.banks.names != banks.names:
            raise ValueError("exposures must be about the same banks, in the same order")
        self.exposures, self.limit, self.lenders = exposures, limit, lenders

        self.random, self.names = None, tuple[str, ...]()
        if isinstance(shocks, RandomShocks):
            usual_size = int(np.clip(min(self.affords() // 6, 5e6 // len(banks)), 100, 20_000))
            self.size = check.count(shocks.size or usual_size, "scenarios")
            self.random = replace(shocks, size=self.size)
        else:
            self.shocks = check.scenarios(shocks, banks.names)[0]
            self.size = len(self.shocks)
            given = check.labels(shocks) if names is None and np.ndim(shocks) == 2 else names
            self.names = check.choose_names(given, self.size) if given else ()
        most = MOST_NAMED if self.names else MOST_LOSSES
        if self.size * len(banks) > most:
            kind = "named scenarios" if self.names else "scenarios"
            raise ValueError(f"{kind} × banks may be at most {most:,}: use fewer scenarios")

    def affords(self, rule: Rule | None = None) -> int:
        """About how many scenarios one analysis may clear. It counts work and never time."""
        size = len(self.banks)
        only_failures_spread = isinstance(rule or self.rule, EisenbergNoe | Furfine | RogersVeraart)
        work = 15 * size + size**2 / 10 if only_failures_spread else 4 * size**2
        return int(2e9 * max(1, size / 400) / work)

    @cached_property
    def shocks(self) -> Floats:
        """Direct losses, as (scenarios, banks)."""
        law = self.random or RandomShocks()
        spread = {"sigma": law.sigma, "correlation": law.correlation}
        drawn = laws.loss_rate(self.banks, law.median, law.size, law.seed, **spread)
        drawn[:, ~self.is_real] = 0.0
        return drawn

    def tail_sample(self) -> Iterator[Floats]:
        """Independent groups of scenarios, for capital.

        Random ones are drawn anew, at least twice as many. The common factor and the targets' own
        are spread evenly, by a scrambled Sobol sequence, which steadies a far quantile.
        """
        if (law := self.random) is None:
            yield from np.array_split(self.shocks, min(GROUPS, self.size))
            return
        from scipy.stats import norm, qmc

        losses = laws.loss_rate_law(
            self.banks, law.median, sigma=law.sigma, correlation=law.correlation
        )
        rng, steady = np.random.default_rng([law.seed, 1]), np.append(0, 1 + self.chosen)
        power = max(0, int(np.ceil(np.log2(2 * self.size / GROUPS))))
        for _ in range(GROUPS):
            factors = rng.standard_normal((2**power, 1 + len(self.banks)))
            evenly = qmc.Sobol(len(steady), seed=rng).random_base2(power)
            factors[:, steady] = norm.ppf(evenly.clip(1e-12))
            yield losses(factors) * self.is_real

    @property
    def knows_more_than_totals(self) -> bool:
        """Whether there are exposures or a limit."""
        return self.exposures is not None or self.limit is not None

    def bracket_given(self, information: Information) -> Bracket:
        """The bracket under this study's model and limit, with other information."""
        if self.limit is None:
            plausible = Plausible(information)
        else:
            lenders = self.real_banks if self.lenders is None else self.lenders
            try:
                plausible = Plausible.with_limit(information, self.limit, lenders)
            except ValueError as error:
                advice = "Raise the limit, or spare such lenders from it (--limit-except)."
                raise ValueError(f"{error}. {advice}") from None
        return Bracket(plausible, self.rule, self.fire_sales, self.minimum)

    @cached_property
    def bracket(self) -> Bracket:
        """Over the networks that fit all that is known."""
        return self.bracket_given(self.exposures or Information(self.banks))

    @cached_property
    def estimate(self) -> Network:
        """The network that spreads the unknown debts most evenly."""
        return self.bracket.plausible.most_even()

    def losses_in(self, debts: Floats, shocks: Floats, held: Floats | None = None) -> Floats:
        """Each bank's loss through others in one network."""
        return self.bracket.model.settle(through_network(debts), shocks, held)[0]

    def outcome_of(self, shocks: Floats) -> Outcome:
        """For any scenarios."""
        each, in_all = np.empty((3, *shocks.shape)), np.empty((3, len(shocks)))
        for start in range(0, len(shocks), step := 1 + 10**6 // len(self.banks)):
            part = slice(start, start + step)
            each[::2, part], in_all[::2, part] = self.bracket.both_sides(shocks[part])
            estimate = self.losses_in(self.estimate.liabilities, shocks[part])
            each[1, part] = estimate.clip(each[0, part], each[2, part])  # against rounding
        in_all[1] = each[1].sum(axis=1).clip(in_all[0], in_all[2])
        return Outcome(each, in_all)

    @cached_property
    def outcome(self) -> Outcome:
        """For the study's scenarios."""
        return self.outcome_of(self.shocks)

    @cached_property
    def fails(self) -> Mask:
        """Who fails at the least, the estimated and the most loss: (3, scenarios, banks)."""
        threshold = self.bracket.model.threshold
        return np.array([(self.shocks + y > threshold) & self.is_real for y in self.outcome.each])

    def target_fails(self, shocks: Floats, losses: Floats) -> Mask:
        """In which scenarios some target fails."""
        chosen, threshold = self.chosen, self.bracket.model.threshold
        return (shocks[:, chosen] + losses[:, chosen] - threshold[chosen]).max(axis=1) > 0

    @property
    def events(self) -> Mask:
        """In which of the study's scenarios some target fails: (3, scenarios)."""
        return self.fails[:, :, self.chosen].sum(axis=2) > 0

    @cached_property
    def probability(self) -> DefaultProbability:
        """That some target fails, if the scenarios are a sample."""
        size = len(self.banks)
        found = default_probability(
            self.bracket.plausible,
            self.targets,
            self.shocks,
            self.rule,
            self.fire_sales,
            minimum=self.minimum,
            tighten=size <= 300,
            attempts=24 if size <= 300 else 3,
            searches=int(np.clip(3e5 / size**2, 2, 300)),
        )
        shown = self.events[1] | np.asarray(found.shown.events)
        return replace(found, shown=Probability.from_events(shown))

    def probes(self, number: int) -> Indices:
        """A few scenarios to stand for all. Of a sample, they come from its worst twentieth."""
        worst_first = np.argsort(-self.shocks.sum(axis=1), kind="stable")
        if not self.names:
            worst_first = worst_first[: 1 + self.size // 20]
        spaced = np.linspace(0, len(worst_first) - 1, min(number, len(worst_first)))
        return np.sort(worst_first[spaced.astype(int)])
