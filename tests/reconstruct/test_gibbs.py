import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from plausible_sets import random_case
from scipy import spatial, stats

import finnet as fn
from finnet.measure import effective_size
from finnet.reconstruct import sample


def totals(lent, owes=None):
    return fn.Banks(np.full(len(lent), 100.0), np.ones(len(lent)), lent, owes)


@pytest.mark.parametrize(
    "banks",
    [
        fn.datasets.german_banks(),
        totals([2, 1, 1]),
        totals([1, 1]),
        totals([0, 0, 0]),
        totals([3, 0, 2, 2]),
    ],
)
@pytest.mark.parametrize("density", [0.3, 1])
def test_every_draw_keeps_the_totals(banks, density):
    draws = sample(banks, density, 20, 0)
    assert_allclose(draws.sum(axis=2) - banks.interbank_liabilities, 0, atol=1e-9 * draws.max())
    assert_allclose(draws.sum(axis=1) - banks.interbank_assets, 0, atol=1e-9 * draws.max())
    assert draws.min() >= 0
    assert not np.einsum("kii", draws).any()


@pytest.mark.parametrize("p", [0.3, 0.8])
def test_three_banks_have_a_flat_density_and_two_atoms(p):
    debts = np.array([[0, 1.0, 2.3], [3.1, 0, 1.7], [2.9, 4.2, 0]])
    x = sample(totals(debts.sum(axis=0), debts.sum(axis=1)), p, 6000, 0)[:, 0, 1]
    rate = p * 6 / debts.sum()
    weights = np.array([1 - p, 3.3 * p * rate, 1 - p])
    inside = (x > 1e-9) & (x < 3.3 - 1e-9)
    counts = [(x <= 1e-9).sum(), inside.sum(), (x >= 3.3 - 1e-9).sum()]
    assert stats.chisquare(counts, 6000 * weights / weights.sum()).pvalue > 0.001
    assert stats.kstest(x[inside] / 3.3, "uniform").pvalue > 0.001


def test_the_number_of_links_follows_the_volumes_of_a_polygon():
    """Two debtors and three lenders leave two free debts. Faces weigh by their zeros."""
    owes, lent, p = np.array([4.1, 5.9]), np.array([2.2, 3.3, 4.5]), 0.5
    normals = np.array([[1, 0], [0, 1], [-1, -1], [-1, 0], [0, -1], [1, 1]])
    offsets = np.array([0, 0, owes[0], lent[0], lent[1], lent[2] - owes[0]])
    pairs = [
        list(k) for k in itertools.combinations(range(6), 2) if np.linalg.det(normals[list(k)])
    ]
    points = np.array([np.linalg.solve(normals[k], -offsets[k]) for k in pairs])
    corners = points[(points @ normals.T + offsets > -1e-9).all(axis=1)]
    hull = spatial.ConvexHull(corners)
    edges = np.abs(np.diff(corners[hull.simplices], axis=1)).max(axis=2).sum()
    atom = (1 - p) / (p * p * 20 / 10)
    weights = np.array([len(corners) * atom**2, edges * atom, hull.volume])
    links = np.count_nonzero(
        sample(totals([0, 0, *lent], [*owes, 0, 0, 0]), p, 6000, 0), axis=(1, 2)
    )
    assert stats.chisquare(np.bincount(links - 4), 6000 * weights / weights.sum()).pvalue > 0.001


def test_draws_are_seeded_and_nearly_independent():
    banks = fn.datasets.german_banks()
    draws = sample(banks, 0.5, 600, 1)
    assert (draws[:3] == sample(banks, 0.5, 3, 1)).all()
    assert np.quantile(effective_size(draws.reshape(600, -1)), 0.05) > 300


def test_equal_totals_do_not_trap_the_chain_in_separate_groups():
    draws = sample(totals([1, 1, 1, 1]), 0.5, 400, 0)
    assert_allclose(draws.mean(axis=0), (1 - np.eye(4)) / 3, atol=0.08)


@pytest.mark.parametrize(
    ("lent", "density", "message"),
    [
        ([1, 1, 1], 0, r"density is 0.*\(0, 1\]"),
        ([1, 1, 1], 1.5, "density"),
        ([10, 1, 1], 0.5, "no network"),
    ],
)
def test_bad_input_is_named(lent, density, message):
    with pytest.raises(ValueError, match=message):
        sample(totals(lent), density, 1, 0)


@pytest.mark.parametrize("seed", range(4))
def test_draws_keep_the_known_debts_and_limits(seed):
    true, plausible, low, high = random_case(np.random.default_rng(seed), 6)
    draws = sample(plausible, 0.5, 30, seed)
    assert all(plausible.contains(true.with_liabilities(debts)) for debts in draws)
    assert ((low - 1e-9 <= draws) & (draws <= high + 1e-9)).all()
    assert draws.std(axis=0).max() > 0.5


def test_a_lower_bound_or_a_limit_cuts_the_interval_and_takes_away_its_atom():
    debts = np.array([[0, 1.0, 2.3], [3.1, 0, 1.7], [2.9, 4.2, 0]])
    banks, (at_least, at_most) = (
        totals(debts.sum(axis=0), debts.sum(axis=1)),
        np.full((2, 3, 3), np.nan),
    )
    at_least[0, 1], at_most[0, 1], atom = 0.8, 2.5, debts.sum() / 3
    bounded = fn.bracket.Plausible(fn.Information(banks, at_least=at_least))
    limited = fn.bracket.Plausible(fn.Information(banks), at_most)
    for plausible, start, end in (bounded, 0.8, 3.3), (limited, 0, 0):
        x = sample(plausible, 0.5, 4000, 0)[:, 0, 1]
        at_end = np.isclose(x, end)
        assert stats.binomtest(at_end.sum(), 4000, atom / (atom + 2.5)).pvalue > 0.001
        assert stats.kstest((x[~at_end] - start) / 2.5, "uniform").pvalue > 0.001


def test_a_chain_that_is_given_too_few_steps_says_what_they_are_worth():
    chain = fn.reconstruct.Chain(fn.datasets.synthetic_banks(60, 1), 0.5, seed=0)
    with pytest.warns(fn.FinnetWarning, match=r"its last 30,000 steps are worth \d independent"):
        chain.tune(most_steps=30_000)
