import fields
import numpy as np
import pytest

import finnet as fn
from finnet.field import DefaultField, _rescue, optimal_recovery, programs, scenarios


def by_enumeration(field, benefit, cost, budget):
    states, weights = fields.exact_weights(field)
    weights = np.unique(weights, return_inverse=True)[1]
    return max(
        (benefit[~fields.best_states(states, weights, saved).any(axis=0)].sum(), -cost[saved].sum())
        for saved in states
        if cost[saved].sum() <= budget
    )


@pytest.mark.parametrize("style", fields.STYLES)
@pytest.mark.parametrize("program", ["tight", "paper"])
@pytest.mark.parametrize("amounts", ["small", "huge", "mixed"])
def test_policies_match_enumeration(style, program, amounts):
    rng = np.random.default_rng(1)
    for _ in range(8):
        field = fields.random_field(rng, 7, style)
        scale = {"small": 1, "huge": 1e12, "mixed": 10.0 ** rng.choice([0, 6, 12], (2, 7))}[amounts]
        benefit, cost = rng.integers(0, 6, (2, 7)).astype(float) * scale
        budget = cost[rng.random(7) < 0.3].sum()
        cost[rng.random(7) < 0.1] = np.inf
        policy = optimal_recovery(field, benefit, cost, budget, program=program)
        assert (policy.benefit, -policy.cost) == by_enumeration(field, benefit, cost, budget)
        assert (policy.defaults == field.most_likely(policy.saved)).all()
        assert policy.gap == 0


@pytest.mark.parametrize("seed", range(12))
def test_branching_on_a_dense_core_matches_enumeration(seed, monkeypatch):
    monkeypatch.setattr(programs, "_SMALLEST_CORE", 5)
    monkeypatch.setattr(_rescue, "_FEW_ARCS", 10**4 * (seed % 2))
    rng = np.random.default_rng(seed)
    influence = np.zeros((9, 9))
    influence[:6, :6] = rng.choice([0.1, 0.4, 1]) * rng.uniform(0.5, 1.5, (6, 6)) * (1 - np.eye(6))
    influence[[6, 7, 8], rng.integers(6, size=3)] = 1
    field = DefaultField(rng.uniform(-0.3, 2, 9), influence)
    assert len(programs.Core(9, *field.arcs).members) == 6
    benefit, cost = rng.uniform(1, 9, (2, 9)).round(seed % 3)
    policy = optimal_recovery(field, benefit, cost, 9.001)
    assert (policy.benefit, -policy.cost) == pytest.approx(
        by_enumeration(field, benefit, cost, 9.001)
    )
    assert (policy.gap, policy.cheapest) == (0, True)


@pytest.mark.parametrize("interbank", [0.05, 1.4])
def test_branching_on_the_banks_gives_what_the_plain_program_does(interbank, monkeypatch):
    field = scenarios.stressed(70, 1, interbank=interbank)
    case = field, *scenarios.stakes(field), 170
    branched = optimal_recovery(*case)
    monkeypatch.setattr(programs, "_SMALLEST_CORE", 99)
    plain = optimal_recovery(*case)
    assert (branched.benefit, branched.cost) == (plain.benefit, plain.cost)


def test_without_influence_it_is_a_knapsack():
    rng = np.random.default_rng(0)
    benefit, cost = rng.integers(1, 60, (2, 40))
    best = np.zeros(301)
    for b, c in zip(benefit, cost, strict=True):
        best[c:] = np.maximum(best[c:], best[:-c] + b)
    policy = optimal_recovery(DefaultField(np.ones(40), np.zeros((40, 40))), benefit, cost, 300)
    assert (policy.benefit, policy.cost) == (best[-1], best.argmax())


def test_decimal_costs_fit_their_budget_and_none_is_wasted():
    field = DefaultField([1, 1, -1], np.zeros((3, 3)))
    assert optimal_recovery(field, [1, 1, 1], [0.1, 0.2, 0], 0.3).saved.tolist() == [1, 1, 0]
    assert optimal_recovery(field, [1, 1, 1], [1, 0, 0], 0).saved.tolist() == [0, 1, 0]
    assert optimal_recovery(field, [1, 1, 1], [np.inf, 2, 2], np.inf).saved.tolist() == [0, 1, 0]


@pytest.mark.parametrize("seconds", [0, 0.3])
def test_out_of_time_the_policy_is_real_and_its_gap_is_true(seconds):
    field = scenarios.stressed(150, 0)
    benefit, cost = scenarios.stakes(field)
    with pytest.warns(fn.FinnetWarning, match="time ran out"):
        rushed = optimal_recovery(field, benefit, cost, 187, seconds, program="paper")
    assert rushed.cost <= 187
    assert rushed.benefit == benefit[~field.most_likely(rushed.saved)].sum()
    best = optimal_recovery(field, benefit, cost, 187).benefit
    assert rushed.benefit <= best <= rushed.benefit / (1 - rushed.gap) + 1e-6


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cost": [1, -1]}, "cost of '1' is -1"),
        ({"cost": [1, np.nan]}, "cost of '1' is nan"),
        ({"benefit": [np.inf, 1]}, "benefit of '0' is inf"),
        ({"budget": -1}, "budget is -1"),
        ({"program": "other"}, "'tight' or 'paper'"),
    ],
)
def test_bad_input_is_named(change, message):
    arguments = {"benefit": [1, 1], "cost": [1, 1], "budget": 1} | change
    with pytest.raises(ValueError, match=message):
        optimal_recovery(DefaultField([1, 1], np.zeros((2, 2))), **arguments)


@pytest.mark.parametrize("seed", range(200, 224))
def test_amounts_spread_from_1_to_1e12(seed):
    rng = np.random.default_rng(seed)
    field = fields.random_field(rng, 8, fields.STYLES[(seed - 99) % 6])
    benefit, cost = np.round(10 ** rng.uniform(0, 12, (2, 8)))
    budget = cost[rng.random(8) < 0.4].sum()
    policy = optimal_recovery(field, benefit, cost, budget)
    assert (policy.benefit, -policy.cost) == by_enumeration(field, benefit, cost, budget)
