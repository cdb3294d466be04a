import numpy as np
import pytest
from scipy.signal import lfilter

from finnet.measure import effective_size, r_hat


@pytest.mark.parametrize("rho", [0, 0.5, 0.9])
def test_effective_size_of_an_autoregression(rho):
    draws = lfilter([1], [1, -rho], np.random.default_rng(0).normal(size=(100_000, 2)), axis=0)
    assert effective_size(draws) == pytest.approx([100_000 * (1 - rho) / (1 + rho)] * 2, rel=0.15)


def test_r_hat_tells_chains_that_agree_from_those_that_do_not():
    draws = np.random.default_rng(0).normal(size=(2, 2000))
    assert r_hat(draws) < 1.01 < 1.1 < r_hat(draws + np.array([[0], [1]]))
