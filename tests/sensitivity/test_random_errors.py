import numpy as np
import pytest

import finnet as fn


def test_a_random_error_costs_what_clearing_the_changed_network_does(case):
    network, shock, others = case
    dense = network.with_liabilities((network.liabilities + others.mean(axis=0)) / 2)
    change = others[-1] - dense.liabilities  # it keeps every total, so needs no correction
    shares = np.divide(change, dense.liabilities, out=np.zeros((6, 6)), where=dense.liabilities > 0)
    size = 1e-7
    (cost,) = fn.sensitivity.random_error_costs(dense, shock, size, lambda rng: shares, 1, 0)
    step = size * 30 / np.abs(change / dense.banks.total_liabilities[:, None]).sum()
    moved = dense.with_liabilities(dense.liabilities + step * change)
    before, after = (fn.sensitivity.society_shortfall(n, shock) for n in (dense, moved))
    assert cost == pytest.approx(after - before, rel=1e-3)
