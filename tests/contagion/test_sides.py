"""The loop's least and most, which the bracket runs, in any unit and at any size."""

import numpy as np
import pytest
from whole_systems import RULES, whole_case

import finnet as fn


@pytest.mark.parametrize("seed", range(len(RULES)))
def test_amounts_far_below_one_give_the_same_ends(seed):
    unit = 2.0**-20  # a power of two, so that no rounding changes
    usual, tiny = (whole_case(seed, 1, u, edges=False).ask(fn.bracket.losses) for u in (1.0, unit))
    assert tiny.least / unit == pytest.approx(usual.least, abs=1e-6)
    assert tiny.most / unit == pytest.approx(usual.most, abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_many_unequal_lenders_lose_what_a_knapsack_for_each_gives(seed):
    """The rule ignores losses through others, so one round settles all."""
    rng = np.random.default_rng(seed)
    lent = rng.lognormal(0, 1.2, 60)
    banks = fn.Banks(np.full(60, 1_000), np.full(60, 100), lent)
    known = np.where(rng.random((60, 60)) < 0.03, 0.01 * np.minimum.outer(lent, lent), np.nan)
    np.fill_diagonal(known, 0)
    plausible = fn.bracket.Plausible(fn.Information(banks, known))
    shock = np.append(rng.uniform(200, 800, 40), np.zeros(20))

    class ByOwnLoss(fn.contagion.Rule):
        def lost_share(self, banks, direct, through):
            return direct / 2_000

    lost, found = shock / 2_000, fn.bracket.losses(plausible, shock, ByOwnLoss())
    for order, side in (np.argsort(-lost), found.most), (np.argsort(lost), found.least):
        filled = np.minimum(plausible.room[order].cumsum(axis=0), plausible.lent)
        chosen = lost[order] @ np.diff(filled, axis=0, prepend=0)
        assert side == pytest.approx(lost @ plausible.floor + chosen, abs=1e-8)
