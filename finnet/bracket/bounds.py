"""Bounds on each bank's loss that hold in every plausible network."""

import copy
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._compile import compiled
from finnet._inputs import Floats, Names, Shocks, read_only
from finnet.bracket import competition
from finnet.contagion import EisenbergNoe, FireSales, Rule
from finnet.contagion.loop import EXACT, LEAST, MOST, Channel, spans_of, through_network
from finnet.contagion.model import Model
from finnet.network import Banks, ShownAsTable, by_bank
from finnet.reconstruct.plausible import Plausible


@dataclass(frozen=True, eq=False)
class Losses(ShownAsTable):
    """Each bank's loss through other banks, fire sales included, in the shape of the shocks."""

    least: Floats
    most: Floats
    names: Names

    def to_frame(self) -> pd.DataFrame:
        """A row for each bank. Several scenarios give their means."""
        return by_bank({"least": self.least, "most": self.most}, self.names)


def losses(
    plausible: Plausible,
    shocks: Shocks,
    rule: Rule,
    fire_sales: FireSales | None = None,
    *,
    minimum: ArrayLike | None = None,
    tighten: bool = False,
) -> Losses:
    """The least and the most that each bank loses through other banks, in any plausible network.

    For the most, each lender holds the worst debtors that it could; for the least, the best. Both
    hold for all banks at once, but no one network need reach them: see :func:`witness`. With
    `tighten`, the most also counts that lenders compete for the same debt, which takes longer.
    The other arguments are those of :func:`finnet.contagion.spread`. Both bounds are rounded
    outward, in about the fourteenth digit of the balance sheet.

    Examples
    --------
    >>> from finnet import Banks, Information
    >>> from finnet.contagion import Furfine
    >>> plausible = Plausible(Information(Banks([50, 50, 50], [5, 5, 5], [10, 6, 6])))
    >>> bracket = losses(plausible, [9, 0, 0], Furfine(recovery=0.5))
    >>> bracket.least.round(9), bracket.most.round(9)
    (array([0., 2., 2.]), array([0., 3., 3.]))
    """
    bracket = Bracket(plausible, rule, fire_sales, minimum)
    rows, single = check.scenarios(shocks, plausible.banks.names)
    least, most = bracket.least(rows), bracket.most(rows, tighten=tighten)
    return Losses(least[0] if single else least, most[0] if single else most, plausible.banks.names)


def total_loss(
    plausible: Plausible,
    shocks: Shocks,
    rule: Rule,
    fire_sales: FireSales | None = None,
    *,
    minimum: ArrayLike | None = None,
) -> Floats:
    """The least and the most that all banks together lose through each other, on the last axis.

    This is narrower than the sums of :func:`losses`, because each lost debt counts only once.

    Examples
    --------
    >>> from finnet import Banks, Information
    >>> from finnet.contagion import Furfine
    >>> plausible = Plausible(Information(Banks([50, 50, 50], [5, 5, 5], [10, 6, 6])))
    >>> total_loss(plausible, [9, 0, 0], Furfine(recovery=0.5)).round(9)
    array([5., 5.])
    """
    bracket = Bracket(plausible, rule, fire_sales, minimum)
    rows, single = check.scenarios(shocks, plausible.banks.names)
    totals = bracket.both_sides(rows)[1].T
    return totals[0] if single else totals


