"""What a report promises for every network holds in each of many, on small whole-number systems."""

import numpy as np
import pytest
from whole_systems import RULES, whole_case

import finnet as fn
from finnet import stress
from finnet.contagion import DebtRank, ExAnte, spread
from finnet.stress import needs

# The cases put banks below their minimum on purpose.
pytestmark = pytest.mark.filterwarnings("ignore:Most banks")


def study_of(case, named=True):
    names = [f"scenario {k}" for k in range(len(case.shocks))] if named else None
    return stress.Study(
        case.banks,
        case.shocks,
        case.rule,
        names=names,
        targets=case.targets,
        exposures=case.information,
        limit=case.limit.get("share"),
        lenders=case.limit.get("lenders"),
        minimum=case.minimum,
        fire_sales=case.sales,
        effort=0,
    )


def with_capital(network, targets, extra):
    assets = network.external_assets.copy()
    assets[targets] += extra
    return fn.Network(network.liabilities, assets, network.external_liabilities)


def capital_protects(case):
    for named, level in (True, 1.0), (False, 0.75):
        study = study_of(case, named)
        *worst, estimate = stress.capital(study, level).by_bank.to_numpy().T
        trials = [(network, extra, case.shocks) for network in case.networks for extra in worst]
        # The estimate meets the totals only so closely, which moves its banks' own equity.
        trials += [(study.estimate, estimate, case.shocks - 10 * case.banks.rounding)]
        for network, extra, shocks in trials:
            helped = case.spread(with_capital(network, study.chosen, extra), shocks)
            assert helped.defaults[:, case.targets].any(axis=1).mean() <= 1 - level


def verdicts_hold(case):
    table = stress.scenarios(study_of(case))
    verdicts = table["fails"].to_numpy().reshape(case.shocks.shape)
    for network in case.networks:
        fails = case.spread(network, case.shocks).defaults
        assert fails[verdicts == "always"].all()
        assert not fails[verdicts == "never"].any()


def each_alone(case):
    """What each bank can afford to lose, a shock that ruins each, and whether it has anything."""
    banks = case.banks
    cushion = banks.equity - (0 if case.minimum is None else case.minimum)
    fatal = 1.001 * np.maximum(np.abs(banks.equity), cushion + banks.rounding)
    ruin = np.diag(np.maximum(banks.external_assets, fatal))
    return cushion, ruin, ruin.diagonal() > 2 * banks.rounding


def triggers_hold(case):
    table = stress.triggers(study_of(case)).loc[list(case.banks.names)]
    cushion, ruin, has_something = each_alone(case)
    counted = (cushion >= -case.banks.rounding) & ~np.eye(len(ruin), dtype=bool)
    for network in case.networks:
        following = (case.spread(network, ruin).defaults & counted).sum(axis=1)
        assert (table["failures_least"] <= following)[has_something].all()
        assert (following <= table["failures_most"])[has_something].all()


def ranking_holds(case):
    banks, table = case.banks, stress.ranking(study_of(case)).loc[list(case.banks.names)]
    cushion, ruin, has_something = each_alone(case)
    up = 1 + 1e-13  # sums and means are rounded once more
    for network in case.networks:
        harm = case.spread(network, ruin).losses.sum(axis=1)
        assert (table["harm_least"] <= harm * up)[has_something].all()
        assert (harm <= table["harm_most"] * up)[has_something].all()
        loss = case.shocks.mean(axis=0) + case.spread(network, case.shocks).losses.mean(axis=0)
        used = np.divide(loss, cushion, out=np.full(len(banks), np.inf), where=cushion > 0)
        assert (table["vulnerability_least"] <= used + 1e-13 * abs(used)).all()
        assert (used <= table["vulnerability_most"] + 1e-13 * abs(used)).all()


def no_smaller_shock_topples_a_target(case):
    rates, assets = stress.reverse_stress(study_of(case))["worst case"], case.banks.external_assets
    for label, rate in rates[rates != 0].items():
        hit = [label in ("all banks at once", f"only {name}") for name in case.banks.names]
        shock = assets * hit * (1.0 if np.isnan(rate) else rate * (1 - 1e-9))
        for network in case.networks:
            assert not case.spread(network, shock).defaults[case.targets].any()


PROPERTIES = [
    capital_protects,
    verdicts_hold,
    triggers_hold,
    ranking_holds,
    no_smaller_shock_topples_a_target,
]


@pytest.mark.parametrize("seed", range(len(RULES) - 1))
def test_a_report_holds_in_every_network(monkeypatch, seed):
    monkeypatch.setattr(stress.needs, "CAPITAL_RESAMPLES", 2)
    case = whole_case(seed, unit=[1, 1, 1e-6, 1e9][seed % 4])
    for holds in PROPERTIES:
        holds(case)


@pytest.mark.parametrize("unit", [1, 1e-6, 1e9])
@pytest.mark.parametrize(
    ("equity", "loan", "shock", "rule", "minimum", "needed"),
    [
        ([2, 10], 20, [1, 1], DebtRank(0.6), 3, 10),
        ([5, 25], 40, [5, 0], ExAnte(0.2, 0.6), 0, 1.4868),
    ],
    ids=["DebtRank", "ExAnte"],
)
def test_capital_allows_for_its_own_effect(equity, loan, shock, rule, minimum, needed, unit):
    debts, outside = loan * (1 - np.eye(2)), np.full(2, 100 - loan)
    network = fn.Network(unit * debts, unit * outside, unit * (outside - equity))
    shocks, minimum = unit * np.array([shock]), np.full(2, unit * minimum)
    study = stress.Study(network.banks, shocks, rule, names=["one"], targets=[0], minimum=minimum)
    found = stress.capital(study)
    for extra in [*found.by_bank.iloc[0], found.cheapest]:
        assert extra / unit == pytest.approx(needed, abs=1e-4)
        helped = spread(with_capital(network, [0], extra), shocks, rule, minimum=minimum)
        assert not helped.defaults[0, 0]


@pytest.mark.parametrize("seed", range(3 * len(RULES)))
def test_the_capital_for_one_network_is_enough_in_it_whether_or_not_it_was_verified(seed):
    case = whole_case(seed)
    study = study_of(case)
    extra = needs.capital_in(study, study.estimate.liabilities, study.shocks, 0)
    helped = case.spread(with_capital(study.estimate, study.chosen, extra), study.shocks)
    assert not helped.defaults[:, study.chosen].any()
