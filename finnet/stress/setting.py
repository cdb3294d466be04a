"""What a stress test is run on: banks, scenarios, a model, and what is known of the network."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from finnet import _inputs as check, shocks as laws
from finnet._inputs import AGREEMENT, Floats, Selection
from finnet.bracket.bounds import Bracket
from finnet.contagion import EisenbergNoe, FireSales, Furfine, RogersVeraart, Rule
from finnet.information import Information
from finnet.network import OUTSIDE, Banks, Network
from finnet.reconstruct.plausible import Plausible
from finnet.tables.banks import MOST_BANKS
from finnet.tables.reading import Reading

MOST_LOSSES = 50_000_000  # scenarios × banks
MOST_NAMED = 500_000  # the same, for named scenarios, which each get a row for each bank
GROUPS = 16  # the independent parts of a sample, from which its error is found
SPREAD_BY_FAILURE = EisenbergNoe, Furfine, RogersVeraart  # a bank that stands passes nothing on
_FOR_A_NETWORK = (
    "Give network.banks, and keep its debts with exposures=Information.full(network). To rank its "
    "banks, finnet.contagion.triggers(network, rule) is enough."
)


@dataclass(frozen=True)
class RandomShocks:
    """Losses to be drawn by :func:`finnet.shocks.loss_rate`. A size of 0 leaves it to the study."""

    median: float = 0.005
    sigma: float = 1.0
    correlation: float = 0.3
    size: int = 0
    seed: int = 1


class Setting:
    """The inputs of a :class:`~finnet.stress.Study`, checked."""

    #: If it was read from files: what was read, what to check, and all five rules by their titles.
    readings: Sequence[Reading] = ()
    notices: Sequence[str] = ()
    rules: Mapping[str, Rule] = {}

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
        risk_weighted_assets: ArrayLike | None = None,
        effort: float = 1.0,
    ) -> None:
        check.require(banks, Banks, "banks", _FOR_A_NETWORK)
        self.banks, self.rule, self.fire_sales = banks, rule or EisenbergNoe(), fire_sales
        #: All but an outside node, largest first.
        self.real_banks = tuple(name for name in banks.largest(len(banks)) if name != OUTSIDE)
        self.is_real = np.array(banks.names) != OUTSIDE
        if len(banks) < 2 or len(self.real_banks) > MOST_BANKS:
            raise ValueError(f"a report needs 2 to {MOST_BANKS:,} banks, not {len(banks):,}")
        if targets is None:  # the three largest, but never all
            targets = self.real_banks[:-1][:3] or self.real_banks
        self.chosen = check.positions(targets, banks.names, "targets")
        self.targets = tuple(banks.names[k] for k in self.chosen)
        if exposures is not None and exposures.banks.names != banks.names:
            raise ValueError("exposures must be about the same banks, in the same order")
        self.exposures, self.limit = exposures, limit
        self.lenders = self.real_banks if lenders is None else lenders
        self.effort = check.number(effort, "effort", 0)
        #: Whether what costs the cube of the number of banks is cut short.
        self.is_large = len(banks) > 300
        self._set_scenarios(shocks, names)
        self._set_minimum(minimum)
        self.risk_weighted_assets = None
        if risk_weighted_assets is not None:
            field = "risk_weighted_assets"
            amounts = check.vector(risk_weighted_assets, field, banks.names)
            is_zero = (amounts == 0) & self.is_real
            check.refuse(is_zero, amounts, field, banks.names, "it must be positive")
            self.risk_weighted_assets = np.where(self.is_real, amounts, np.nan)

    def _set_scenarios(self, shocks: ArrayLike | RandomShocks, names: Iterable[str] | None) -> None:
        self.random: RandomShocks | None = None
        self.names: tuple[str, ...] = ()
        if isinstance(shocks, RandomShocks):
            # Each is cleared six times, and held in memory. 20,000 give a chance of 1% to a tenth.
            usual = int(np.clip(min(self.affords() / 6, 5e6 / len(self.banks)), 100, 20_000))
            self.size = check.count(shocks.size or usual, "scenarios")
            self.random = replace(shocks, size=self.size)
        else:
            self.shocks, is_single = check.scenarios(shocks, self.banks.names)
            self.size = len(self.shocks)
            given = check.labels(shocks) if names is None and not is_single else names
            self.names = check.choose_names(given, self.size) if given else ()
        #: Whether the scenarios are named cases, or else equally likely draws.
        self.is_named, self.is_sample = bool(self.names), not self.names
        most = MOST_LOSSES if self.is_sample else MOST_NAMED
        if self.size * len(self.banks) > most:
            kind = "scenarios" if self.is_sample else "named scenarios"
            raise ValueError(f"{kind} × banks may be at most {most:,}: use fewer scenarios")

    def _set_minimum(self, minimum: ArrayLike | None) -> None:
        banks = self.banks
        self.minimum = np.zeros(len(banks))
        if minimum is not None:
            self.minimum = check.vector(minimum, "minimum", banks.names)
        #: The minimum in words.
        self.minimum_is = "its minimum" if self.minimum.any() else "zero"
        #: Each bank's capital above its minimum, before any shock.
        self.margin = banks.equity - self.minimum
        self.starts_below = (self.margin < -banks.rounding) & self.is_real
        below, everyone = self.starts_below.sum(), len(self.real_banks)
        if 2 * below > everyone:
            check.warn(
                f"Most banks ({below:,} of {everyone:,}) are below the minimum before any shock. "
                "Check the minimum and the equity. For a share of risk-weighted assets, use "
                "--minimum-ratio.",
                depth=2,
            )

    @property
    def books(self) -> pd.DataFrame:
        """The balance sheets, with any minimum and any capital ratio."""
        books = self.banks.to_frame()
        if self.minimum.any():
            books["minimum_capital"], books["margin"] = self.minimum, self.margin
        if (weighted := self.risk_weighted_assets) is not None:
            books["risk_weighted_assets"] = weighted
            books["capital_ratio"] = self.banks.equity / weighted
        return books

    def affords(self, rule: Rule | None = None) -> int:
        """How many scenarios an analysis may clear: for a second or two, or more over 400 banks.

        It counts work and never time, and no limit on work can make a bound wrong.
        """
        size, few_pass_on = len(self.banks), isinstance(rule or self.rule, SPREAD_BY_FAILURE)
        steps_each = 15 * size + size**2 / 10 if few_pass_on else 4 * size**2
        return int(2e9 * max(1, size / 400) / steps_each)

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
            try:
                plausible = Plausible.with_limit(information, self.limit, self.lenders)
            except ValueError as error:
                advice = "Raise the limit, or spare such lenders from it (--limit-except)."
                raise ValueError(f"{error}. {advice}") from None
        return Bracket(plausible, self.rule, self.fire_sales, self.minimum)

    @cached_property
    def bracket(self) -> Bracket:
        """Over the networks that fit all that is known."""
        return self.bracket_given(self.exposures or Information(self.banks))

    @cached_property
    def is_known(self) -> bool:
        """Whether only one network fits, because no bank has debts left to place."""
        unplaced = self.bracket.plausible.owes
        return bool((unplaced <= AGREEMENT * self.banks.interbank_liabilities).all())

    @cached_property
    def estimate(self) -> Network:
        """The network that spreads the unknown debts most evenly."""
        return self.bracket.plausible.most_even()
