"""The loop when lenders choose their debtors, and the parts of the model that serve the bracket."""

import numpy as np
import pytest
from whole_systems import RULES, whole_case

import finnet as fn
from finnet.bracket import Plausible, losses
from finnet.bracket.bounds import Bracket
from finnet.contagion import DebtRank, EisenbergNoe, model, spread
from finnet.contagion.loop import through_network


def knapsacks(plausible, lost, worst_first):
    held, left = plausible.floor.copy(), plausible.lent.copy()
    for debtor in np.argsort(-lost if worst_first else lost):
        taken = np.minimum(plausible.room[debtor], left)
        held[debtor] += taken
        left -= taken
    return lost @ held


@pytest.mark.parametrize("leaps", [False, True])
@pytest.mark.parametrize("seed", range(len(RULES), 3 * len(RULES) - 1))
def test_each_side_is_a_fixed_point_of_its_knapsacks_and_a_bound(monkeypatch, seed, leaps):
    case = whole_case(seed, vertices=0, gearing=3, edges=False)
    bracket = Bracket(case.plausible, case.rule, case.sales, case.minimum)
    lost = case.spread(case.networks[0], case.shocks).losses
    slowly = bracket.least(case.shocks), bracket.model.settle(bracket.above, case.shocks)[0]
    if leaps:
        monkeypatch.setattr(model, "ROUNDS_BEFORE_LEAPING", 1)
        monkeypatch.setattr(model, "ROUNDS_BETWEEN_LEAPS", 2 - 2 * len(case.banks))
    for channel, expected in zip((bracket.below, bracket.above), slowly, strict=True):
        on_loans, on_bonds = bracket.model.settle_apart(channel, case.shocks)
        assert on_loans + on_bonds == pytest.approx(expected, rel=1e-6, abs=1e-6)
        assert (channel.side * (on_loans + on_bonds - lost) >= 0).all()
        shares = bracket.model.lost_share(case.shocks + on_bonds, on_loans)
        again = [knapsacks(case.plausible, row, channel is bracket.above) for row in shares]
        assert on_loans == pytest.approx(np.array(again), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("rule", [EisenbergNoe(), DebtRank(), DebtRank(0.5)], ids=repr)
@pytest.mark.parametrize("known", [True, False])
def test_both_bounds_finish_where_debt_circulates(rule, known):
    # Each bank keeps a millionth of every loss that reaches it, and passes on the rest.
    kept = 1 if rule == EisenbergNoe() else (1 - rule.recovery) * 1e6 + 1
    debts = 5e5 * (1 - np.eye(3))
    network = fn.Network(debts, [kept + 1] * 3, [1] * 3)
    shock = np.full(3, 1e-4 + (rule == EisenbergNoe()))
    information = fn.Information.full(network) if known else fn.Information(network.banks)
    bracket = losses(Plausible(information), shock, rule)
    lost = 100 if rule != DebtRank(0.5) else 50
    assert (bracket.least <= spread(network, shock, rule).losses).all()
    assert (spread(network, shock, rule).losses <= bracket.most).all()
    assert np.array([bracket.least, bracket.most]) == pytest.approx(lost, rel=1e-3)


def test_capital_is_held_as_external_assets_and_a_held_bank_passes_on_less():
    network = fn.Network([[0, 8, 0], [0, 0, 6], [0, 0, 0]], [20, 4, 30], [2, 2, 9])
    channel, shock = through_network(network.liabilities), np.array([[5.0, 0, 0]])
    plain = model.Model(network.banks, DebtRank(), minimum=[0, 0, 25])
    assert plain.settle(channel, shock)[0][0] == pytest.approx([0, 4, 6])
    assert plain.fails(channel, shock).tolist() == [[False, False, True]]
    assert plain.settle(channel, shock, np.ones((1, 3)))[0][0] == pytest.approx([0, 4, 1.5])
    bracket = Bracket(Plausible(fn.Information.full(network)), plain.rule, None, plain.minimum)
    assert bracket.of_network(network.liabilities).most(shock)[0] == pytest.approx([0, 4, 6])
    richer = bracket.with_capital(np.array([10.0, 0, 0])).model
    assert richer.banks.external_assets == pytest.approx([30, 4, 30])
    assert richer.settle(channel, shock)[0][0] == pytest.approx([0, 2, 3])
    assert plain.is_built_in
    assert not model.Model(network.banks, RULES[-1]).is_built_in
