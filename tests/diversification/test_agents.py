import numba
import numpy as np
import pytest

import finnet as fn
from finnet import diversification as dv

LOWER = float(dv.portfolio_at(1, 10, 0.03, 0.5))
TERMS = {"price": LOWER + 6.5, "safe_leverage": float(dv.leverage(LOWER + 10, 10, 0.03, 0.5))}


@pytest.mark.parametrize(("drift", "assets"), [(-0.01, 1), (0.01, 10), (-0.02, 10)])
@pytest.mark.parametrize("coarse", [False, True])
def test_identical_banks_follow_the_closed_form(drift, assets, coarse):
    variance = dv.portfolio_variance(assets, 0.35, 0.1)
    market = dv.random_market(3, assets, assets, 2, 0, **TERMS)
    run = dv.simulate(market, drift, 20_000, 0, step=float(1 / variance) if coarse else None)
    case = drift, variance, 6.5, 0, 10
    found = run.default_probability()
    assert found.value == pytest.approx(dv.default_probability(*case), abs=found.high - found.low)
    assert run.times.mean() == pytest.approx(dv.exit_time(*case), rel=0.025)


def test_banks_without_claims_each_follow_their_own_closed_form():
    market = dv.Market([[1, 0], [0, 1.2]], np.zeros((2, 2)), [10, 10], price=14, safe_leverage=0.5)
    run = dv.simulate(market, [0.01, -0.01], 20_000, 0)
    expected = dv.default_probability([0.01, -0.012], [0.35, 0.504], [14, 16.8], 10, 20)
    assert [run.default_probability(bank).value for bank in (0, 1)] == pytest.approx(
        expected, abs=0.012
    )


def test_the_time_to_default_without_drift():
    run = dv.simulate(dv.random_market(2, 1, 1, 1, 0, **TERMS), 0, 20_000, 0)
    mean, low, high = run.time_to_default()
    assert mean == pytest.approx((100 - 3.5**2) / (3 * 0.35), abs=high - low)


def test_results_do_not_depend_on_the_cores(monkeypatch):
    market = dv.random_market(4, 6, 2, 2, 0, inequality=0.2, **TERMS)
    first = dv.simulate(market, 0, 100, 5)
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 1)
    assert (dv.simulate(market, 0, 100, 5).times == first.times).all()


def test_a_short_horizon_leaves_paths_undecided():
    with pytest.warns(fn.FinnetWarning, match="undecided"):
        run = dv.simulate(dv.random_market(2, 1, 1, 1, 0, **TERMS), 0, 200, 0, horizon=5)
    found = run.default_probability()
    assert found.value < 0.35 < found.high


def test_an_impossible_correlation_is_refused():
    with pytest.raises(ValueError, match="no covariance matrix"):
        dv.random_market(2, 5, 5, 1, 0, correlation=-0.5, **TERMS)
