import dataclasses
import itertools
import math

import numpy as np
import pandas as pd
import pytest
from plausible_sets import exactly_under_furfine
from whole_systems import whole_case

import finnet as fn
from finnet.bracket import (
    Plausible,
    boxes,
    climbing,
    exposures,
    goals,
    most_failures,
    one_network,
    riskiest,
    riskiest_network,
)
from finnet.bracket.bounds import Bracket
from finnet.bracket.boxes import DebtBoxes
from finnet.bracket.exposures import ExposureBoxes
from finnet.bracket.goals import Clock, SomeTarget, Together
from finnet.bracket.one_network import OneNetwork
from finnet.contagion import EisenbergNoe, Furfine, RogersVeraart, spread

HALF = Furfine(0.5)
EITHER = [[9, 0, 0], [0, 9, 0]]


def three(unit=1.0, equity=(6, 6, 4)):
    amounts = unit * np.array([[50] * 3, equity, [10] * 3])
    return Plausible(fn.Information(fn.Banks(*amounts, names=list("ABC"))))


def searched(goal, rounds):
    search = OneNetwork(goal)
    search.run(rounds, math.inf, Clock(), tighten=True)
    return search


@pytest.fixture(scope="module")
def german():
    banks = fn.datasets.german_banks()
    shocks = fn.shocks.pareto(banks, 4, 100_000, 1)
    return Plausible(fn.Information(banks)), fn.datasets.GERMAN_TARGETS, shocks


@pytest.fixture(autouse=True)
def untimed(monkeypatch):
    monkeypatch.setattr(riskiest, "ONE_NETWORK_SECONDS", math.inf)


@pytest.fixture
def short(monkeypatch):
    monkeypatch.setattr(climbing, "CLIMB_STEPS", 4)
    monkeypatch.setattr(one_network, "STARTS", 3)
    monkeypatch.setattr(one_network, "SWAPS", 300)
    monkeypatch.setattr(boxes, "CUTS", 10)
    monkeypatch.setattr(exposures, "CUTS", 1)


@pytest.fixture
def ticking(monkeypatch):
    """A clock on which a second passes each time that it is read."""
    ticks = itertools.count()
    monkeypatch.setattr(goals, "monotonic", lambda: next(ticks))
    return ticks


@pytest.mark.parametrize("unit", [1, 1e-9, 1e12])
def test_one_network_cannot_serve_two_scenarios_that_want_different_loans(unit):
    shocks = unit * np.array([*EITHER, EITHER[1], [0, 0, 5], [1, 1, 1]])
    found = riskiest_network(three(unit), "C", shocks, HALF)
    assert found.probability.events.tolist() == [False, True, True, True, False]
    assert (found.probability.value, found.bound, found.gap) == (0.6, 0.6, 0)
    assert found.network.liabilities[1, 2] > 8 * unit
    assert found.network.names == ("A", "B", "C")
    assert fn.bracket.default_probability(three(unit), "C", shocks, HALF).shown.value == 0.8


@pytest.mark.parametrize("unit", [1, 1e-9, 1e12])
def test_lenders_that_can_each_fail_need_not_fail_together(unit):
    plausible, rule = three(unit, equity=[10, 3, 3]), EisenbergNoe()
    short = most_failures(plausible, unit * np.array([26, 0, 0]), rule)
    assert (short.failures, short.bound, short.gap, short.defaults[0]) == (2, 2, 0, True)
    assert most_failures(plausible, unit * np.array([35, 0, 0]), rule).failures == 3


def test_a_bank_with_exactly_nothing_left_stands():
    assert riskiest_network(three(equity=[6, 6, 5]), "C", EITHER, HALF).bound == 0
    assert most_failures(three(equity=[6, 5, 5]), EITHER[0], HALF).bound == 1


def test_a_network_that_meets_the_totals_only_to_rounding_keeps_each_bank_s_equity(monkeypatch):
    plausible, debts = three(), 5 * (1 - 1e-11) * (1 - np.eye(3))
    debts[0, 1] = 5
    blurred = plausible.most_even().with_liabilities(debts)
    monkeypatch.setattr(Plausible, "most_even", lambda self: self.checked(debts))
    assert spread(blurred, [6, 6, 4], HALF).defaults.all()
    found = most_failures(plausible, [6, 6, 4], HALF)
    assert (found.failures, found.bound) == (0, 0)
    assert found.network.banks.total_assets == pytest.approx([50] * 3)


