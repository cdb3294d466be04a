import numpy as np
import pytest
from numpy.testing import assert_allclose

from finnet import datasets


def test_table_2_adds_up():
    assert_allclose(
        datasets.german_banks().external_assets, datasets.german_table().external_assets
    )


@pytest.mark.parametrize(
    ("kind", "links", "smallest"),
    [("complete", 110, 0.0002), ("ring-like", 44, 0.001), ("core-periphery", 68, 0.0004)],
)
def test_german_networks_have_their_support_and_totals(kind, links, smallest):
    network = datasets.german_network(kind)
    relative = network.relative_liabilities
    assert np.count_nonzero(relative) == links
    assert float(f"{relative[relative > 0].min():.1g}") == smallest
    assert_allclose(network.banks.to_frame(), datasets.german_banks().to_frame())


@pytest.mark.parametrize("kind", datasets.EXAMPLE1_KINDS)
def test_table_1_keeps_every_connectivity(kind):
    assert_allclose(datasets.example1(kind).banks.connectivity, 0.8)


def test_an_unknown_kind_lists_the_choices():
    with pytest.raises(ValueError, match="'ring-like'"):
        datasets.german_network("circle")
