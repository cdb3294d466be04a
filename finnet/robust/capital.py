"""The least extra capital that keeps all targets solvent in most scenarios."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._inputs import Floats, Names, Selection
from finnet.estimate import Estimate
from finnet.information import Information
from finnet.robust._bounds import EXCESSES, Limits, ShockBounds
from finnet.robust.assumptions import warn_of_overshoot
from finnet.robust.cover import cover, failures_allowed


@dataclass(frozen=True, eq=False)
class RiskCapital:
    """Extra capital for the targets."""

    total: float
    by_bank: Floats
    """Each target's part, in the order of the targets."""
    gap: float
    """The share of `total` by which it may exceed the least possible; 0 when proven least."""
    names: Names
    low: float | None = None
    high: float | None = None
    """With ``interval=True``, a 95% interval for the total that an endless sample would give."""
    estimate: Estimate | None = None
    """With ``interval=True``, the total with its standard error."""

    def _repr_html_(self) -> str:
        table = pd.DataFrame({"capital": [*self.by_bank, self.total]}, [*self.names, "total"])
        if self.estimate:
            table.loc["95% from"], table.loc["to"] = self.low, self.high
        return table.to_html() + (f"<p>Proven gap: {self.gap:.2%}</p>" if self.gap else "")


def risk_capital(
    information: Information,
    targets: Selection,
    shocks: ArrayLike,
    level: float,
    bankruptcy_cost: float = 0.0,
    *,
    time_limit: float = 60.0,
    limits: Limits | None = None,
    interval: bool = False,
) -> RiskCapital:
    r"""The least capital with which no target fails, in a share `level` of the scenarios.

    .. math:: \min \sum_{i \in T} v_i \quad\text{with}\quad \bar\Phi_i(x) \le w_i + v_i
              \text{ for all } i \in T, \text{ in all but } N(1-\alpha) \text{ scenarios}

    Program (19) of Ahn, Chen and Kim (2023). A few targets are solved by sorting, more by
    a mixed-integer program. If that reaches `time_limit` seconds, the capital returned still
    suffices, and a warning and ``.gap`` say how much less might do.

    `interval` takes the scenarios for independent draws. The true capital fails in a binomial
    number of them, so the capitals that give up that law's 2.5% and 97.5% points enclose it,
    however heavy the tail. ``.high`` is infinite if the sample is too small for the level.

    Examples
    --------
    >>> from finnet.datasets import example1
    >>> shocks = [[3, 1, 1, 1, 1], [1, 2.5, 1, 1, 1], [1, 1, 1, 1, 1], [1, 1, 1, 1, 1]]
    >>> risk_capital(Information.full(example1()), [0, 1], shocks, level=0.75).by_bank
    array([0. , 0.5])
    """
    worst = ShockBounds(information, targets, bankruptcy_cost, limits)
    system, banks = worst.system, information.banks
    rows, _ = check.scenarios(shocks, banks.names)
    allowed = failures_allowed(len(rows), level)
    time_limit = check.limit(time_limit, "time_limit")

    def needs(loss: Floats) -> Floats:
        return np.where(loss > system.threshold, loss - banks.equity[system.targets], 0.0)

    low, high = worst.bounds(rows, EXCESSES)
    smallest, largest = needs(low), needs(high)
    capital, least = cover(largest, allowed, time_limit)
    beyond, cut = worst.cut_bounds(rows, EXCESSES)
    raised = (needs(cut) < largest[beyond]).any(axis=1)
    if raised.any():  # warn only if that costs capital
        high[beyond] = cut
        if cover(needs(high), allowed, time_limit)[0].sum() < least * (1 - 1e-9):
            warn_of_overshoot(int(raised.sum()))
    if (smallest < largest).any():
        least = cover(smallest, allowed, time_limit)[1]
    total = float(capital.sum())
    gap = 1 - least / total if least < total * (1 - 1e-9) else 0.0
    if gap:
        check.warn(f"the search for the least capital stopped early, with a gap of {gap:.3%}")
    names = tuple(banks.names[t] for t in system.targets)
    sampling = _sampling(smallest, largest, capital, level, time_limit) if interval else ()
    return RiskCapital(total, capital, gap, names, *sampling)


def _sampling(
    least: Floats, most: Floats, capital: Floats, level: float, time_limit: float
) -> tuple[float, float, Estimate]:
    """The interval and the estimate, from bounds on each scenario's needs."""
    from scipy.stats import binom

    size, targets = most.shape
    fewest, many = map(int, binom.interval(0.95, size, 1 - level))
    fewest -= targets  # each target's part is fitted to one scenario of the sample
    low = cover(least, many, time_limit)[1]
    high = float(cover(most, max(fewest, 0), time_limit)[0].sum())
    slope = size * (high - low) / max(many - max(fewest, 0), 1)  # in the share that is given up
    given_up = Estimate.mean((most > capital).any(axis=1))
    return low, high if fewest >= 0 else math.inf, given_up.through(float(capital.sum()), slope)