def test_a_network_outside_the_set_is_never_returned(monkeypatch):
    outside = np.array([[0, 0, 10], [0, 0, 10], [5, 5, 0.0]])
    monkeypatch.setattr(Plausible, "_mended", lambda self, debts: outside)
    with pytest.raises(ArithmeticError, match="does not fit"):
        riskiest_network(three(), "C", EITHER, HALF, rounds=0)
    with pytest.raises(ArithmeticError, match="does not fit"):
        fn.bracket.witness(three(), "C", EITHER[0], HALF)


def test_a_count_above_a_proven_bound_is_an_error(monkeypatch):
    monkeypatch.setattr(Together, "ceiling", lambda self, tighten: 0)
    with pytest.raises(ArithmeticError, match="count of 1, above the proven bound of 0"):
        most_failures(three(), EITHER[0], HALF)


def test_a_minimum_and_fire_sales_count():
    safe, shock = three(equity=[6, 6, 5.5]), pd.Series({"C": 0, "A": 9, "B": 0})
    sales = fn.contagion.FireSales([[10], [0], [10]], [0.05], 20)
    for options, fails in ({}, 0), ({"minimum": [0, 0, 1]}, 1), ({"fire_sales": sales}, 1):
        found = riskiest_network(safe, [2], shock, HALF, **options)
        assert (found.probability.value, found.bound) == (fails, fails)
        together = most_failures(safe, shock, HALF, **options)
        assert (together.failures, together.bound) == (1 + fails, 1 + fails)


@pytest.mark.parametrize("seed", range(11))
def test_no_network_passes_either_bound_with_options_combined_at_the_edge_of_failure(seed, short):
    case, rng = whole_case(seed, unit=[1, 1, 1e-7, 3e9 / 7][seed % 4]), np.random.default_rng(0)
    bracket = Bracket(case.plausible, case.rule, case.sales, case.minimum)
    some_target = SomeTarget(bracket, np.array(case.targets), case.shocks)

    def reached_by(network, goal):
        defaults = case.spread(network, goal.shocks).defaults
        return defaults[:, case.targets].any(axis=1) if goal is some_target else defaults[0]

    for goal in some_target, Together(bracket, case.shocks[0]), Together(bracket, case.shocks[-1]):
        search = searched(goal, rounds=1)
        assert case.plausible.contains(search.network)
        assert (search.reached == reached_by(search.network, goal)).all()
        most = max((reached_by(network, goal) for network in case.networks), key=np.sum)
        assert search.bound >= max(most.sum(), search.reached.sum())
        # Given just the cases of one network, a bound has nothing to spare.
        cases = np.flatnonzero(most)
        assert goal.ceiling(tighten=True) >= len(cases)
        kinds = [DebtBoxes, ExposureBoxes] if goal is some_target else [DebtBoxes]
        for kind in kinds if len(cases) else []:
            tree = kind(goal, cases)
            for _ in range(8):
                tree.cut(rng)
                assert tree.bound == len(cases)


@pytest.mark.parametrize("seed", range(4))
def test_both_searches_end_at_the_exact_optimum_under_furfine(seed):
    rng = np.random.default_rng(seed)
    debts = rng.integers(1, 8, (4, 4)) * (1 - np.eye(4))
    # Irregular fractions of equity keep ties away, which no box could settle.
    equity = np.floor(debts.sum(axis=0) * rng.uniform(0.25, 0.5, 4)) + np.sqrt([2, 3, 5, 7]) / 9
    banks = fn.Banks([90] * 4, equity, debts.sum(axis=0), debts.sum(axis=1))
    known = np.where(rng.random((4, 4)) < 0.1, debts, np.nan)
    plausible = Plausible(fn.Information(banks, known), at_most=debts + rng.integers(3, 9, (4, 4)))
    shocks = 20 * np.eye(4)[[0, 1, 2, 0]] + rng.integers(0, 2, (4, 4))

    found = riskiest_network(plausible, [3], shocks, HALF, rounds=30)
    assert 4 * found.probability.value == 4 * found.bound
    assert 4 * found.bound == exactly_under_furfine(plausible, shocks, [3])
    together = most_failures(plausible, shocks[0], HALF, rounds=30)
    assert together.failures == together.bound == exactly_under_furfine(plausible, shocks[:1])


