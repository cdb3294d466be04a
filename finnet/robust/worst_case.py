"""The worst that the unknown debts can do to a set of target banks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._inputs import Floats, Selection
from finnet.information import Information
from finnet.network import Network
from finnet.probability import Probability
from finnet.robust._bounds import DECISIONS, VALUES, Limits, ShockBounds

_BLOCK = 1 << 21  # scenarios × targets held at once


@dataclass(frozen=True, eq=False)
class RiskiestNetwork:
    """The riskiest network that was found. The true maximum lies from `probability` to `bound`."""

    network: Network
    probability: Probability
    """How often a target fails when that network is cleared."""
    bound: float
    """No single network in the set fails a target in a larger share of these scenarios."""

    @property
    def gap(self) -> float:
        """The bound less the probability; 0 when the network is proven to be the riskiest."""
        return self.bound - self.probability.value

    def _repr_html_(self) -> str:
        found, proof = self.probability, "It is proven that no network in the set is riskier."
        if self.gap:
            proof = f"No network in the set passes {self.bound:.4g}: a gap of {self.gap:.2g}."
        return (
            f"<p>In this network of {len(self.network)} banks, a target fails in a share "
            f"<strong>{found.value:.4g}</strong> of the {found.scenarios:,} scenarios "
            f"(95% interval {found.low:.4g} to {found.high:.4g}). {proof}</p>"
        )


def total_shock(
    information: Information,
    targets: Selection,
    shocks: ArrayLike,
    bankruptcy_cost: float = 0.0,
    *,
    limits: Limits | None = None,
) -> Floats:
    r"""The largest loss, direct and through other banks, that each target can suffer.

    .. math:: \bar\Phi_i(x) = x_i + \max_{A,\,\zeta} \sum_{j \notin T} \zeta_j (x_j - w_j)

    This is Theorem 1 of Ahn, Chen and Kim (2023). The other targets are taken to pay in full,
    so it decides whether *some* target fails, not each target's own fate. When every debt is
    known, no bank passes on more than it owes, as in :func:`finnet.clear`. Otherwise this is the
    paper's bound, which has no such cap. It warns if one bank's own shock is so large that the
    cap would lower the result.

    Returns
    -------
    (scenarios, targets) array, or (targets,) for a single scenario
        Exact. If `limits` are hit, a warning gives the gap and the entry is an upper bound.

    Examples
    --------
    >>> from finnet.datasets import example1
    >>> totals = Information.aggregate(example1())
    >>> total_shock(totals, ["Bank 5"], [3, 1, 1, 1, 1.2], bankruptcy_cost=0.1)
    array([2.08])
    """
    worst = ShockBounds(information, targets, bankruptcy_cost, limits)
    rows, single = check.scenarios(shocks, information.banks.names)
    values = upper_bounds(*worst.checked_bounds(rows, VALUES))
    return values[0] if single else values


def upper_bounds(low: Floats, high: Floats) -> Floats:
    """The upper bounds, with a warning if any is not exact."""
    if (high > low).any():
        check.warn(
            f"{(high > low).sum()} values were not settled within the limits; upper bounds are "
            f"returned, with a gap of at most {(high - low).max():.6g}",
            depth=2,
        )
    return high


def default_probability(
    information: Information,
    targets: Selection,
    shocks: ArrayLike,
    bankruptcy_cost: float = 0.0,
    *,
    limits: Limits | None = None,
) -> Probability:
    r"""The share of scenarios in which some network in the set makes some target fail.

    .. math:: P\left(\max_{i \in T}\ \bar\Phi_i(X) - w_i > 0\right)

    Equation (4) of Ahn, Chen and Kim (2023), with a 95% interval. Under full information it is
    the true probability. A scenario left undecided by `limits` widens the interval and warns.

    Examples
    --------
    >>> from finnet.datasets import example1
    >>> shocks = [[3, 1, 1, 1, 1.2], [1, 1, 1, 1, 1]]
    >>> default_probability(Information.aggregate(example1()), [4], shocks, 0.1).value
    0.5
    """
    worst = ShockBounds(information, targets, bankruptcy_cost, limits)
    rows, _ = check.scenarios(shocks, information.banks.names)
    sure, possible = np.zeros((2, len(rows)), dtype=bool)
    step = _BLOCK // len(worst.system.targets)
    for start in range(0, len(rows), step):
        part = slice(start, start + step)
        low, high = worst.checked_bounds(rows[part], DECISIONS)
        for t, threshold in enumerate(worst.system.threshold):
            sure[part] |= low[:, t] > threshold
            possible[part] |= high[:, t] > threshold
    undecided = int((possible & ~sure).sum())
    if undecided:
        check.warn(
            f"{undecided} scenarios are undecided within the limits; the interval covers both "
            "outcomes for each"
        )
    return Probability.from_events(sure, undecided)


def worst_network(
    information: Information,
    targets: Selection,
    shock: ArrayLike,
    bankruptcy_cost: float = 0.0,
    *,
    limits: Limits | None = None,
) -> Network:
    """A network in the set that attains the worst case in one scenario.

    It is the worst for the target whose total shock most exceeds its equity, or comes closest.
    Unknown debts that cannot matter are spread evenly over their open links. Each bank keeps its
    equity and its debts; its external assets make up for what it now has lent.

    So this network ignores what each bank has lent, and often could not exist. For one that
    meets both totals, see :func:`finnet.bracket.witness`.

    Examples
    --------
    >>> from finnet.datasets import example1
    >>> worst = worst_network(Information.aggregate(example1()), [4], [3, 1, 1, 1, 1])
    >>> worst.relative_liabilities[0]
    array([0. , 0. , 0. , 0. , 0.8])
    """
    no_solver = Limits((limits or Limits()).nodes, seconds=0)  # only the search gives a network
    worst = ShockBounds(information, targets, bankruptcy_cost, no_solver)
    system, banks = worst.system, information.banks
    x = check.one_scenario(shock, banks.names)
    low, high = worst.checked_bounds(x[np.newaxis], VALUES)
    t = int((low[0] - banks.equity[system.targets]).argmax())
    gap = (high[0] - system.threshold).max() - (low[0] - system.threshold).max()
    if gap > 0:
        check.warn(
            f"the search stopped early: the worst case may exceed this network's by {gap:.6g}"
        )
    weights, target = information.open_links.astype(float), system.targets[t]
    for bank, choice in zip(system.others, worst.routing(x, t), strict=True):
        if weights[bank, target]:
            weights[bank] = np.arange(len(banks)) == target
        elif choice >= 0:
            weights[bank] = np.arange(len(banks)) == system.others[choice]
    return information.network(weights)
