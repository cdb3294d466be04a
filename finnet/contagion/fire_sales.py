"""Contagion through prices: banks that have lost equity sell bonds that others hold too."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._compile import compiled
from finnet._inputs import AGREEMENT, Floats, Names
from finnet.network import Banks


class Market(NamedTuple):
    """Fire sales and the balance sheets, in the form that compiled code takes."""

    holdings: Floats
    impact: Floats
    max_leverage: float
    equity: Floats
    other_assets: Floats


@dataclass(frozen=True, eq=False, init=False)
class FireSales:
    r"""Each bank sells just enough of its bonds to keep assets within `max_leverage` × equity.

    The price of asset :math:`m` then falls by the share :math:`\delta_m = k_m \sqrt{\text{amount
    sold}}`, which is a direct loss to all who hold it. Several prices can be consistent; the
    least fall is the one that results. Breuer, Summer and Urošević (2021).

    Parameters
    ----------
    holdings : (banks, assets) array_like
        Marketable assets, which are part of external assets. A data frame aligns by name.
    impact : (assets,) array_like
        :math:`k`, for amounts in the unit of the holdings.
    max_leverage : float
    """

    holdings: Floats
    impact: Floats
    max_leverage: float
    holders: Names | None

    def __init__(self, holdings: ArrayLike, impact: ArrayLike, max_leverage: float) -> None:
        amounts = check.within(holdings, "holdings", 0)
        if amounts.ndim != 2:
            raise ValueError(f"holdings must have shape (banks, assets), not {amounts.shape}")
        assets = check.labels(holdings, 1)
        slopes = check.vector(
            impact if assets else check.floats(impact, "impact"),
            "impact",
            assets or check.choose_names(None, amounts.shape[1]),
        )
        leverage = check.number(max_leverage, "max_leverage", 1)
        holders = check.labels(holdings)
        check.set_fields(
            self, holdings=amounts, impact=slopes, max_leverage=leverage, holders=holders
        )

    def market(self, banks: Banks) -> Market:
        """For these banks."""
        if len(self.holdings) != len(banks):
            raise ValueError(f"holdings has {len(self.holdings)} rows for {len(banks)} banks")
        held = check.aligned(self.holdings, self.holders, 0, banks.names, "holdings").copy()
        total, rule = held.sum(axis=1), "it cannot exceed the bank's external assets"
        too_much = total > np.maximum(banks.external_assets, 0) * (1 + AGREEMENT)
        check.refuse(too_much, total, "the sum of holdings", banks.names, rule)
        others = banks.total_assets - total
        return Market(held, self.impact.copy(), self.max_leverage, banks.equity.copy(), others)


def no_market(size: int) -> Market:
    """A market with no assets."""
    return Market(np.zeros((size, 0)), np.zeros(0), 1.0, np.zeros(size), np.zeros(size))


@compiled
def falls(market: Market, shock: Floats, through: Floats, discounts: Floats, new: Floats) -> None:
    """The discounts that follow from what banks must sell at the present ones."""
    holdings, impact, max_leverage, equity, other_assets = market
    new.fill(0.0)
    for j in range(len(holdings)):
        bonds, written_off = 0.0, 0.0
        for m in range(len(impact)):
            bonds += holdings[j, m] * (1 - discounts[m])
            written_off += holdings[j, m] * discounts[m]
        loss = shock[j] + through[j]
        may_keep = max_leverage * (equity[j] - loss - written_off) - (other_assets[j] - loss)
        if may_keep < bonds:
            share = 1 - may_keep / bonds if may_keep > 0 else 1.0
            for m in range(len(impact)):
                new[m] += share * holdings[j, m]
    for m in range(len(impact)):
        new[m] = min(impact[m] * np.sqrt(new[m]), 1.0)


@compiled
def mark_down(holdings: Floats, discounts: Floats, shock: Floats, direct: Floats) -> None:
    """Each bank's direct loss, with its bonds at these discounts."""
    for j in range(len(holdings)):
        direct[j] = shock[j]
        for m in range(len(discounts)):
            direct[j] += holdings[j, m] * discounts[m]
