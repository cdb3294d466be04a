import numpy as np
import pytest

import finnet as fn
from finnet import Information

TRUE = fn.datasets.example1()


def entries(**rows):
    matrix = np.full((5, 5), np.nan)
    for row, values in rows.items():
        matrix[int(row[1:])] = values
    return matrix


NAN = np.nan


@pytest.mark.parametrize(
    ("known", "message"),
    [
        ({"exact": entries(r0=[0, 4, 4, NAN, NAN])}, "debts of 'Bank 1' add up to 8"),
        ({"at_least": entries(r0=[0, 4, 4, NAN, NAN])}, "debts of 'Bank 1' add up to 8"),
        ({"exact": entries(r0=[0, 0, 4, NAN, NAN], r1=[0, 0, 4, NAN, NAN])}, "claims of 'Bank 3'"),
        ({"exact": entries(r0=[0, 1, 1, 1, 1])}, "'Bank 1' is 6.4, but no network fits"),
        ({"exact": entries(r0=[0, -1, NAN, NAN, NAN])}, "negative"),
        ({"exact": entries(r0=[0, np.inf, NAN, NAN, NAN])}, "finite"),
        ({"exact": entries(r0=[1, NAN, NAN, NAN, NAN])}, "owe itself"),
        ({"exact": TRUE.liabilities, "at_least": 2 * TRUE.liabilities}, "exact amount"),
        ({"exact": np.zeros((2, 2))}, "shape"),
    ],
)
def test_impossible_knowledge_is_named(known, message):
    with pytest.raises(ValueError, match=message):
        Information(TRUE.banks, **known)


def test_reporting_banks_reveal_their_rows_and_columns():
    unknown = Information.of_banks(TRUE, "Bank 1").open_links
    assert not unknown[0].any()
    assert not unknown[:, 0].any()
    assert unknown.sum() == 12


def test_large_exposures_are_measured_against_the_lender_and_include_the_threshold():
    network = fn.Network([[0, 1, 1], [1, 0, 0], [0, 0, 0]], [20, 10, 20], [0, 0, 0])
    known = ~Information.large_exposures(network, 0.1).open_links
    assert (known & (network.liabilities > 0)).tolist() == [[0, 1, 0], [0, 0, 0], [0, 0, 0]]


def test_a_floor_above_a_true_link_warns():
    network = fn.datasets.german_network("complete")
    with pytest.warns(fn.FinnetWarning, match="outside this set"):
        assert not Information.links(network, 0.002).contains(network)
    assert Information.links(network, 1e-5).contains(network)
    with pytest.raises(ValueError, match="lower the floor"):
        Information.links(TRUE, 0.21)


def test_the_set_holds_the_networks_that_fit_and_no_others():
    ring = fn.datasets.example1("ring")
    assert Information.aggregate(TRUE.banks).contains(ring)
    assert not Information.of_banks(TRUE, [0]).contains(ring)