@pytest.mark.parametrize("rule", [EisenbergNoe(1), RogersVeraart(0.9, 0.8)])
def test_three_banks_have_one_free_debt_and_the_search_matches_a_grid_of_it(rule):
    plausible = three(equity=[3, 4, 3])
    shocks = np.random.default_rng(1).exponential([7, 7, 0.5], (150, 3))
    even, turn = plausible.most_even(), np.array([[0, 1, -1], [-1, 0, 1], [1, -1, 0]])
    grid = [even.with_liabilities(5 * (1 - np.eye(3)) + t * turn) for t in np.linspace(-5, 5, 201)]
    best = max(spread(network, shocks, rule).defaults[:, 2].mean() for network in grid)
    found = riskiest_network(plausible, "C", shocks, rule, rounds=5)
    assert best <= found.probability.value == found.bound <= best + 1 / 150


@pytest.mark.parametrize("rule", [EisenbergNoe(), Furfine(0.6)])
def test_one_round_leaves_a_tenth_of_the_german_bracket_open_at_most(german, rule):
    plausible, targets, shocks = german
    each = fn.bracket.default_probability(plausible, targets, shocks, rule, searches=0)
    found = riskiest_network(plausible, targets, shocks, rule, rounds=1, tighten=False)
    assert found.gap <= (each.possible.value - each.certain.value) / 10
    assert found.bound < each.possible.value
    assert plausible.contains(found.network)
    cleared = spread(found.network, shocks, rule).defaults[:, :2].any(axis=1)
    assert (found.probability.events == cleared).all()


def test_more_rounds_narrow_both_sides_under_rogers_veraart(german, short):
    plausible, targets, shocks = german
    asked = plausible, targets, shocks[:1_500], RogersVeraart(0.5, 0.8)
    none, one, three_rounds = (riskiest_network(*asked, rounds=k, tighten=False) for k in (0, 1, 3))
    assert np.array_equal(none.network.liabilities, plausible.most_even().liabilities)
    assert none.bound == fn.bracket.default_probability(*asked, searches=0).possible.value
    assert none.probability.value < one.probability.value <= three_rounds.probability.value
    assert none.bound > one.bound > three_rounds.bound
    assert three_rounds.gap < none.gap / 2
    again = riskiest_network(*asked, rounds=1, tighten=False)
    assert np.array_equal(again.network.liabilities, one.network.liabilities)


def test_tightening_rules_out_scenarios_before_any_box_is_cut(german, monkeypatch):
    for step in "_cut", "_climb", "_search":
        monkeypatch.setattr(OneNetwork, step, lambda self, turn: None)
    asked = *german[:2], german[2][:20_000], EisenbergNoe()
    plain, tight = (riskiest_network(*asked, rounds=1, tighten=on) for on in (False, True))
    shown = fn.bracket.default_probability(*asked, attempts=1, tighten=False).shown
    assert shown.value <= tight.bound < plain.bound


def test_a_cascade_through_three_hundred_banks_is_found_in_one_round():
    rng = np.random.default_rng(1)
    assets = rng.lognormal(0, 1, 300)
    banks = fn.Banks(assets, 0.03 * assets, rng.uniform(0.05, 0.2, 300) * assets)
    shock = 0.04 * assets * (np.arange(300) == 0)
    found = most_failures(Plausible(fn.Information(banks)), shock, Furfine(0.6), rounds=1)
    assert found.failures == found.bound > 200
    assert spread(found.network, shock, Furfine(0.6)).defaults.sum() == found.failures


