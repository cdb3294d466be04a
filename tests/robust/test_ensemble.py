import numpy as np
import pytest
import systems

import finnet as fn
from finnet.robust import default_frequencies, default_probability, random_networks


@pytest.mark.parametrize("equal", [False, True])
def test_frequencies_match_one_network_at_a_time(equal):
    rng = np.random.default_rng(0)
    network = systems.random_network(rng, 7)
    shocks, totals = systems.random_shocks(rng, network, 500), fn.Information.aggregate(network)
    draws = random_networks(network.banks, 120, 0, equal=equal)
    expected = [
        default_probability(fn.Information.full(totals.network(d)), [3, 1], shocks, 0.1).value
        for d in draws
    ]
    assert default_frequencies(network.banks, draws, [3, 1], shocks, 0.1).tolist() == expected


def test_random_networks_have_their_density_and_debts():
    banks = fn.datasets.german_banks()
    draws = random_networks(banks, 2000, 0)
    assert np.count_nonzero(draws) / (2000 * 110) == pytest.approx(0.5, abs=0.005)
    assert np.allclose(draws.sum(axis=2), banks.interbank_liabilities)
    with pytest.raises(ValueError, match="debts differ"):
        default_frequencies(banks, 2 * draws, [0], np.zeros(11))
