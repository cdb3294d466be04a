"""What those who lent to the banks can lose: outside creditors, and one bank on another."""

import numpy as np
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._inputs import Floats
from finnet.information import Information
from finnet.network import Network
from finnet.probability import Probability
from finnet.robust._bounds import OUTSIDE, VALUES, Limits, ShockBounds
from finnet.robust.assumptions import gain_of
from finnet.robust.cover import failures_allowed
from finnet.robust.worst_case import upper_bounds


def creditor_loss(
    information: Information,
    shocks: ArrayLike,
    bankruptcy_cost: float = 0.0,
    *,
    limits: Limits | None = None,
) -> Floats:
    r"""The most that creditors outside the system can lose in each scenario, :math:`\bar\Phi_0`.

    Section 5 of Ahn, Chen and Kim (2023). The notes on :func:`total_shock` apply.

    Returns
    -------
    (scenarios,) array, or a number for a single scenario

    Examples
    --------
    >>> from finnet.datasets import example1
    >>> creditor_loss(Information.full(example1()), [[3, 1, 1, 1, 1]]).round(9)
    array([0.2])
    """
    worst = ShockBounds(information, OUTSIDE, bankruptcy_cost, limits)
    rows, single = check.scenarios(shocks, information.banks.names)
    losses = upper_bounds(*worst.checked_bounds(rows, VALUES))[:, 0]
    return losses[0] if single else losses


def value_at_risk(losses: ArrayLike, level: float) -> float:
    """The least loss that is exceeded in at most a share ``1 - level`` of the scenarios.

    >>> value_at_risk(range(1, 11), 0.8)
    8.0
    """
    if check.length(losses, "losses") == 0:
        raise ValueError("losses holds no scenario")
    ordered = np.sort(check.within(losses, "losses"))
    covered = len(ordered) - failures_allowed(len(ordered), level)
    return float(ordered[max(covered - 1, 0)])


def conditional_value_at_risk(losses: ArrayLike, level: float) -> float:
    r"""The mean of the worst share ``1 - level`` of the losses (Rockafellar and Uryasev, 2000).

    .. math:: \min_y\ y + \frac{1}{N(1-\alpha)} \sum_j (L_j - y)^+

    >>> round(conditional_value_at_risk(range(1, 11), 0.8), 9)
    9.5
    """
    tail = 1 - check.number(level, "level", 0, 1, "[)")
    threshold = value_at_risk(losses, level)
    beyond = np.maximum(np.asarray(losses, float) - threshold, 0)
    return threshold + float(beyond.mean()) / tail


def counterparty_default_probability(
    network: Network,
    lender: str | int,
    borrower: str | int,
    shocks: ArrayLike,
    bankruptcy_cost: float = 0.0,
    *,
    rolled_over: float = 0.0,
) -> Probability:
    """The worst-case chance that `borrower` fails, given that `lender` has not failed first.

    Section 4.2.1 of Ahn, Chen and Kim (2023). Only the lender's own books are used, so the
    worst case is formula (13), with each shortfall capped at its bank's debt. `rolled_over` is
    the share of its loan that the lender lets run on, which the borrower can use like equity.

    Examples
    --------
    >>> from finnet.datasets import example1
    >>> counterparty_default_probability(example1(), 0, 4, [[1, 4, 1, 1, 1], [3] * 5]).scenarios
    1
    """
    information = Information.of_banks(network, [lender])
    gain, banks = gain_of(information, bankruptcy_cost), network.banks
    pair = check.positions([lender, borrower], banks.names, "lender and borrower")
    rows, _ = check.scenarios(shocks, banks.names)
    lends, borrows = pair
    relief = check.number(rolled_over, "rolled_over", 0, 1) * network.liabilities[borrows, lends]
    shortfall = np.minimum(gain * np.maximum(rows - banks.equity, 0.0), banks.total_liabilities)
    shortfall[:, pair] = 0.0
    room = banks.equity + banks.rounding - rows
    standing = shortfall @ information.known[:, lends] <= room[:, lends]
    if not standing.any():
        raise ValueError(f"the lender {banks.names[lends]!r} fails in every scenario")
    fails = shortfall @ information.slack > room[:, borrows] + relief
    return Probability.from_events(fails[standing])