def test_the_pair_is_valid_wherever_the_clock_runs_out(ticking, short, monkeypatch):
    monkeypatch.setattr("numba.config.NUMBA_NUM_THREADS", 1)  # the clock is read in one order
    monkeypatch.setattr(goals, "WORK_BETWEEN_CLOCKS", 18)  # two scenarios at a time
    shocks, seen = np.array([*EITHER, EITHER[1], [0, 0, 5], [1, 1, 1], [2, 2, 2]]), []
    for limit in [*range(16), *range(16, 200, 40), 10_000]:
        started = next(ticking)
        found = riskiest_network(three(), "C", shocks, HALF, time_limit=limit)
        assert next(ticking) - started <= limit + 10  # the first clearing reads it four times more
        cleared = spread(found.network, shocks, HALF).defaults[:, 2]
        assert (found.probability.events == cleared).all()
        seen.append((round(6 * found.probability.value), round(6 * found.bound)))
    assert (seen[0], seen[-1]) == ((1, 6), (3, 3))
    assert (np.diff(seen, axis=0) * [1, -1] >= 0).all()
    assert (1, 5) in seen  # the scenarios screened so far are not forgotten
    stopped = most_failures(three(), EITHER[0], HALF, time_limit=0)
    assert (stopped.failures, stopped.bound, stopped.gap) == (1, 3, 2)


def test_each_limit_ends_a_search_that_cannot_close_its_gap(ticking, monkeypatch):
    turns = []
    monkeypatch.setattr(OneNetwork, "_search", lambda self, turn: turns.append(turn))
    for step in "_cut", "_climb":
        monkeypatch.setattr(OneNetwork, step, lambda self, turn: None)
    monkeypatch.setattr(riskiest, "ROUNDS_WITHOUT_GAIN", 7)

    def rounds_made(default_limit=1_000, **limits):
        turns.clear()
        monkeypatch.setattr(riskiest, "ONE_NETWORK_SECONDS", default_limit)
        assert riskiest_network(three(), "C", EITHER, HALF, **limits).gap == 1
        return len(turns)

    assert rounds_made() == rounds_made(0, time_limit=math.inf) == 7
    assert rounds_made(0) == 0
    assert rounds_made(0, rounds=12) == rounds_made(rounds=12, time_limit=math.inf) == 12
    assert rounds_made(rounds=12, time_limit=1_000) == 12
    assert rounds_made(time_limit=60) - rounds_made(time_limit=50) == 10


def test_results_are_frozen_and_show_their_gap():
    found = riskiest_network(three(), "C", [*EITHER, [0, 0, 5], [0, 0, 0]], HALF, rounds=0)
    together = most_failures(three(), EITHER[0], HALF, rounds=0)
    assert all(x in found._repr_html_() for x in (">0.25<", "passes 0.75: a gap of 0.5."))
    shown = [part.split("<")[0] for part in together._repr_html_().split("<td>")[1:]]
    assert shown == ["1", "2", "1"]
    for result in found, together:
        with pytest.raises(dataclasses.FrozenInstanceError):
            result.bound = 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"plausible": three().information}, "Wrap your Information in Plausible"),
        ({"rule": "Furfine"}, "rule must be of type Rule"),
        ({"minimum": [1, 1]}, "minimum must have shape"),
        ({"rounds": -1}, "rounds is -1"),
        ({"rounds": 1.5}, "rounds must be a whole number"),
        ({"time_limit": -1}, "time_limit is -1"),
        ({"time_limit": math.nan}, "time_limit must be finite"),
        ({"time_limit": "soon"}, "time_limit must be a number"),
    ],
)
def test_bad_input_is_named(change, message):
    given = {"plausible": three(), "rule": HALF} | change
    with pytest.raises(ValueError, match=message):
        riskiest_network(targets="C", shocks=EITHER, **given)
    with pytest.raises(ValueError, match=message):
        most_failures(shock=EITHER[0], **given)


def test_bad_targets_and_shocks_are_named():
    with pytest.raises(ValueError, match="'D' is unknown"):
        riskiest_network(three(), "D", EITHER, HALF)
    with pytest.raises(ValueError, match="shocks of 'B' in scenario 0 is nan"):
        riskiest_network(three(), "C", [[0, np.nan, 0]], HALF)
    with pytest.raises(ValueError, match="shock must be one scenario"):
        most_failures(three(), EITHER, HALF)
