import numpy as np
import pandas as pd
import pytest
import systems

import finnet as fn
from finnet.contagion import (
    DebtRank,
    EisenbergNoe,
    ExAnte,
    FireSales,
    Furfine,
    RogersVeraart,
    Rule,
    model,
    spread,
)

FIVE = fn.Network(
    [(0, 40, 10, 0, 10), (0, 0, 40, 10, 0), (10, 0, 0, 20, 0), (5, 0, 0, 0, 10), (0, 5, 0, 5, 0)],
    [95, 40, 42, 105, 110],
    [40, 30, 50, 85, 90],
)
# Final equities as NEVA computes them.
REFERENCE = {
    EisenbergNoe(): [-50.064935, -15.025974, -0.519481, 37.991883, 24.993506],
    Furfine(0.6): [-54, -11, -8, 28, 26],
    RogersVeraart(0.5, 0.8): [-55.522876, -24.967320, -19.478758, 22.957516, 22.508170],
    DebtRank(): [-64.130435, -38.043478, -38, 6.956522, 11.739130],
    ExAnte(0.2, 0.6): [-55.581490, -24.685020, -18.650135, 23.219456, 22.108393],
}


class OwnFurfine(Rule):
    def lost_share(self, banks, direct, through):
        return 0.4 * (direct + through > banks.equity)


@pytest.mark.parametrize("rule", REFERENCE, ids=repr)
@pytest.mark.parametrize("unit", [1, 1e-9, 1e12])
def test_the_rules_give_the_reference_values_in_any_unit(rule, unit):
    books = FIVE.liabilities, FIVE.external_assets, FIVE.external_liabilities
    found = spread(fn.Network(*(unit * part for part in books)), [60 * unit, 0, 0, 0, 0], rule)
    assert found.equity / unit == pytest.approx(REFERENCE[rule], abs=1e-6)
    assert list(found.defaults) == [True, True, True, False, False]


@pytest.mark.parametrize("cost", [0, 0.3, 3])
@pytest.mark.parametrize("seed", range(5))
def test_eisenberg_noe_agrees_with_clear(seed, cost):
    rng = np.random.default_rng(seed)
    network = systems.random_network(rng, 7)
    shocks = systems.random_shocks(rng, network, 200) ** 3
    cleared, found = fn.clear(network, shocks, cost), spread(network, shocks, EisenbergNoe(cost))
    unpaid = network.total_liabilities - cleared.payments
    assert found.losses == pytest.approx(unpaid @ network.relative_liabilities, abs=1e-7)
    assert (found.defaults == cleared.defaults).all()


@pytest.mark.parametrize("rule", [EisenbergNoe(), Furfine(0), RogersVeraart(0.5, 0.5)], ids=repr)
def test_a_bank_with_exactly_no_equity_stands(rule):
    found = spread(FIVE, [FIVE.banks.equity[0], 0, 0, 0, 0], rule)
    assert not found.defaults.any()
    assert not found.losses.any()


def test_a_rule_of_ones_own_gives_what_the_built_in_one_does():
    shocks = np.random.default_rng(0).exponential(15, (50, 5))
    own, ours = spread(FIVE, shocks, OwnFurfine()), spread(FIVE, shocks, Furfine(0.6))
    assert own.equity == pytest.approx(ours.equity)
    assert ours.losses.any()


@pytest.mark.parametrize(
    ("share", "message"),
    [(lambda x: 0.5 * (x < 20), "not monotone"), (lambda x: x, r"in \[0, 1\]"), (np.min, "shape")],
)
def test_a_faulty_rule_is_refused(share, message):
    class Faulty(Rule):
        def lost_share(self, banks, direct, through):
            return share(direct)

    with pytest.raises(ValueError, match=message):
        spread(FIVE, np.zeros(5), Faulty())


def test_an_iteration_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(model, "MOST_ROUNDS", 2)
    with pytest.warns(fn.FinnetWarning, match="still growing"):
        spread(FIVE, [60, 0, 0, 0, 0], EisenbergNoe())


def test_a_minimum_capital_sets_off_a_failure_earlier():
    shock = [FIVE.banks.equity[0] - 1, 0, 0, 0, 0]
    assert not spread(FIVE, shock, Furfine(0.6)).losses.any()
    assert spread(FIVE, shock, Furfine(0.6), minimum=[2, 0, 0, 0, 0]).losses[1] == 16


def test_fire_sales_end_at_the_least_of_several_discounts():
    bonds = np.array([145.0, 435, 300])
    assets = bonds + np.array([1170, 1245, 1190])
    network = fn.Network(np.zeros((3, 3)), assets, assets - [28, 80, 65])
    sales = FireSales(bonds[:, None], [0.000022**0.5], 44)
    found = spread(network, np.zeros(3), EisenbergNoe(), sales)
    assert found.discounts == pytest.approx([0.056480], abs=1e-6)
    assert found.losses == pytest.approx(bonds * found.discounts)


def test_holdings_align_by_name():
    held = pd.DataFrame({"x": [30, 20, 10, 5, 1], "y": 4}, FIVE.names)
    impact = pd.Series({"y": 0.001, "x": 0.02})
    plain = spread(FIVE, [20, 0, 0, 0, 0], Furfine(0.6), FireSales(held.values, [0.02, 0.001], 6))
    named = spread(FIVE, [20, 0, 0, 0, 0], Furfine(0.6), FireSales(held[::-1], impact, 6))
    assert named.equity == pytest.approx(plain.equity)
    assert plain.discounts.all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Furfine(1.2), "recovery"),
        (lambda: ExAnte(-1, 0.5), "sigma"),
        (lambda: spread(FIVE, np.zeros(5), "furfine"), "rule"),
        (lambda: spread(FIVE.banks, np.zeros(5), DebtRank()), "finnet.bracket"),
        (lambda: spread(FIVE, [0] * 5, DebtRank(), FireSales([[99]] * 5, [1], 9)), "holdings"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
