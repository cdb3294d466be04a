import itertools
import json
from pathlib import Path

import cvxpy as cp
import fields
import numpy as np
import pytest

import finnet as fn
from finnet.field import DefaultField, _rescue, benchmarks, optimal_recovery, programs, scenarios


@pytest.fixture
def unlisted(monkeypatch):
    """Leave even a small field to the solver."""
    monkeypatch.setattr(_rescue, "RESCUE_LISTED_AGENTS", 0)
    monkeypatch.setattr(_rescue, "RESCUE_LISTED_POLICIES", 0)


@pytest.fixture
def unaided_solver(unlisted, monkeypatch):
    """And give it no good start, which could hide a bound that is too low."""
    monkeypatch.setattr(_rescue, "SWAP_STEPS", 0.0)


def by_enumeration(field, benefit, cost, budget):
    states, weights = fields.exact_weights(field)
    weights = np.unique(weights, return_inverse=True)[1]
    return max(
        (benefit[~fields.best_states(states, weights, saved).any(axis=0)].sum(), -cost[saved].sum())
        for saved in states
        if cost[saved].sum() <= budget
    )


@pytest.mark.parametrize("style", fields.STYLES)
@pytest.mark.parametrize("program", ["listing", "tight", "paper"])
@pytest.mark.parametrize("amounts", ["small", "huge", "mixed"])
def test_policies_match_enumeration(style, program, amounts, request):
    if program == "tight":
        request.getfixturevalue("unaided_solver")
    rng, program = np.random.default_rng(1), program.replace("listing", "tight")
    for _ in range(3):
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
def test_branching_on_a_dense_core_matches_enumeration(seed, monkeypatch, unaided_solver):
    monkeypatch.setattr(programs, "SMALLEST_CORE", 5)
    monkeypatch.setattr(_rescue, "CORE_ARCS", 10**4 * (seed % 2))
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
    monkeypatch.setattr(programs, "SMALLEST_CORE", 99)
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


@pytest.mark.parametrize("listed", [0, 3])
def test_decimal_costs_fit_their_budget_and_none_is_wasted(listed, monkeypatch):
    monkeypatch.setattr(_rescue, "RESCUE_LISTED_AGENTS", listed)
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
def test_amounts_spread_from_1_to_1e12(seed, request):
    if seed % 4:
        request.getfixturevalue("unaided_solver")
    rng = np.random.default_rng(seed)
    field = fields.random_field(rng, 8, fields.STYLES[(seed - 99) % 6])
    benefit, cost = np.round(10 ** rng.uniform(0, 12, (2, 8)))
    budget = cost[rng.random(8) < 0.4].sum()
    policy = optimal_recovery(field, benefit, cost, budget)
    assert (policy.benefit, -policy.cost) == by_enumeration(field, benefit, cost, budget)


def test_a_dense_small_field_with_nearly_equal_stakes_needs_no_solver(monkeypatch):
    case = json.loads((Path(__file__).parent / "rescue_17_agents.json").read_text())
    monkeypatch.delattr(_rescue, "Programs")
    field = DefaultField(case["log_odds"], case["influence"])
    policy = optimal_recovery(field, case["benefit"], case["cost"], case["budget"])
    assert (policy.benefit, policy.gap) == (case["best_benefit"], 0)


@pytest.mark.parametrize("seed", range(4))
def test_trying_each_affordable_rescue_matches_enumeration(seed, monkeypatch, unaided_solver):
    monkeypatch.setattr(_rescue, "RESCUE_LISTED_POLICIES", 200)
    monkeypatch.setattr(_rescue, "RESCUE_FIRST_SECONDS", 0)
    rng = np.random.default_rng(seed)
    field = fields.random_field(rng, 7, "whole")
    field = DefaultField(field.log_odds + 2, field.influence)
    benefit, cost = rng.integers(0, 5, (2, 7)).astype(float)
    policy = optimal_recovery(field, benefit, cost, 4)
    assert (policy.benefit, -policy.cost) == by_enumeration(field, benefit, cost, 4)
    assert policy.cheapest


def unequal_core(rng, size):
    influence = rng.lognormal(-2, 1, (size, size))
    return DefaultField(rng.normal(0.3, 1, size), influence * (1 - np.eye(size)))


@pytest.mark.parametrize("seed", range(3))
def test_the_cores_program_admits_every_true_outcome(seed, monkeypatch):
    monkeypatch.setattr(programs, "SMALLEST_CORE", 5)
    rng = np.random.default_rng(seed)
    field = unequal_core(rng, 8)
    field = DefaultField(field.log_odds + field.log_odds.clip(max=0) * -0.7, field.influence)
    core, ties = programs.Core(8, *field.arcs), field.influence.toarray()
    assert len(core.members) == 8
    for survives in fields.all_states(8).astype(float):
        count, guess, among = int(survives.sum()), rng.random(8), survives @ ties @ survives
        counts = max(count - 1, 0), min(count + 2, 8)
        assert all(core.ties_among(survives, counts, end, guess) >= among for end in counts)
        exact = core.ties_among(survives, (count, count), count, survives)
        assert exact == pytest.approx(among, abs=1e-6)
    for saved in rng.random((6, 8)) < 0.3:
        survives = ~field.most_likely(saved)
        t, y, count = cp.Variable(8), cp.Variable(8), int(survives.sum())
        relaxed = core.program(field.log_odds, *field.arcs, t, y, count, count, [rng.random(8)])
        problem = cp.Problem(cp.Maximize(0), [*relaxed, t == survives, y == saved])
        problem.solve(solver="HIGHS")
        assert problem.status == cp.OPTIMAL


