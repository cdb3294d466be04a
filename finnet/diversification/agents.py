"""Many banks, each with its own assets and claims, simulated until each fails or is safe."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from finnet import _inputs as check
from finnet._compile import compiled
from finnet._inputs import Floats, Mask, Seed
from finnet._threads import in_slices
from finnet.diversification.mean_field import leverage, portfolio_variance
from finnet.probability import Z95, Probability

#: Each shrinks the change fourfold, so only a market on the brink needs many.
LEVERAGE_ROUNDS = 10_000
_RUNNING, _FAILED, _SAFE = 0, 1, 2
_STREAMS = 16  # a fixed number of random streams, so that results do not depend on the cores


@dataclass(frozen=True, eq=False)
class Market:
    r"""Banks whose leverage depends on asset prices and on each other's leverage.

    .. math:: \phi_i = \bar l_i \Big/ \Big(\sum_k Z_{ik} y_k
              + \sum_j \frac{W_{ij}\, \bar l_j}{1 + r_f + \beta \phi_j}\Big)

    A bank fails when its leverage reaches 1, and is safe for good when it falls to its
    `safe_leverage`. From then on its debt is valued at that leverage: as in the slides, distress
    spreads through prices, and there is no cascade of defaults.
    """

    holdings: Floats
    """The units of each external asset that a bank holds, :math:`Z`, as (banks, assets)."""
    claims: Floats
    """The share of the column's debt that the row holds, :math:`W`, as (banks, banks)."""
    debt: Floats
    """The face value of each bank's debt."""
    price: float
    """Of every asset, at the start."""
    safe_leverage: float
    variance: float = 0.35
    correlation: float = 0.1
    risk_free: float = 0.03
    premium: float = 0.5

    def __post_init__(self) -> None:
        names = check.choose_names(None, check.length(self.debt, "debt"))
        holdings = check.within(self.holdings, "holdings", 0)
        debt = check.vector(self.debt, "debt", names)
        if holdings.ndim != 2 or len(holdings) != len(names) or not holdings.any():
            raise ValueError(
                f"holdings must have shape ({len(names)}, assets), and not be all zero"
            )
        leverage(1, debt, self.risk_free, self.premium)
        portfolio_variance(holdings.shape[1], self.variance, self.correlation)
        check.number(self.price, "price")
        check.number(self.safe_leverage, "safe_leverage", 0, 1, "()")
        check.set_fields(
            self, holdings=holdings, debt=debt, claims=check.debts(self.claims, "claims", names)
        )


def random_market(
    banks: int,
    assets: int,
    held: int,
    borrowers: int,
    seed: Seed,
    *,
    inequality: float = 0.0,
    debt: float = 10.0,
    **terms: float,
) -> Market:
    """Each bank holds `held` of the assets and lends to `borrowers` banks, in equal parts.

    Each has lent as much as it owes, as in the mean field. The banks' external holdings run
    evenly from ``1 - inequality`` to ``1 + inequality`` units. `terms` go to :class:`Market`.
    """
    rng = check.generator(seed)
    banks, assets = check.count(banks, "banks", 2), check.count(assets, "assets")
    held = check.count(check.number(held, "held", 1, assets), "held")
    borrowers = check.count(check.number(borrowers, "borrowers", 1, banks - 1), "borrowers")
    sizes = 1 + check.number(inequality, "inequality", 0, 1) * np.linspace(-1, 1, banks)
    holdings = rng.permuted(np.tile(np.arange(assets) < held, (banks, 1)), axis=1) / held
    seat = rng.permutation(banks)  # each lends to the next few around a table
    claims = ((seat - seat[:, np.newaxis] - 1) % banks < borrowers) / borrowers
    return Market(sizes[:, np.newaxis] * holdings, claims, np.full(banks, debt), **terms)


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """How each bank ended on each path."""

    defaults: Mask
    """(paths, banks)."""
    times: Floats
    """When it failed or became safe; NaN if neither happened within the horizon."""

    def default_probability(self, bank: int | None = None) -> Probability:
        """One bank's chance of default, or by default the mean over the banks."""
        defaults, open_ = self._of(self.defaults, bank), np.isnan(self._of(self.times, bank))
        undecided = int(open_.any(axis=1).sum())
        shares = defaults.mean(axis=1)
        if np.isin(shares, (0, 1)).all():
            return Probability.from_events(shares == 1, undecided)
        value, error = float(shares.mean()), Z95 * float(shares.std(ddof=1)) / len(shares) ** 0.5
        low, high = max(0.0, value - error), min(1.0, value + error + float(open_.mean()))
        return Probability(value, low, high, len(shares), undecided, weights=shares)

    def time_to_default(self, bank: int | None = None) -> tuple[float, float, float]:
        """The mean time of a default, given that one happens, and the ends of its 95% interval."""
        defaults = self._of(self.defaults, bank)
        counts = defaults.sum(axis=1)
        totals = np.where(defaults, self._of(self.times, bank), 0).sum(axis=1)
        if np.count_nonzero(counts) < 2:
            raise ValueError("fewer than two paths have a default: simulate more paths")
        mean = float(totals.sum() / counts.sum())
        error = Z95 * float(np.linalg.norm(totals - mean * counts) / counts.sum())
        return mean, mean - error, mean + error

    def _of(self, values: NDArray, bank: int | None) -> NDArray:
        names = check.choose_names(None, values.shape[1])
        return values if bank is None else values[:, check.positions(bank, names, "bank")]

    def __repr__(self) -> str:
        return f"Simulation({self.defaults.shape[1]} banks, {self.default_probability()})"


