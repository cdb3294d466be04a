import numpy as np
import pytest
from scipy import stats

import finnet as fn


@pytest.mark.parametrize("hits", [0, 1, 53, 1000])
def test_the_interval_is_wilsons(hits):
    estimate = fn.Probability.from_events(np.arange(1000) < hits)
    expected = stats.binomtest(hits, 1000).proportion_ci(method="wilson")
    assert (estimate.low, estimate.high) == pytest.approx(tuple(expected))
