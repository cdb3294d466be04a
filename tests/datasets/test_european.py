from contextlib import nullcontext

import numpy as np
import pytest

import finnet as fn
from finnet.datasets import european, european_banks, stress_2020


@pytest.fixture
def no_data(tmp_path, monkeypatch):
    monkeypatch.delenv("FINNET_DATA", raising=False)
    monkeypatch.setattr(european, "user_cache_path", lambda name: tmp_path / "cache")
    return tmp_path / "cache"


def test_without_the_files_labelled_stand_ins_are_used_and_nothing_downloads(no_data):
    europe = european_banks()
    assert "stand-in" in europe.notice
    assert "stand-in" in stress_2020().notice
    assert (len(europe.network()), len(europe.targets)) == (80, 15)
    assert not no_data.exists()


@pytest.mark.skipif(not european.find_file(), reason="no European data: run `finnet data`")
def test_the_real_banks_have_their_reference_values():
    europe = european_banks()
    shocks = fn.shocks.pareto(europe.banks, 2, 200_000, 0)
    direct = (shocks > europe.banks.equity)[
        :, [europe.banks.names.index(t) for t in europe.targets]
    ]
    worst = fn.robust.default_probability(fn.Information(europe.banks), europe.targets, shocks)
    assert [direct.any(axis=1).mean(), worst.value] == pytest.approx([0.098, 0.114], abs=0.004)


@pytest.mark.parametrize("source", ["stand-in", "whatever this machine has"])
def test_the_banks_of_2020_hold_their_lessons(source, request):
    if source == "stand-in":
        request.getfixturevalue("no_data")
    europe = stress_2020()
    direct = (europe.losses > europe.banks.equity).sum(axis=1)
    assert direct["Adverse to 2021"] == 3
    assert 50 < direct["Adverse to 2022"] < 65

    plausible = fn.bracket.Plausible(fn.Information(europe.banks))
    shock, rule = europe.losses.loc["Adverse to 2021"], fn.contagion.Furfine(0.6)
    assert fn.contagion.spread(plausible.most_even(), shock, rule).defaults.sum() == 3
    most = fn.bracket.losses(plausible, shock, rule).most
    assert np.sum(shock + most > europe.banks.equity) > 55

    rule = fn.contagion.EisenbergNoe()
    sold = fn.contagion.spread(plausible.most_even(), shock, rule, europe.fire_sales())
    assert 40_000 < sold.losses.sum() < 60_000


def test_few_synthetic_banks_fit_no_network_just_when_one_has_most_of_the_loans():
    outcomes = set()
    for seed in range(10):
        banks = fn.datasets.synthetic_banks(8, seed)
        outcomes.add(has_most := banks.interbank_assets.max() > banks.interbank_assets.sum() / 2)
        with pytest.raises(ValueError, match="no network fits") if has_most else nullcontext():
            fn.bracket.Plausible(fn.Information(banks))
    assert outcomes == {True, False}
