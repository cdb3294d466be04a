"""Where the model of Ahn, Chen and Kim ends: parts (c) and (d) of their Assumption 1."""

import math

import numpy as np

from finnet import _inputs as check
from finnet._inputs import Floats
from finnet.information import Information
from finnet.network import Banks

WRAP_IT = "Wrap a network in Information.full, or totals in Information.aggregate."


def gain_of(information: Information, bankruptcy_cost: float) -> float:
    """One plus the bankruptcy cost, after checking (c) of Assumption 1."""
    check.require(information, Information, "information", WRAP_IT)
    cost = check.number(bankruptcy_cost, "bankruptcy_cost", 0)
    if refusal := cost_refusal(information.banks, cost):
        raise ValueError(
            f"{refusal} To go on, lower the cost, or leave out those banks. finnet.bracket bounds "
            "all networks at any cost, and finnet.clear takes any cost in one network."
        )
    return 1 + cost


def cost_refusal(banks: Banks, cost: float) -> str:
    """Why the paper's bound does not exist at this bankruptcy cost; nothing if it does."""
    shares = banks.connectivity
    too_high = (1 + cost) * shares >= 1 - 1e-12
    if not too_high.any():
        return ""
    most_connected = np.argsort(-shares, kind="stable")[: too_high.sum()]
    worst, *others = (banks.names[k] for k in most_connected)
    share = shares.max()
    remedy = "no cost satisfies it"
    if share < 1 - 1e-12:
        largest = math.floor(1000 * ((1 - 2e-12) / share - 1)) / 1000
        remedy = f"it must be below {1 / share - 1:.6g}, and {largest:g} is allowed"
    also = f" This cost is also too high for {check.listing(others)}." if others else ""
    return (
        f"bankruptcy_cost {cost:g} breaks (c) of Assumption 1: {worst!r} owes {share:.6g} of its "
        f"debt to other banks (its connectivity), so {remedy}.{also}"
    )


def within_debts(banks: Banks, shocks: Floats, gain: float) -> Floats:
    """The shocks, each cut off where its bank already pays nothing. Clearing gives the same."""
    return np.minimum(shocks, banks.equity + banks.total_liabilities / gain + 2 * banks.rounding)


def warn_of_overshoot(scenarios: int) -> None:
    """Say in how many scenarios the paper's bound is raised by losses that cannot be passed on."""
    if scenarios:
        check.warn(
            f"outside the paper's model in {scenarios:,} of the scenarios: a shock breaks (d) of "
            "Assumption 1, and the bound lets that bank pass on more than it owes. The result is "
            "still an upper bound, but too high",
            depth=3,
        )
