import numpy as np
import pandas as pd
import pytest
from plausible_sets import random_case, random_vertex

import finnet as fn
from finnet import stress
from finnet.contagion import DebtRank, EisenbergNoe, Furfine, spread
from finnet.notebook.study import load_study
from finnet.runner import sources
from finnet.stress import words

BANKS = fn.read_banks(fn.datasets.example_file("banks"))
KNOWN = fn.read_exposures(fn.datasets.example_file("exposures"), BANKS)
SHOCKS = pd.read_csv(fn.datasets.example_file("shocks"), index_col=0)
DEFAULTS = sources.defaults(sources.read(sources.locate("report")))


@pytest.mark.parametrize("rule", [EisenbergNoe(0.5), Furfine(0.5), DebtRank(0.8)], ids=repr)
def test_verdicts_harm_and_capital_hold_in_random_networks(rule):
    rng = np.random.default_rng(2)
    true, _, low, high = random_case(rng, 6, informed=False)
    banks, shocks = true.banks, true.banks.equity * rng.lognormal(-0.8, 0.8, (8, 6))
    study = stress.Study(banks, shocks, rule, names=list("abcdefgh"), minimum=banks.equity / 10)
    verdicts = stress.scenarios(study)["fails"].to_numpy().reshape(8, 6)
    harm = stress.ranking(study).loc[list(banks.names)]
    helped = shocks.copy()
    helped[:, study.chosen] -= stress.capital(study).by_bank.iloc[:, 0].to_numpy() + 1e-7
    for network in (random_vertex(rng, true, low, high) for _ in range(15)):
        fails = spread(network, shocks, rule, minimum=study.minimum).defaults
        assert fails[verdicts == "always"].all()
        assert not fails[verdicts == "never"].any()
        assert (
            not spread(network, helped, rule, minimum=study.minimum).defaults[:, study.chosen].any()
        )
        alone = spread(network, np.diag(banks.external_assets), rule, minimum=study.minimum)
        assert (harm["harm_least"] - 1e-7 <= alone.losses.sum(axis=1)).all()
        assert (alone.losses.sum(axis=1) <= harm["harm_most"] + 1e-7).all()
    assert {"always", "never" if isinstance(rule, DebtRank) else "shown"} <= set(verdicts.flat)


def test_capital_covers_its_level_and_its_error_matches_the_spread_over_seeds():
    found = [
        stress.capital(stress.Study(BANKS, stress.RandomShocks(size=2000, seed=k)))
        for k in range(12)
    ]
    spread_over_seeds = np.std([each.by_bank for each in found], axis=0)
    stated = np.mean([each.error for each in found], axis=0)
    assert (np.abs(np.log(spread_over_seeds / stated)) < np.log(2)).all()
    assert np.mean([each.cheapest / each.by_bank.iloc[:, 0].sum() for each in found]) > 0.85
    shocks = fn.shocks.loss_rate(BANKS, size=200_000, seed=99)
    shocks[:, :3] -= np.mean([each.by_bank["maximum entropy"] for each in found], axis=0)
    fails = fn.clear(fn.reconstruct.max_entropy(BANKS), shocks).defaults[:, :3].any(axis=1)
    assert fails.mean() == pytest.approx(0.01, abs=0.0015)


def test_a_share_that_is_lower_in_the_worst_case_is_explained():
    study = stress.Study(BANKS, stress.RandomShocks(size=500))
    capital = stress.capital(study)
    capital.by_bank.iloc[0] = 1, 2
    assert "than in the estimate for Alder Bank" in words.of_capital(study, capital)[-1]


def test_the_worst_case_fits_the_books_and_its_chain_ends_at_the_target():
    study = stress.Study(BANKS, SHOCKS, exposures=KNOWN)
    case = stress.worst_case(study)
    assert study.bracket.plausible.contains(case.network)
    cleared = fn.clear(case.network, SHOCKS.loc[case.scenario])
    assert list(cleared.defaults) == list(case.banks["fails"])
    assert case.banks.loc[case.target, ["fails", "alone"]].tolist() == [True, False]
    last = case.chain[case.chain["step"] == 1]
    assert set(last["lender"]) == {case.target}
    assert last["loss"].sum() == pytest.approx(case.banks.loc[case.target, "through"], rel=0.1)


