"""A rule applied to some banks, and its outcome in one network."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from finnet import _inputs as check
from finnet._inputs import Floats, Mask, Names, Shocks, read_only
from finnet._threads import in_slices
from finnet.contagion import loop
from finnet.contagion.fire_sales import FireSales, no_market
from finnet.contagion.leap import leap
from finnet.contagion.loop import EXACT, MOST, Channel, outward, through_network
from finnet.contagion.rules import BuiltIn, Rule, slopes, tabulate
from finnet.network import Banks, Network, ShownAsTable, by_bank

MOST_ROUNDS = 100_000  # only a curved rule, a user's own, or fire sales can need so many
ROUNDS_BEFORE_LEAPING = 2_000  # they cost about as much as one leap
ROUNDS_BETWEEN_LEAPS = 50  # beyond those that a loss needs to go twice round all the banks
# A share that would rise by less than this part of itself has settled. One network is followed
# further than the bounds are, so that it ends inside them.
_EXACT_MARGIN, _BOUND_MARGIN = 1e-14, 1e-12


@dataclass(frozen=True, eq=False)
class Spread(ShownAsTable):
    """Where contagion ends. Arrays have the shape of the shocks."""

    equity: Floats
    """What is left to each bank; negative if it has failed."""
    defaults: Mask
    discounts: Floats
    """The share by which each marketable asset's price has fallen, with assets on the last axis."""
    losses: Floats
    """Each bank's loss through other banks, on its loans and by fire sales."""
    names: Names

    def to_frame(self) -> pd.DataFrame:
        """A row for each bank. Several scenarios give their means."""
        columns = {"loss through others": self.losses, "equity": self.equity}
        return by_bank(columns | {"fails": self.defaults}, self.names)


def by_bank_html(columns: Mapping[str, np.ndarray], names: Names) -> str:
    """:func:`finnet.network.by_bank` as HTML."""
    return by_bank(columns, names).to_html(max_rows=20)


def spread(
    network: Network,
    shocks: Shocks,
    rule: Rule,
    fire_sales: FireSales | None = None,
    *,
    minimum: ArrayLike | None = None,
) -> Spread:
    r"""The least losses that are consistent with a rule, in each scenario.

    .. math:: y_k = \sum_j L_{jk}\, r_j(x_j, y_j)

    Under a built-in rule that is piecewise linear, the result is exact however long debt
    circulates. Otherwise a warning says if the losses have not settled.

    Parameters
    ----------
    network : Network
    shocks : dict, or (banks,) or (scenarios, banks) array_like
        A bank that a dict leaves out has no loss.
    rule : Rule
    fire_sales : FireSales, optional
    minimum : (banks,) array_like, optional
        The equity below which a bank counts as failed; by default 0. That sets off Furfine's and
        Rogers and Veraart's rules, and ends DebtRank's scale. Under the other rules, creditors
        still lose only what a bank cannot pay.

    Examples
    --------
    >>> from finnet.contagion import Furfine
    >>> network = Network([[0, 4], [0, 0]], [10, 6], [4, 9])
    >>> spread(network, [3, 0], Furfine(recovery=0.5)).equity
    array([-1., -1.])
    """
    check.require(network, Network, "network", "For totals alone, see finnet.bracket.")
    model = Model(network.banks, rule, fire_sales, minimum)
    rows, single = check.scenarios(shocks, network.names)
    losses, discounts = model.settle(through_network(network.liabilities), rows)
    equity, defaults = np.empty(rows.shape), np.empty(rows.shape, bool)

    def finish(part: slice) -> None:
        total = np.add(rows[part], losses[part], out=equity[part])
        np.greater(total, model.threshold, out=defaults[part])
        np.subtract(network.banks.equity, total, out=total)

    in_slices(finish, len(rows))
    kept = 0 if single else slice(None)
    return Spread(equity[kept], defaults[kept], discounts[kept], losses[kept], network.names)


