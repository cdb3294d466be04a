import numpy as np
import pytest
from scipy import stats

from finnet import diversification as dv

FLOOR = float(dv.portfolio_at(1, 10, 0.03, 0.5))
TERMS = {"risk_free": 0.03, "premium": 0.5, "price": FLOOR + 3, "safe_leverage": 0.3}


def test_identical_banks_that_do_not_trade_fail_as_a_brownian_motion_does():
    market = dv.random_market(4, 1, 1, 3, 0, **TERMS)
    found = dv.managed_defaults(market, 0, 0, 5, 30, 8_000, 1).default_probability()
    step = np.sqrt(market.variance * 30 / 200)
    distance = 3 + 0.5826 * step  # a barrier seen only at the steps acts as one further away
    assert found.value == pytest.approx(2 * stats.norm.sf(distance / step / 200**0.5), abs=0.02)


def test_trading_helps_until_it_moves_prices():
    market = dv.random_market(4, 4, 2, 3, 0, **TERMS)
    idle, careful, crowded = (
        dv.managed_defaults(market, 0, speed, impact, 20, 300, 1, steps=40).default_probability()
        for speed, impact in [(0, 0), (0.2, 0), (0.2, 3)]
    )
    assert careful.high < idle.low < idle.high < crowded.low
