"""Who pays what after a shock: Eisenberg-Noe clearing with bankruptcy costs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from finnet import _inputs as check
from finnet._compile import compiled
from finnet._inputs import Floats, Mask, Names, Shocks
from finnet._threads import in_slices
from finnet.network import Network, ShownAsTable, by_bank

_PRECISION = 1e-14  # a shortfall that grows by less than this share has settled
_PATIENCE = 30  # rounds without a new default, before the rounds are summed in closed form


@dataclass(frozen=True, eq=False)
class Clearing(ShownAsTable):
    """The outcome of clearing. Arrays have the shape of the shocks."""

    payments: Floats
    """What each bank pays to all its creditors."""
    defaults: Mask
    """Whether it pays less than it owes."""
    names: Names

    def to_frame(self) -> pd.DataFrame:
        """A row for each bank. Several scenarios give their means."""
        return by_bank({"payment": self.payments, "defaults": self.defaults}, self.names)


def clear(network: Network, shocks: Shocks, bankruptcy_cost: float = 0.0) -> Clearing:
    r"""The greatest clearing vector for each scenario.

    A bank's shortfall :math:`s = \bar p - p` is the least solution of

    .. math:: s = \min\{\bar p,\ (1+\eta)(x - w + A^\top s)^+\},

    which is equation (2) of Ahn, Chen and Kim (2023). Assumption 1 need not hold.

    Parameters
    ----------
    network : Network
    shocks : dict, or (banks,) or (scenarios, banks) array_like
        Losses :math:`x` on external assets. A bank that a dict leaves out has none.
    bankruptcy_cost : float
        :math:`\eta`, the further loss for each unit that a failed bank lacks.

    Examples
    --------
    >>> network = Network([[0, 4], [0, 0]], [10, 6], [4, 9])
    >>> clear(network, [6, 0]).payments
    array([4., 8.])
    """
    check.require(network, Network, "network", "See Network.from_edges and Network.from_graph.")
    gain = 1 + check.number(bankruptcy_cost, "bankruptcy_cost", 0)
    rows, single = check.scenarios(shocks, network.names)
    banks, relative = network.banks, network.relative_liabilities
    system = relative, banks.equity.copy(), network.total_liabilities, banks.rounding
    payments, defaults = np.empty(rows.shape), np.empty(rows.shape, dtype=bool)
    in_slices(
        lambda part: _clear(*system, gain, rows[part], payments[part], defaults[part]), len(rows)
    )
    if single:
        return Clearing(payments[0], defaults[0], network.names)
    return Clearing(payments, defaults, network.names)


@compiled
def _clear(
    relative: Floats,
    equity: Floats,
    owed: Floats,
    rounding: Floats,
    gain: float,
    shocks: Floats,
    payments: Floats,
    defaults: Mask,
) -> None:
    size = len(equity)
    deficit, shortfall = np.empty(size), np.empty(size)
    for row in range(len(shocks)):
        anyone = False
        for j in range(size):
            deficit[j] = shocks[row, j] - equity[j]
            shortfall[j] = 0.0
            anyone |= deficit[j] > 0
        if anyone:
            settle(relative, owed, rounding, gain, deficit, shortfall)
        for j in range(size):
            payments[row, j] = owed[j] - shortfall[j]
            defaults[row, j] = shortfall[j] > 0


@compiled
def settle(
    relative: Floats, cap: Floats, rounding: Floats, gain: float, deficit: Floats, shortfall: Floats
) -> None:
    """Pass losses on until nothing moves, in place.

    `deficit` enters as each bank's loss less its equity, and leaves with the losses on its
    interbank claims added. `shortfall` is overwritten with the least fixed point.
    """
    size = len(deficit)
    for j in range(size):
        shortfall[j] = 0.0
    quiet, moved = 0, True
    while moved:
        moved = False
        for j in range(size):
            if deficit[j] > rounding[j]:
                new = min(gain * deficit[j], cap[j])
                step = new - shortfall[j]
                if step > _PRECISION * new:
                    if shortfall[j] == 0:
                        quiet = 0
                    shortfall[j], moved = new, True
                    for k in range(size):
                        deficit[k] += step * relative[j, k]
        quiet += 1
        if quiet == _PATIENCE:
            _leap(relative, cap, gain, deficit, shortfall)
            quiet = 0


@compiled
def _leap(relative: Floats, cap: Floats, gain: float, deficit: Floats, shortfall: Floats) -> None:
    """Solve the linear system on the default set, where debt circulates and rounds are slow.

    Squaring the matrix sums 2, 4, 8, ... rounds at once. Unlike a factorisation, this also works
    when the system is singular or explosive: it stops before a bank's payment would pass zero.
    """
    paying = np.flatnonzero((shortfall > 0) & (shortfall < cap))
    size = len(paying)
    if size == 0:
        return
    power, step, room = np.empty((size, size)), np.zeros(size), np.empty(size)
    for a, j in enumerate(paying):
        room[a] = cap[j] - shortfall[j]
        due = gain * deficit[j] - shortfall[j]
        if due > _PRECISION * shortfall[j]:
            step[a] = min(due, room[a])
        for b, k in enumerate(paying):
            power[a, b] = gain * relative[k, j]
    for _ in range(60):
        more = power @ step
        if (step + more > room).any():
            break
        step += more
        if more.max() <= 1e-17 * step.max() or power.max() > 1e100:
            break
        power = power @ power
    for a, j in enumerate(paying):
        shortfall[j] += step[a]
        for creditor in range(len(deficit)):
            deficit[creditor] += step[a] * relative[j, creditor]
