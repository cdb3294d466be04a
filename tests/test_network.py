import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import finnet as fn

BANKS = {
    "total_assets": [10, 20],
    "equity": [1, 2],
    "interbank_assets": [3, 3],
    "names": ["A", "B"],
}
NETWORK = {
    "liabilities": [[0, 1], [2, 0]],
    "external_assets": [5, 5],
    "external_liabilities": [3, 3],
    "names": ["A", "B"],
}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"equity": [1, np.nan]}, "equity of 'B' is nan"),
        ({"total_assets": [np.inf, 1]}, "total_assets of 'A' is inf"),
        ({"total_assets": [-1, 1]}, "total_assets of 'A' is -1"),
        ({"interbank_assets": [3, -1]}, "interbank_assets of 'B' is -1"),
        ({"equity": [11, 2]}, "equity of 'A' is 11"),
        ({"interbank_liabilities": [9.5, 1]}, "interbank_liabilities of 'A' is 9.5"),
        ({"equity": [1]}, r"equity must have shape \(2,\)"),
        ({"equity": ["x", 1]}, "equity must be a regular array"),
        ({"names": ["A", "A"]}, "'A' repeated"),
        ({"names": ["A"]}, "1 names for 2"),
        ({"equity": pd.Series({"A": 1, "C": 2})}, "'B' missing; 'C' unknown"),
    ],
)
def test_bad_totals_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        fn.Banks(**BANKS | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"liabilities": [[0, -1], [2, 0]]}, "'A' to 'B' is -1"),
        ({"liabilities": [[1, 1], [2, 0]]}, "cannot owe itself"),
        ({"liabilities": [[0, 1, 1], [2, 0, 1]]}, "shape"),
        ({"liabilities": [0, 1]}, "square matrix"),
        ({"external_liabilities": [3, -3]}, "external_liabilities of 'B' is -3"),
    ],
)
def test_bad_networks_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        fn.Network(**NETWORK | change)


def test_labelled_inputs_align_by_name():
    debts = pd.DataFrame([[1, 0], [0, 2]], ["A", "B"], ["B", "A"])
    network = fn.Network(debts, pd.Series({"B": 7, "A": 5}), np.array([3, 3]))
    assert network.names == ("A", "B")
    assert network.liabilities.tolist() == [[0, 1], [2, 0]]
    assert network.external_assets.tolist() == [5, 7]


def test_inputs_are_copied_and_read_only():
    equity = np.array([1.0, 2.0])
    banks = fn.Banks(**BANKS | {"equity": equity})
    equity[0] = 9
    assert banks.equity[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        banks.equity[0] = 9


def test_from_relative_keeps_equity_and_debt():
    star = fn.datasets.example1("star")
    assert_allclose([star.banks.equity, star.total_liabilities], [[2] * 5, [8] * 5])
    assert star.external_assets[4] == pytest.approx(-15.6)
    with pytest.raises(ValueError, match="cannot exceed 1"):
        fn.Network.from_relative([[0, 1.2], [0, 0]], [1, 1], [1, 1])


def test_each_part_of_assumption_1_is_reported():
    true = fn.datasets.example1()
    assert true.assumption_failures(0.1, [2.8] * 5) == {}
    assert "Bank 5" in fn.datasets.example1("star").assumption_failures()["a"]
    assert list(fn.Network(np.zeros((2, 2)), [2, 2], [1, 1]).assumption_failures()) == ["b"]
    assert list(true.assumption_failures(0.3)) == ["c"]
    assert list(true.assumption_failures(0.1, [2.9, 0, 0, 0, 0])) == ["d"]


def test_names_stay_text_in_html():
    assert "<b>" not in fn.Banks(**BANKS | {"names": ["<b>", "B"]})._repr_html_()
