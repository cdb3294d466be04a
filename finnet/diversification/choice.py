"""How many assets a bank, or its regulator, would choose to hold."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._inputs import Floats, Indices
from finnet.diversification.mean_field import default_probability, portfolio_variance


@dataclass(frozen=True, eq=False)
class Economy:
    """A trend of known size and unknown sign, and a bank that must pick its portfolio first.

    Any field may be an array; they broadcast. The barriers, the start and the risk aversion are
    our defaults, as the slides give none. In the methods, `size` is the number of assets and
    `social_cost` the factor :math:`k` on a default in a downturn: 1 for a bank, and more for the
    regulator.

    Examples
    --------
    >>> economy = Economy(trend=0.005)
    >>> int(economy.best_size()), int(economy.best_size(social_cost=1.1))
    (21, 12)
    """

    trend: ArrayLike
    """The size of the drift."""
    downturn: ArrayLike = 0.4
    """The probability that the drift is negative."""
    variance: ArrayLike = 0.35
    correlation: ArrayLike = 0.1
    start: ArrayLike = 6.5
    lower: ArrayLike = 0.0
    upper: ArrayLike = 10.0
    risk_aversion: ArrayLike = 0.5
    gain: ArrayLike = 1.0
    """The profit of a bank that survives."""
    loss: ArrayLike = -1.0
    """The profit of a bank that defaults."""

    def __post_init__(self) -> None:
        ranges = {"trend": (0, np.inf), "downturn": (0, 1), "risk_aversion": (0, np.inf)}
        for name in (field.name for field in fields(self)):
            low, high = ranges.get(name, (-np.inf, np.inf))
            check.set_fields(self, **{name: check.within(getattr(self, name), name, low, high)})
        self.chances(1)

    def chances(self, size: ArrayLike) -> tuple[Floats, Floats]:
        """The default probability in a downturn, :math:`q`, and in an upturn, :math:`g`."""
        noise, trend = (
            portfolio_variance(size, self.variance, self.correlation),
            np.array(self.trend),
        )
        q, g = (
            default_probability(mu, noise, self.start, self.lower, self.upper)
            for mu in (-trend, trend)
        )
        return q, g

    def _outcomes(self, size: ArrayLike, social_cost: ArrayLike) -> list[tuple[Floats, Floats]]:
        """The probability and the profit of each way to end."""
        q, g = self.chances(size)
        p, gain, loss = np.array(self.downturn), np.array(self.gain), np.array(self.loss)
        bad, unlucky = p * q, (1 - p) * g
        k = check.within(social_cost, "social_cost", 1)
        return [(bad, k * loss), (unlucky, loss), (1 - bad - unlucky, gain)]

    def expected_profit(self, size: ArrayLike, social_cost: ArrayLike = 1.0) -> Floats:
        """The mean profit: equation (2) of the slides, or the regulator's."""
        terms = [chance * profit for chance, profit in self._outcomes(size, social_cost)]
        return sum(terms[1:], terms[0])

    def profit_variance(self, size: ArrayLike, social_cost: ArrayLike = 1.0) -> Floats:
        """Equation (3). As printed, the regulator's is taken around the *banks'* mean."""
        mean = self.expected_profit(size)
        terms = [chance * (x - mean) ** 2 for chance, x in self._outcomes(size, social_cost)]
        return sum(terms[1:], terms[0])

    def utility(self, size: ArrayLike, social_cost: ArrayLike = 1.0) -> Floats:
        """The mean profit, less half the risk aversion times its variance."""
        penalty = np.array(self.risk_aversion) / 2 * self.profit_variance(size, social_cost)
        return self.expected_profit(size, social_cost) - penalty

    def downturn_for(self, size: ArrayLike) -> Floats:
        r"""The chance of a downturn at which a bank's utility is flat in the size, at `size`.

        .. math:: p^* = 1 \big/ (1 - \partial q / \partial g)

        Utility depends on the size only through the default probability :math:`pq + (1-p)g`,
        so this is where that is flat. It is the condition in the slides' first corollary.

        >>> float(Economy(trend=0.005).downturn_for(21).round(3))
        0.4
        """
        size = check.within(size, "size", 1)
        (q, g), (next_q, next_g) = self.chances(size), self.chances(size * (1 + 1e-6))
        return 1 / (1 - (next_q - q) / (next_g - g))

    def best_size(self, social_cost: ArrayLike = 1.0, largest: int = 200) -> Indices:
        """The number of assets, from 1 to `largest`, with the most utility; the least of a tie."""
        sizes = np.arange(1, check.count(largest, "largest") + 1)
        grid = sizes.reshape(-1, *[1] * self.utility(1, social_cost).ndim)
        return sizes[self.utility(grid, social_cost).argmax(axis=0)]