class Bracket:
    """A plausible set together with a model of contagion. Shocks are (scenarios, banks)."""

    def __init__(
        self,
        plausible: Plausible,
        rule: Rule,
        fire_sales: FireSales | None = None,
        minimum: ArrayLike | None = None,
    ) -> None:
        check.require(plausible, Plausible, "plausible", "Wrap your Information in Plausible.")
        self.plausible, self.model = plausible, Model(plausible.banks, rule, fire_sales, minimum)
        floor, room, lent = plausible.floor, plausible.room, plausible.lent
        spans, empty = spans_of(floor), np.maximum(room.sum(axis=0) - lent, 0.0)
        # A lender's loss is blurred by the rounding of its own books, and of any debtor's. That
        # stays well below what it takes to fail, so a bank with exactly nothing left still stands.
        banks = plausible.banks
        slack = banks.rounding / 16 + 1e-15 * banks.interbank_liabilities.max()
        # The set lets totals miss by rounding. A loan that then finds no room counts as lost.
        placed = floor.sum(axis=0) + np.minimum(lent, room.sum(axis=0))
        unplaced = np.maximum(banks.interbank_assets - placed, 0.0)
        self.above = Channel(MOST, floor, spans, room, lent.copy(), slack + unplaced)
        # The least is what is left over from the totals of all banks, so it carries all their dust.
        self.below = Channel(LEAST, floor, spans, room, empty, slack + plausible.dust)

    def with_capital(self, extra: Floats) -> "Bracket":
        """The same, after each bank has raised this much equity and holds it as external assets."""
        other, model, banks = copy.copy(self), self.model, self.model.banks
        interbank = banks.interbank_assets, banks.interbank_liabilities
        richer = Banks(banks.total_assets + extra, banks.equity + extra, *interbank, banks.names)
        other.model = Model(richer, model.rule, model.fire_sales, model.minimum)
        return other

    def of_network(self, debts: Floats) -> "Bracket":
        """The same model in one known network, where the least and the most agree."""
        other = copy.copy(self)
        other.above = other.below = through_network(debts)
        return other

    def least(self, shocks: Floats) -> Floats:
        """A lower bound on each bank's loss through others."""
        return self.model.settle(self.below, shocks)[0]

    def most(self, shocks: Floats, *, tighten: bool = False, held: Floats | None = None) -> Floats:
        """An upper bound. Banks react only to interbank losses up to `held`, if that is given."""
        if self.above.side == EXACT:
            return self.model.settle(self.above, shocks, held)[0]
        on_loans, on_bonds = self._most_within(shocks, self._ceiling(shocks), held)
        if tighten:
            # The two kinds of loss are bounded apart: lenders compete for loans only.
            at_least = self.model.without_sales().settle(self.below, shocks, held)[0]
            for _ in range(3):  # later rounds gain almost nothing
                proven = competition.tightened(
                    self.plausible, self.model, shocks + on_bonds, at_least, on_loans, held
                )
                on_loans, again_on_bonds = self._most_within(shocks, proven, held)
                on_bonds = np.minimum(on_bonds, again_on_bonds)
        return on_loans + on_bonds if self.model.fire_sales else on_loans

    def both_sides(self, shocks: Floats) -> tuple[Floats, Floats]:
        """The least and then the most loss through others: of each bank, and of all together."""
        lower = self.model.settle_apart(self.below, shocks)
        upper = self._most_within(shocks, self._ceiling(shocks), None)
        each, in_all = [], []
        for channel, (on_loans, on_bonds) in (self.below, lower), (self.above, upper):
            # All that lenders lose is all that debtors pass on, which gives a second bound.
            lost = self.model.lost_share(shocks + on_bonds, on_loans)
            passed_on = lost @ self.plausible.banks.interbank_liabilities
            passed_on += channel.side * channel.slack.sum() * (passed_on > 0)
            tighter = np.minimum if channel.side == MOST else np.maximum
            each.append(on_loans + on_bonds)
            in_all.append(tighter(passed_on, on_loans.sum(axis=1)) + on_bonds.sum(axis=-1))
        return np.array(each), np.array(in_all)

    def _ceiling(self, shocks: Floats) -> Floats | None:
        """What the argument of Ahn, Chen and Kim proves, under their rule."""
        rule, banks = self.model.rule, self.model.banks
        if type(rule) is not EisenbergNoe or self.model.fire_sales:
            return None
        books = [banks.equity, banks.total_liabilities, banks.interbank_liabilities]
        books += [banks.rounding, self.above.slack]
        proven = np.empty(shocks.shape)
        _nothing_is_created(np.array(books), 1 + rule.bankruptcy_cost, read_only(shocks), proven)
        return proven

    def _most_within(
        self, shocks: Floats, proven: Floats | None, held: Floats | None
    ) -> tuple[Floats, Floats]:
        """The most on loans and on bonds, knowing that no loss on loans exceeds `proven`."""
        if proven is None:
            return self.model.settle_apart(self.above, shocks, held)
        ceilings = proven if held is None else np.minimum(proven, held)
        on_loans, on_bonds = self.model.settle_apart(self.above, shocks, ceilings)
        return np.minimum(on_loans, proven, out=on_loans), on_bonds


@compiled
def _nothing_is_created(books: Floats, gain: float, shocks: Floats, most: Floats) -> None:
    """The bound of Ahn, Chen and Kim for totals alone, at any cost, and for failed banks too.

    All that banks receive is what banks pass on. So one bank's loss, less what it passes on, is
    at most the sum of what the others can pass on beyond their own.
    """
    equity, debts, interbank, rounding, slack = books[0], books[1], books[2], books[3], books[4]
    slope, beyond = gain * interbank / np.maximum(debts, 1e-300), np.empty(len(equity))
    for row in range(len(shocks)):
        total = 0.0
        for j in range(len(equity)):
            deficit = shocks[row, j] - equity[j] + slack[j]
            beyond[j] = min(slope[j] * max(deficit, 0.0), interbank[j])
            if slope[j] > 1:  # it passes on more than it receives, until it pays nothing
                beyond[j] = max(beyond[j], interbank[j] - max(debts[j] / gain - deficit, 0.0))
            total += beyond[j]
        for j in range(len(equity)):
            others = total * (1 + 2e-16 * len(equity)) - beyond[j]
            deficit = shocks[row, j] - equity[j] + slack[j] + others
            comes_back = interbank[j]
            if deficit <= rounding[j]:  # the others cannot topple it, so it passes on nothing
                comes_back = 0.0
            elif slope[j] < 1:
                comes_back = min(comes_back, slope[j] * deficit / (1 - slope[j]))
            most[row, j] = others + comes_back + (slack[j] if total > 0 else 0.0)