def triggers(
    network: Network,
    rule: Rule,
    fire_sales: FireSales | None = None,
    *,
    minimum: ArrayLike | None = None,
) -> pd.DataFrame:
    """For each bank, if it alone fails: the ``failures`` and the ``loss`` of the others.

    It fails by losing all its external assets. The worst trigger comes first. A bank that had
    failed before any shock is not counted. For totals alone, see :func:`finnet.stress.triggers`.

    >>> from finnet.contagion import Furfine
    >>> triggers(Network([[0, 4], [0, 0]], [10, 6], [4, 9], ["Oak", "Elm"]), Furfine(0.5))
         failures  loss
    Oak         1   2.0
    Elm         0   0.0
    """
    check.require(network, Network, "network", "For totals alone, see finnet.stress.triggers.")
    model = Model(network.banks, rule, fire_sales, minimum)
    losses, _ = model.settle(through_network(network.liabilities), np.diag(model.ruin))
    np.fill_diagonal(losses, 0.0)
    follows = (losses > model.threshold) & (model.threshold >= 0)
    table = by_bank({"failures": follows.sum(axis=1), "loss": losses.sum(axis=1)}, network.names)
    return table.sort_values(["failures", "loss"], ascending=False)


class Model:
    """All that decides losses, apart from the network and the shocks."""

    def __init__(
        self,
        banks: Banks,
        rule: Rule,
        fire_sales: FireSales | None = None,
        minimum: ArrayLike | None = None,
    ) -> None:
        check.require(rule, Rule, "rule", "Give one such as finnet.contagion.EisenbergNoe().")
        self.banks, self.rule, self.fire_sales = banks, rule, fire_sales
        self.minimum = np.zeros(len(banks))
        if minimum is not None:
            self.minimum = check.vector(minimum, "minimum", banks.names)
        #: The loss above which each bank has failed.
        self.threshold = banks.equity - self.minimum + banks.rounding
        self.market, self.terms = no_market(len(banks)), None
        if fire_sales is not None:
            check.require(fire_sales, FireSales, "fire_sales")
            self.market = fire_sales.market(banks)
        if isinstance(rule, BuiltIn) and type(rule).lost_share is BuiltIn.lost_share:
            self.terms = rule.terms(banks, self.minimum)
        else:
            self._refuse_a_rule_that_falls()

    @property
    def is_built_in(self) -> bool:
        """Whether the rule is one of the five, as they are."""
        return self.terms is not None

    @property
    def ruin(self) -> Floats:
        """A direct loss that brings each bank down: all its external assets, or more if need be."""
        fatal = 1.001 * np.maximum(np.abs(self.banks.equity), self.threshold)
        return np.maximum(self.banks.external_assets, fatal)

    def bearable(self, shocks: Floats) -> Floats:
        """The loss through others that leaves each bank standing, with room for rounding."""
        return self.threshold - self.banks.rounding / 2 - shocks

    def lost_share(self, direct: Floats, through: Floats) -> Floats:
        """The rule's answer, checked, for arrays with banks on the last axis."""
        if self.terms is not None:
            return tabulate(self.terms, direct, through)
        direct, through = (np.array(part) for part in np.broadcast_arrays(direct, through))
        field = f"the lost share under {type(self.rule).__name__}"
        lost = check.within(self.rule.lost_share(self.banks, direct, through), field, 0, 1)
        if lost.shape != direct.shape:
            raise ValueError(f"{field} must have shape {direct.shape}, not {lost.shape}")
        return lost

    def settle(
        self, channel: Channel, shocks: Floats, ceilings: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """Losses through other banks, and discounts, for (scenarios, banks) shocks."""
        losses, slow = np.empty(shocks.shape), np.empty(len(shocks), bool)
        discounts = np.empty((len(shocks), len(self.market.impact)))
        shocks, nothing = read_only(shocks), losses[:0]
        limits = nothing if ceilings is None else ceilings
        margin = _EXACT_MARGIN if channel.side == EXACT else _BOUND_MARGIN

        def work(part: slice) -> None:
            rounds = min(ROUNDS_BEFORE_LEAPING, MOST_ROUNDS)
            arrays = shocks[part], limits[part], nothing, losses[part], discounts[part]
            slow[part] = self._run(channel, rounds, margin, *arrays)
            for row in part.start + np.flatnonzero(slow[part]):
                one = slice(row, row + 1)
                arrays_of_one = shocks[one], limits[one], losses[one], discounts[one]
                slow[row] = not self._finish(channel, margin, *arrays_of_one)

        size = len(self.banks)
        in_slices(work, len(shocks), smallest=max(1, min(20_000 // size, 10**6 // size**2)))
        if slow.any():
            effect = "is still a bound, but may be loose" if channel.side else "is too small"
            check.warn(
                f"in {slow.sum():,} of the scenarios, losses were still growing after "
                f"{MOST_ROUNDS:,} rounds, so the result {effect}",
                depth=2,
            )
        return losses, discounts

    def settle_apart(
        self, channel: Channel, shocks: Floats, ceilings: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """The same losses in two parts, on loans and on bonds. Each is a bound if the whole is."""
        losses, discounts = self.settle(channel, shocks, ceilings)
        on_bonds = outward(channel, self.loss_on_bonds(discounts))
        if self.fire_sales:
            losses = outward(channel, np.maximum(losses - on_bonds, 0.0))
        return losses, on_bonds

    def loss_on_bonds(self, discounts: Floats) -> Floats:
        """What each bank loses at these discounts; a plain 0 without fire sales."""
        return discounts @ self.market.holdings.T if self.fire_sales else np.zeros(1)

    def without_sales(self) -> "Model":
        """The same, without fire sales."""
        return Model(self.banks, self.rule, None, self.minimum) if self.fire_sales else self

    def fails(self, channel: Channel, shocks: Floats) -> Mask:
        """Which banks fail in each scenario."""
        return shocks + self.settle(channel, shocks)[0] > self.threshold

    def _run(self, channel: Channel, rounds: int, margin: float, *arrays: Floats) -> Mask:
        """Call :func:`finnet.contagion.loop.settle`, compiled if the rule allows."""
        if self.terms is None:
            return loop.settle(self.lost_share, channel, self.market, rounds, margin, *arrays)
        return loop.settle_compiled(self.terms, channel, self.market, rounds, margin, *arrays)

    def _finish(
        self,
        channel: Channel,
        margin: float,
        shock: Floats,
        ceiling: Floats,
        losses: Floats,
        discounts: Floats,
    ) -> bool:
        """Settle one slow scenario, in place, by rounds and leaps in turn. Returns if that did."""
        lost, gradients = np.zeros(shock.shape), slopes(self.terms) if self.terms else None
        arrays = shock, ceiling, lost, losses, discounts
        discounts.fill(0.0)

        def share_at(on_loans: Floats) -> Floats:
            on_bonds = outward(channel, self.loss_on_bonds(discounts[0]))
            felt = np.minimum(on_loans, ceiling[0]) if len(ceiling) else on_loans
            return self.lost_share(shock[0] + on_bonds, felt)

        rounds = min(ROUNDS_BETWEEN_LEAPS + 2 * len(self.banks), MOST_ROUNDS)
        for _ in range(MOST_ROUNDS // rounds):
            earlier = lost[0].copy()
            if not self._run(channel, rounds, margin, *arrays)[0]:
                return True
            if gradients is not None:
                lost[0] = leap(channel, share_at, gradients, earlier, lost[0])
        while channel.side == MOST and self._run(channel, 1, margin, *arrays)[0]:
            margin *= 2  # ever bolder steps soon reach an upper bound
        return False

    def _refuse_a_rule_that_falls(self) -> None:
        """A spot check: it cannot prove a rule monotone, but it catches most that are not."""
        multiples = np.append(0, np.geomspace(1e-3, 4, 30))
        direct = np.outer(multiples, np.abs(self.banks.equity))
        through = np.minimum(direct, self.banks.interbank_assets)
        lost = self.lost_share(direct[:, np.newaxis], through)  # (direct, through, banks)
        for axis, kind in enumerate(["direct loss", "loss through others"]):
            if np.diff(lost, axis=axis).min() < -1e-12:
                raise ValueError(
                    f"{type(self.rule).__name__} is not monotone: a bank's lost share falls as its "
                    f"{kind} grows, so there need be no least outcome, and no bound holds"
                )