def simulate(
    market: Market,
    drift: ArrayLike,
    paths: int,
    seed: Seed,
    *,
    step: float | None = None,
    horizon: float | None = None,
) -> Simulation:
    """Simulate correlated Brownian prices, and solve for all leverages at each step.

    A crossing between two steps is caught with the Brownian bridge.

    Parameters
    ----------
    drift : float or (assets,) array_like
    step : float, optional
        By default a portfolio moves about a fifteenth of the mean field's corridor in a step.
    horizon : float, optional
        By default 100,000 steps. A bank that is still open then is undecided, with a warning.

    Examples
    --------
    >>> market = random_market(4, 5, held=5, borrowers=3, seed=0, price=10, safe_leverage=0.47)
    >>> simulate(market, drift=-1.0, paths=100, seed=0).default_probability().value
    1.0
    """
    check.require(market, Market, "market")
    z, rho, debt = market.holdings, market.correlation, market.debt.copy()
    units, paths = z.sum(axis=1), check.count(paths, "paths", 2)
    trend = z @ np.broadcast_to(check.within(drift, "drift"), z.shape[1])
    covariance = market.variance * ((1 - rho) * z @ z.T + rho * np.outer(units, units))
    values, vectors = np.linalg.eigh(covariance)
    loadings = (vectors * np.sqrt(np.abs(values)))[:, values > 1e-12 * values.max()]
    if step is None:
        # The Brownian bridge catches crossings between steps, so finer ones would change little.
        move = debt.min() * (1 / market.safe_leverage - 1) / 18
        step = move**2 / max(covariance.max(), np.abs(trend).max() * move, 1e-300)
    step = check.number(step, "step", 0, ends="(]")
    steps = 100_000  # at the default step, a path takes hundreds
    if horizon is not None:
        steps = int(np.ceil(check.number(horizon, "horizon", 0) / step))

    states, times = np.zeros((paths, len(debt)), np.int8), np.full((paths, len(debt)), np.nan)
    model = _Model(
        lent=market.claims * debt,
        debt=debt,
        rate=1.0 + market.risk_free,
        premium=float(market.premium),
        safe_leverage=float(market.safe_leverage),
    )
    motion = units * market.price, trend * step, np.ascontiguousarray(loadings) * step**0.5
    streams = check.generator(seed).spawn(_STREAMS)

    def run(part: slice) -> None:
        for k in range(_STREAMS)[part]:
            rows = slice(paths * k // _STREAMS, paths * (k + 1) // _STREAMS)
            _run(model, *motion, steps, streams[k], states[rows], times[rows])

    in_slices(run, _STREAMS, smallest=1)
    if still_open := int((states == _RUNNING).any(axis=1).sum()):
        check.warn(f"on {still_open} paths a bank is undecided at the horizon")
    return Simulation(states == _FAILED, times * step)


class _Model(NamedTuple):
    """What the compiled loops need to know of a market."""

    lent: Floats
    """The face value that the row has lent to the column."""
    debt: Floats
    rate: float
    """One plus the risk-free rate."""
    premium: float
    safe_leverage: float


@compiled
def _value(model: _Model, external: Floats, state: NDArray, phi: Floats, assets: Floats) -> None:
    """Solve for the running banks' leverage and assets, starting from the last step's."""
    lent, debt, rate, premium, safe = model
    price = 1 / (rate + premium * phi)
    for _ in range(LEVERAGE_ROUNDS):
        change = 0.0
        for i in range(len(debt)):
            if state[i] == _RUNNING:
                total = external[i]
                for j in range(len(debt)):
                    total += lent[i, j] * price[j]
                new = max(safe, debt[i] / max(total, debt[i]))
                change = max(change, abs(new - phi[i]))
                assets[i], phi[i], price[i] = total, new, 1 / (rate + premium * new)
        if change < 1e-7:
            return
    raise ArithmeticError("the banks' leverages did not settle")


@compiled
def _step_variance(model: _Model, shocks: Floats, state: NDArray, phi: Floats, bank: int) -> float:
    """The variance of one bank's assets over a step, with the feedback through its claims."""
    lent, debt, rate, premium, _ = model
    response = (state == _RUNNING) * premium * (phi / (rate + premium * phi)) ** 2 / debt
    weights = np.zeros(len(debt))  # how the bank's assets move with each bank's portfolio
    for _ in range(LEVERAGE_ROUNDS):
        change = 0.0
        for j in range(len(debt)):
            total = 0.0
            for i in range(len(debt)):
                total += weights[i] * lent[i, j]
            total = total * response[j] + (j == bank)
            change, weights[j] = max(change, total - weights[j]), total
        if change < 1e-4:
            return float(((weights @ shocks) ** 2).sum())
    raise ArithmeticError("the feedback through the banks' claims did not settle")


@compiled
def _run(
    model: _Model,
    start: Floats,
    trend: Floats,
    shocks: Floats,
    steps: int,
    rng: np.random.Generator,
    states: NDArray,
    times: Floats,
) -> None:
    """Fill in how each bank ends on each path, and after how many steps.

    A bank that is at distances d and e from a barrier before and after a step has touched it in
    between with the chance exp(-2 d e / variance).
    """
    lent, debt, rate, premium, safe = model
    size = len(debt)
    assets, before, moving = np.empty(size), np.empty(size), np.empty(size, np.int8)
    feedback = (lent / debt).sum(axis=1).max() * premium / (rate + premium) ** 2
    # Most steps are too far from a barrier for any variance, which spares us the exact one.
    most_variance = (shocks**2).sum(axis=1).max() / max(1 - feedback, 1e-3) ** 2
    for path in range(len(states)):
        state, external, phi = states[path], start.copy(), np.full(size, safe)
        for step in range(steps + 1):
            _value(model, external, state, phi, assets)
            luck = rng.standard_exponential() / 2  # one draw, so that twins exit together
            for i in range(size):
                moving[i] = state[i]
            for i in range(size):
                for end in (_FAILED, _SAFE):
                    if state[i] != _RUNNING:
                        break
                    sign, barrier = (1, debt[i]) if end == _FAILED else (-1, debt[i] / safe)
                    room = sign * (assets[i] - barrier)
                    product = room * sign * (before[i] - barrier) if step else np.inf
                    if room <= 0 or (
                        product < luck * most_variance
                        and product < luck * _step_variance(model, shocks, moving, phi, i)
                    ):
                        state[i], times[path, i] = end, max(0.0, step - 0.5)
                before[i] = assets[i]
            if state.min() != _RUNNING:
                break
            for i in range(size):
                phi[i] = 1.0 if state[i] == _FAILED else safe if state[i] == _SAFE else phi[i]
                external[i] += trend[i]
            for k in range(shocks.shape[1]):
                noise = rng.standard_normal()
                for i in range(size):
                    external[i] += shocks[i, k] * noise
