import numpy as np
import pytest
import systems

import finnet as fn


@pytest.fixture(params=range(6))
def case(request):
    """A network, a shock with some defaults, and other networks with the same totals."""
    rng = np.random.default_rng(request.param)
    network = systems.random_network(rng, 6)
    shock = network.banks.equity * rng.permutation([2.5, 1.5, 1.1, 0.7, 0.3, 0])
    return network, shock, fn.reconstruct.sample(network, 0.7, 40, rng)
