import fields
import numpy as np
import pytest

import finnet as fn


@pytest.mark.parametrize("seed", range(5))
def test_the_table_and_the_rescue_both_find_the_best_of_all_packings(seed):
    values, weights = np.random.default_rng(seed).integers(1, 30, (2, 9))
    packings, capacity = fields.all_states(9), weights.sum() // 2
    best = (packings @ values)[packings @ weights <= capacity].max()
    chosen = fn.field.knapsack.best_items(values, weights, capacity)
    assert values[chosen].sum() == best
    assert weights[chosen].sum() <= capacity
    rescue = fn.field.optimal_recovery(fn.field.knapsack.as_field(9), values, weights, capacity)
    assert rescue.benefit == best
