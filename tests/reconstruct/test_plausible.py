import numpy as np
import pytest
from plausible_sets import random_case, totals
from scipy.optimize import linprog

import finnet as fn
from finnet.bracket import Plausible

GERMANS = fn.datasets.german_banks()


@pytest.mark.parametrize("seed", range(30))
def test_a_set_is_refused_exactly_when_a_linear_program_finds_it_empty(seed):
    rng = np.random.default_rng(seed)
    banks = random_case(rng, informed=False)[0].banks
    at_most = rng.exponential(25, (5, 5)) * (rng.random((5, 5)) < 0.8) * (1 - np.eye(5))
    sums, wanted = totals(banks)
    bounds = [(0, limit) for limit in at_most.ravel()]
    if linprog(np.zeros(25), A_eq=sums, b_eq=wanted, bounds=bounds).success:
        plausible = Plausible(fn.Information(banks), at_most)
        assert plausible.contains(network := plausible.most_even())
        assert (network.liabilities <= at_most + 1e-9).all()
    else:
        with pytest.raises(ValueError, match=r"no network fits: '\d'"):
            Plausible(fn.Information(banks), at_most)


def test_a_limit_names_the_lenders_that_break_it_and_can_spare_them():
    with pytest.raises(ValueError, match=r"'DE019', 'DE020'.* must lend"):
        Plausible.with_limit(fn.Information(GERMANS), 0.25)
    plausible = Plausible.with_limit(fn.Information(GERMANS), 0.25, ["DE017"])
    assert plausible.room[:, 0].max() == 0.25 * GERMANS.equity[0]
    assert not plausible.contains(fn.reconstruct.max_entropy(GERMANS))


def test_a_group_without_room_is_named():
    banks = fn.Banks([99] * 4, [9] * 4, [0, 0, 6, 14], [10, 10, 0, 0], list("ABCD"))
    at_most = np.full((4, 4), np.nan)
    at_most[:2, 3] = 6
    with pytest.raises(ValueError, match="'D' must lend 14"):
        Plausible(fn.Information(banks), at_most)


@pytest.mark.parametrize("size", [3, 11, 120])
@pytest.mark.parametrize("seed", range(3))
def test_min_density_meets_both_totals_with_about_two_links_a_bank(size, seed):
    lent = np.random.default_rng(seed).uniform(1, 1 + size / 4, size)
    banks = fn.Banks(lent + 99, lent, lent, lent[::-1])
    debts = fn.reconstruct.min_density(banks, seed).liabilities
    assert debts.sum(axis=0) == pytest.approx(lent, rel=1e-9)
    assert debts.sum(axis=1) == pytest.approx(lent[::-1], rel=1e-9)
    assert np.count_nonzero(debts) <= 2 * size + 2
    assert (debts == fn.reconstruct.min_density(banks, seed).liabilities).all()