def test_the_only_failed_banks_books_close_the_bracket():
    shock = pd.DataFrame(0, ["Small"], BANKS.names).assign(**{"Elm Mutual": 12_000})
    narrows = stress.reporting(stress.Study(BANKS, shock))["bracket narrows by"]
    assert narrows.index[0] == "Elm Mutual"
    assert narrows.iloc[0] == pytest.approx(1)
    assert narrows.iloc[1] < 0.5


def test_the_reverse_stress_rate_is_the_edge_of_failure():
    study = stress.Study(BANKS, SHOCKS)
    rates = stress.reverse_stress(study).loc["all banks at once"]
    shocks = np.outer([0.999, 1.001], rates["maximum entropy"] * BANKS.external_assets)
    assert fn.clear(study.estimate, shocks).defaults[:, :3].any(axis=1).tolist() == [False, True]
    assert rates["worst case"] < rates["maximum entropy"]


def test_sampled_networks_honour_the_exposures():
    full = fn.Information.full(fn.reconstruct.min_density(BANKS, 1))
    spreads = []
    for known in None, full:
        study = stress.Study(BANKS, stress.RandomShocks(0.02, size=500), exposures=known)
        spreads.append(np.ptp(stress.sampled_networks(study, stress.capital(study), 5), axis=0))
    assert (spreads[0] > 0).all()
    assert spreads[1].to_numpy() == pytest.approx(0, abs=1e-6)


def test_a_lower_recovery_fails_more_banks():
    rules = {str(rate): Furfine(rate) for rate in (1, 0.9, 0.2)}
    counts = stress.by_rule(stress.Study(BANKS, SHOCKS), rules).loc["Fraud at Elm"]
    assert counts["1", "most"] == 1 < counts["0.2", "most"]


@pytest.mark.parametrize(
    ("rows", "has_names", "treat_as", "named"),
    [(99, 0, "", 1), (100, 0, "", 0), (100, 1, "", 1), (1000, 1, "", 0), (2, 1, "sample", 0)],
)
def test_a_files_size_and_names_decide_whether_it_is_a_sample(
    tmp_path, rows, has_names, treat_as, named
):
    table = pd.DataFrame(900, [f"case {k}" for k in range(rows)], BANKS.names)
    table.rename_axis("scenario").to_csv(tmp_path / "x.csv", index=bool(has_names))
    study = load_study(DEFAULTS | {"shocks_file": tmp_path / "x.csv", "treat_as": treat_as})
    assert len(study.names) == rows * named


def test_the_analysts_choices_reach_the_study(tmp_path):
    BANKS.to_frame().assign(Floor=700).rename_axis("bank").to_csv(tmp_path / "b.csv")
    held = pd.DataFrame({"IT": 200, "DE": 50, "Total": 250}, BANKS.names[::-1])
    held.iloc[0] = 200, 0, 200
    held.rename_axis("Bank").to_csv(tmp_path / "h.csv")
    choices = {"banks_file": tmp_path / "b.csv", "holdings_file": tmp_path / "h.csv"}
    choices |= {"minimum_capital": "Floor", "price_falls": ["IT=8%"], "rule": "rogers-veraart"}
    study = load_study(DEFAULTS | choices | {"recovery": 0.3, "beta": 0.9})
    assert study.rule == fn.contagion.RogersVeraart(0.3, 0.9)
    assert (study.minimum == 700).all()
    assert study.fire_sales.holdings[-1].tolist() == [200, 0]
    assert study.fire_sales.impact == pytest.approx([0.08 / 40, 0.05 / 350**0.5])
    limited = load_study(DEFAULTS | {"limit": 2.0, "limit_except": list(BANKS.names[:-1])})
    assert limited.bracket.plausible.room.max(axis=0)[-2:].tolist() == [30_000, 8_000]
    assert load_study(DEFAULTS | {"minimum_capital": "3%"}).minimum[0] == 0.03 * 520_000


def test_too_many_banks_are_refused():
    with pytest.raises(ValueError, match="2 to 5,000 banks"):
        stress.Study(fn.datasets.synthetic_banks(5001, 0), stress.RandomShocks())