@pytest.mark.parametrize("seed", range(3))
def test_branching_on_unequal_ties_matches_the_listing(seed, request, monkeypatch):
    monkeypatch.setattr(programs, "SMALLEST_CORE", 5)
    rng = np.random.default_rng(seed)
    field = unequal_core(rng, 8)
    case = DefaultField(field.log_odds + 0.6, field.influence), *rng.uniform(1, 4, (2, 8)), 4
    listed = optimal_recovery(*case)
    request.getfixturevalue("unaided_solver")
    branched = optimal_recovery(*case)
    assert (branched.benefit, branched.cost) == (listed.benefit, listed.cost)


@pytest.mark.parametrize(
    ("failing", "error"), [(0, cp.SolverError("no status")), (3, ValueError("no status"))]
)
@pytest.mark.parametrize("for_good", [False, True])
def test_a_solvers_failure_leaves_a_gap_and_prunes_nothing(
    error, failing, for_good, monkeypatch, request
):
    rng = np.random.default_rng(0)
    case = DefaultField(np.ones(13), 0.1 * (1 - np.eye(13))), *rng.uniform(1, 4, (2, 13)), 6
    best, calls, real = optimal_recovery(*case), itertools.count(), cp.Problem.solve

    def solve(problem, **options):
        if failing <= next(calls) <= (np.inf if for_good else failing):
            raise error
        return real(problem, **options)

    request.getfixturevalue("unaided_solver")
    monkeypatch.setattr(cp.Problem, "solve", solve)
    if not for_good:  # it hits a relaxation, which the search can do without
        assert optimal_recovery(*case).benefit == best.benefit
        return
    with pytest.warns(fn.FinnetWarning, match="the solver failed: no status"):
        policy = optimal_recovery(*case)
    assert policy.benefit < best.benefit
    assert policy.benefit >= best.benefit * (1 - policy.gap)


def test_with_no_time_at_all_the_policy_is_good():
    case = benchmarks.random_arcs(300, 1)
    with pytest.warns(fn.FinnetWarning, match="time ran out"):
        policy = optimal_recovery(*case, time_limit=0)
    assert policy.cost <= case.budget
    assert policy.gap < 0.15  # a rule that ranks agents by their own benefit leaves over a half


@pytest.mark.parametrize("shape", ["random_arcs", "core_and_periphery", "unequal_ties", "stressed"])
def test_a_benchmark_is_seeded_and_its_budget_cannot_rescue_all(shape):
    case, again = (getattr(benchmarks, shape)(80, 3) for _ in range(2))
    assert (case.field.influence != again.field.influence).nnz == 0
    assert case.cost.min() * 5 < case.budget < case.cost[case.field.most_likely()].sum()


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("program", ["tight", "paper"])
def test_best_and_cheapest_are_exact_over_twelve_orders_of_magnitude(seed, program, request):
    rng, shape = np.random.default_rng(seed), (2, 9)
    field = fields.random_field(rng, 9, fields.STYLES[seed % 4])
    benefit, cost = [
        np.round(10 ** rng.uniform(0, 12, shape)),
        10 ** rng.uniform(-6, 6, shape),
        rng.integers(1, 4, shape) * 1e12 + rng.integers(0, 3, shape),
        rng.integers(1, 9, shape) * 10.0 ** rng.choice([0, 0, 0, 12], shape),
    ][seed // 4]
    case = field, benefit, cost, cost[rng.random(9) < 0.6].sum()
    listed = optimal_recovery(*case)
    request.getfixturevalue("unaided_solver")
    policy = optimal_recovery(*case, program=program)
    assert (policy.benefit, policy.cost) == (listed.benefit, listed.cost)


@pytest.mark.parametrize("largest", [1e3, 2e9, 1e12])
def test_one_huge_benefit_does_not_hide_the_cheapest_rescue(largest):
    rng, influence = np.random.default_rng(0), np.zeros((42, 42))
    influence[:12, :12], influence[12:, 12:] = 0.5, rng.random((30, 30)) < 0.12
    np.fill_diagonal(influence, 0)
    field, cost = (
        DefaultField(rng.uniform(0.3, 1.2, 42).round(2), influence),
        rng.integers(1, 20, 42),
    )
    policy = optimal_recovery(field, [largest] + [1] * 41, cost, np.inf, time_limit=np.inf)
    assert (policy.defaults.sum(), policy.cost, policy.cheapest) == (0, 26, True)


def test_beside_a_huge_benefit_no_program_is_spent_on_losing_a_bank(monkeypatch):
    field = scenarios.stressed(100, 1)
    benefit, cost = scenarios.stakes(field)
    benefit[1] = 1e12
    real, may_lose = _rescue.Programs.solve, []

    def solve(self, branch, variables, seconds, best, aim):
        if not best.defaults.any():
            may_lose.append(len(self.members) - branch.survive[1])
        return real(self, branch, variables, seconds, best, aim)

    monkeypatch.setattr(_rescue.Programs, "solve", solve)
    policy = optimal_recovery(field, benefit, cost, np.inf)
    assert (policy.cost, policy.cheapest, set(may_lose)) == (315, True, {0})
