import cvxpy as cp
import numpy as np
import pytest
import systems
from numpy.testing import assert_allclose

import finnet as fn
from finnet.reconstruct import max_entropy, ring


def totals(lent, owes=None):
    return fn.Banks(np.full(len(lent), 100 * max(*lent, 1)), np.ones(len(lent)), lent, owes)


def assert_fits(network, banks):
    assert_allclose(network.banks.interbank_assets, banks.interbank_assets, rtol=1e-9)
    assert_allclose(network.banks.interbank_liabilities, banks.interbank_liabilities, rtol=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_the_fit_is_the_optimum_of_the_entropy_program(seed):
    rng = np.random.default_rng(seed)
    support = (rng.random((6, 6)) < 0.7) & ~np.eye(6, dtype=bool)
    debts = rng.uniform(0.5, 2, (6, 6)) * support
    x = cp.Variable((6, 6), nonneg=True)
    fits = [cp.sum(x, axis=k) == debts.sum(axis=k) for k in (0, 1)]
    cp.Problem(cp.Maximize(cp.sum(cp.entr(x[support]))), [*fits, x[~support] == 0]).solve(
        "CLARABEL"
    )
    found = max_entropy(totals(debts.sum(axis=0), debts.sum(axis=1)), support)
    assert_allclose(found.liabilities, x.value, atol=1e-3)


@pytest.mark.parametrize("seed", range(60))
def test_totals_of_any_network_are_fitted_on_any_wider_support(seed):
    rng = np.random.default_rng(seed)
    debts = rng.lognormal(0, 3, (7, 7)) * (rng.random((7, 7)) < 0.25) * (1 - np.eye(7))
    support = (debts > 0) | (rng.random((7, 7)) < 0.15)
    banks = totals(debts.sum(axis=0), debts.sum(axis=1))
    network = max_entropy(banks, support)
    assert_fits(network, banks)
    assert not network.liabilities[~support].any()


@pytest.mark.parametrize(
    "lent", [[2, 1, 1], [0.3, 0.1, 0.2], [1.999999, 1, 1], [0, 0, 0], [1, 1, 0], [1e12, 1e12, 1]]
)
def test_totals_on_or_near_the_boundary_are_fitted(lent):
    assert_fits(max_entropy(totals(lent)), totals(lent))


def test_links_that_the_totals_rule_out_are_exactly_zero():
    assert max_entropy(totals([0.3, 0.1, 0.2])).liabilities[1, 2] == 0


def test_totals_without_a_network_are_refused_with_the_cause():
    with pytest.raises(ValueError, match=r"'0' must owe 10, but .* only 2"):
        max_entropy(totals([10, 1, 1]))
    with pytest.raises(ValueError, match="add up to 4 and interbank_assets to 3"):
        max_entropy(totals([1, 1, 1], [2, 1, 1]))
    german = fn.datasets.german_banks()
    with pytest.raises(ValueError, match="no network fits"):
        max_entropy(german, ring(german, 1))


@pytest.mark.parametrize("kind", systems.KINDS)
@pytest.mark.parametrize("seed", range(5))
def test_completing_keeps_what_is_known_and_both_totals(kind, seed):
    rng = np.random.default_rng(seed)
    network = systems.random_network(rng, 7)
    info = systems.information(kind, network, [0, 1], rng)
    completed = fn.reconstruct.complete(info)
    assert info.contains(completed)
    assert_fits(completed, network.banks)
