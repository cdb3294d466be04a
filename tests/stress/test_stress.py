import numpy as np
import pandas as pd
import pytest
from plausible_sets import random_case, random_vertex

import finnet as fn
from finnet import stress
from finnet.contagion import DebtRank, EisenbergNoe, Furfine, spread
from finnet.stress import failures, phrases, questions, words
from finnet.stress.study import SEARCH_WORK

BANKS = fn.read_banks(fn.datasets.example_file("banks"))
KNOWN = fn.read_exposures(fn.datasets.example_file("exposures"), BANKS)
SHOCKS = pd.read_csv(fn.datasets.example_file("shocks"), index_col=0)
SIDES = ["least", "estimate", "most"]


def random_study(rule, names="abcdefgh", seed=2):
    """Six banks, of which the last starts below its minimum, and networks that fit them."""
    rng = np.random.default_rng(seed)
    true, _, low, high = random_case(rng, 6, informed=False)
    banks, shocks = true.banks, true.banks.equity * rng.lognormal(-0.8, 0.8, (8, 6))
    minimum = banks.equity * [0.1, 0.1, 0.1, 0.1, 0.1, 1.1]
    more = {"minimum": minimum, "risk_weighted_assets": np.arange(10, 16), "effort": 0.25}
    study = stress.Study(banks, shocks, rule, names=list(names), **more)
    return study, [random_vertex(rng, true, low, high) for _ in range(10)]


def cleared(study, network, shocks=None):
    shocks = study.shocks if shocks is None else shocks
    return spread(network, shocks, study.rule, minimum=study.minimum)


def lies_between(least, value, most):
    return bool(np.all((least - 1e-9 <= value) & (value <= most + 1e-9)))


@pytest.mark.parametrize("rule", [EisenbergNoe(0.5), Furfine(0.5), DebtRank(0.8)], ids=repr)
def test_verdicts_counts_and_triggers_hold_in_random_networks(rule):
    study, networks = random_study(rule)
    verdicts = stress.scenarios(study)["fails"].to_numpy().reshape(8, 6)
    overview, names = stress.overview(study), list(study.banks.names)
    triggers, ranking = stress.triggers(study).loc[names], stress.ranking(study).loc[names]
    table = overview.rename(columns=lambda name: name.replace(", ", "_"))
    is_other = ~np.eye(6, dtype=bool)
    for network in [study.estimate, *networks]:
        found = cleared(study, network)
        assert found.defaults[verdicts == "always"].all()
        assert not found.defaults[verdicts == "never"].any()
        alone = cleared(study, network, np.diag(study.banks.external_assets))
        for source, name, value in [
            (table, "more", (found.defaults & (study.shocks < study.margin)).sum(axis=1)),
            (table, "total", (study.shocks + found.losses).sum(axis=1)),
            (triggers, "failures", (alone.defaults & is_other)[:, :5].sum(axis=1)),
            (triggers, "loss", (alone.losses * is_other).sum(axis=1)),
            (ranking.assign(harm_estimate=ranking["harm"]), "harm", alone.losses.sum(axis=1)),
        ]:
            least, estimate, most = (source[f"{name}_{side}"].to_numpy() for side in SIDES)
            assert lies_between(least, value, most)
            assert network is not study.estimate or estimate == pytest.approx(value)
    assert {"always", "never" if isinstance(rule, DebtRank) else "shown"} <= set(verdicts.flat)


@pytest.mark.parametrize("names", ["abcdefgh", ""])
def test_every_column_follows_from_the_bracket_and_the_books(names):
    study, _ = random_study(EisenbergNoe(0.5), names)
    banks, shocks, question = study.banks, study.shocks, (study.shocks, study.rule)
    ends = fn.bracket.losses(study.bracket.plausible, *question, minimum=study.minimum)
    losses = dict(
        zip(SIDES, [ends.least, cleared(study, study.estimate).losses, ends.most], strict=True)
    )
    margin, weights = banks.equity - study.minimum, np.arange(10, 16)
    wanted = {
        "margin_before": margin + 0 * shocks,
        "ratio_before": banks.equity / weights + 0 * shocks,
    }
    ranking = stress.ranking(study)
    assert ranking["vulnerability_rank"].tolist() == [1, 2, 3, 4, 5, 6]
    assert ranking["harm_rank"].idxmin() == ranking["harm"].idxmax()
    for side, end in ("least", "_at_best"), ("estimate", ""), ("most", "_at_worst"):
        left = banks.equity - shocks - losses[side]
        wanted |= {f"capital_left{end}": left, f"margin{end}": left - study.minimum}
        wanted[f"ratio_after{end}"] = left / weights
        wanted |= {side: losses[side]} if names else {f"chance_{side}": left < study.minimum}
        column = ranking[f"vulnerability_{side}".removesuffix("_estimate")].sort_index()
        used = (banks.equity - left).mean(axis=0) / margin
        assert column.tolist() == pytest.approx([*used[:5], np.inf])
    table, other = (stress.scenarios(study), stress.chances(study))[:: 1 if names else -1]
    assert other.empty
    assert set(table) - set(wanted) <= {"direct", "fails", "outcome"}
    for name, values in wanted.items():
        assert table[name].to_numpy() == pytest.approx(values.ravel() if names else values.mean(0))


def test_gains_are_no_losses_and_an_outside_node_is_no_bank():
    books = [50, 50, 50, 90], [5, 1, 0.5, 9], [4, 4, 4, 0], [3, 3, 3, 3]
    banks = fn.Banks(*books, names=["A", "B", "C", "(outside)"])
    more = {"names": ["x", "y"], "minimum": [0, 0, 2, 0]}
    study = stress.Study(banks, [[8, -1, 0, 20], [0, 0, -3, 0]], Furfine(1), **more)
    assert study.books["margin"].tolist() == [5, 1, -1.5, 9]  # though only one bank has a minimum
    columns = ["direct", "already below", "fail directly", "failures, most", "share, most"]
    assert stress.overview(study)[columns].to_numpy().tolist() == [[28, 1, 1, 2, 0], [0] * 5]
    outcomes = stress.scenarios(study)["outcome"].tolist()
    assert outcomes == ["fails directly", "survives", "already below", *["survives"] * 3]
    assert stress.by_rule(study, {"": Furfine(1)}).to_numpy().tolist() == [[2, 2], [0, 0]]
    for analysis in stress.triggers, stress.ranking, stress.reporting, stress.reverse_stress:
        assert "(outside)" not in "".join(analysis(study).index)


def test_a_triggers_bracket_is_tight_where_one_debt_is_free():
    banks = fn.Banks([50] * 3, [9, 4, 9], [10] * 3, names=list("ABC"))
    table = stress.triggers(stress.Study(banks, [0, 0, 0], Furfine(0.5)))
    assert table.loc["B"].tolist() == pytest.approx([0, 0, 0, 5, 5, 5])
    assert table.loc["A"].tolist() == pytest.approx([0, 0, 1, 5, 5, 10])
    assert table.index[-1] == "B"
    assert table["failures_most"].dtype == int


def test_the_worst_networks_are_the_librarys_and_do_what_is_said():
    study, _ = random_study(EisenbergNoe(0.5))
    overview, worst = stress.overview(study), stress.worst_network(study)
    plausible, more = study.bracket.plausible, {"minimum": study.minimum, "rounds": 1}
    added = overview["more, found"] - overview["more, least"]
    assert added[worst.scenario] == added.max() > 0
    shock, row = worst.shock.iloc[0], overview.loc[worst.scenario]
    direct = fn.bracket.most_failures(plausible, shock, study.rule, **more)
    alone = row["already below"] + row["fail directly"]
    assert (direct.failures, direct.bound) == (
        alone + row["more, found"],
        alone + row["more, most"],
    )
    assert cleared(study, worst.network, shock).defaults.sum() == direct.failures
    assert worst.banks.loc[worst.target, ["fails", "alone"]].tolist() == [True, False]

    study = stress.Study(BANKS, stress.RandomShocks(0.02, size=60), effort=0.25)
    worst, question = stress.worst_network(study), (study.targets, study.shocks, study.rule)
    direct = fn.bracket.riskiest_network(study.bracket.plausible, *question, rounds=1)
    each = fn.bracket.default_probability(study.bracket.plausible, *question)
    capital = stress.capital(study)
    summary = stress.summary(study, capital, stress.sampled_networks(study, capital, 1))
    chance = summary["default probability"]
    events = cleared(study, worst.network).defaults[:, :3].any(axis=1)
    assert chance["one network, worst found"] == events.mean() == direct.probability.value
    assert chance["one network, at most"] == min(direct.bound, each.possible.value)
    assert chance["in every network"] == each.certain.value < events.mean()
    assert events.mean() <= chance["in a network that was found"] <= each.possible.value
    assert chance["worst case, totals only"] == each.possible.value
    assert lies_between(*summary.dropna(subset="to").iloc[:, [1, 0, 2]].to_numpy().T)
    totals = np.sort(study.shocks[events & ~each.certain.events].sum(axis=1))
    assert worst.shock.sum(axis=None) == pytest.approx(totals[len(totals) // 2])


def test_exposures_give_a_second_worst_case_beside_that_of_the_totals():
    study = stress.Study(BANKS, stress.RandomShocks(0.02, size=60), exposures=KNOWN, effort=0)
    capital = stress.capital(study)
    sampled = stress.sampled_networks(study, capital, 3)
    chance = stress.summary(study, capital, sampled)["default probability"]
    question = study.targets, study.shocks, study.rule
    totals, informed = (
        fn.bracket.default_probability(fn.bracket.Plausible(known), *question).possible.value
        for known in (fn.Information(BANKS), KNOWN)
    )
    assert chance.iloc[0] >= totals > informed == chance.iloc[1]
    drawn = sampled["default probability"]
    assert chance.filter(like="sampled").tolist() == sorted(drawn)
    assert lies_between(chance["in every network"], drawn, informed)
    reporting = stress.reporting(study)
    after = reporting["worst case if it reports"]
    assert lies_between(chance["maximum entropy"], after, informed)
    assert reporting["fall"].to_numpy() == pytest.approx(informed - after)
    assert reporting["fall"].any()


def test_only_a_loan_that_could_be_smaller_is_oversized():
    banks = fn.Banks([50] * 3, [9, 4, 9], [10] * 3, names=list("ABC"))
    for at_least in np.nan, 1:
        known = np.full((3, 3), np.nan)
        known[0, 1] = at_least
        more = {"names": ["x"], "exposures": fn.Information(banks, at_least=known)}
        (loan,) = stress.worst_network(
            stress.Study(banks, [20, 0, 0], Furfine(0.5), **more)
        ).loans.itertuples()
        assert (loan.lender, loan.debtor, loan.equity, loan.oversized) == ("B", "A", 4, True)
        assert loan.reported == (at_least == 1)
        assert loan.loss == pytest.approx(loan.amount / 2)
    forced = fn.Banks([50] * 3, [9, 4, 9], [10, 7, 4], names=list("ABC"))
    case = stress.worst_case(
        stress.Study(forced, [20, 0, 0], Furfine(0.5), names=["x"], targets="B")
    )
    assert case.loans[["amount", "oversized"]].to_numpy().tolist() == [[pytest.approx(7), False]]


def test_a_chain_goes_back_to_the_banks_that_fail_by_themselves():
    debts = np.diag([8.0, 6, 4], 1)
    debts[3, 0], debts[0, 3] = 1, 0.01
    network = fn.Network(debts, [50] * 4, debts.sum(0) - debts.sum(1) + 49, names=list("ABCD"))
    more = {"names": ["x"], "targets": "D", "exposures": fn.Information.full(network)}
    case = stress.worst_case(stress.Study(network.banks, [9, 0, 0, 0], Furfine(0.5), **more))
    assert case.chain.to_numpy().tolist() == [["C", "D", 2, 1], ["B", "C", 3, 2], ["A", "B", 4, 3]]


@pytest.mark.parametrize(
    ("banks", "clearings", "drawn"),
    [(8, [15_822_784, 7_812_500], [20_000, 20_000]), (1_200, [37_037, 1_041], [4_166, 173])],
)
def test_the_effort_shrinks_with_the_size_of_the_system(banks, clearings, drawn):
    system, rules = fn.datasets.synthetic_banks(banks, 0), [Furfine(0), DebtRank()]
    studies = [stress.Study(system, stress.RandomShocks(), rule) for rule in rules]
    assert [study.affords() for study in studies] == clearings
    assert [studies[0].affords(rule) for rule in rules] == clearings
    assert [study.size for study in studies] == drawn
    assert studies[0].is_large == (banks > 8)
    assert studies[0]._search["rounds"] == {8: 4, 1_200: 1}[banks]
    assert studies[0]._search["tighten"] == (banks == 8)
    witnesses = [failures._witnesses_afforded(study) for study in studies]
    assert witnesses == {8: [1_500, 1_500], 1_200: [277, 24]}[banks]
    assert SEARCH_WORK // banks**2 == {8: 93_750, 1_200: 4}[banks]


def quick_study(banks, scenarios):
    """Under DebtRank, in a network that counts as known. The largest borrower is hit, once."""
    system = BANKS if banks == len(BANKS) else fn.datasets.synthetic_banks(banks, 0)
    target, shocks = int(system.interbank_liabilities.argmax()), np.zeros((scenarios, banks))
    shocks[0, target] = system.equity[target]
    study = stress.Study(system, shocks, DebtRank(), targets=[target])
    study.is_known = True
    return study


@pytest.mark.parametrize(("banks", "by_rule", "alone"), [(8, 260_416, 8), (1_200, 34, 26)])
def test_fewer_scenarios_are_tried_in_a_large_system(banks, by_rule, alone, monkeypatch):
    study = quick_study(banks, by_rule + 1)
    compared = failures.by_rule(study, {"DebtRank": DebtRank()})
    assert compared.index.tolist() == [f"mean of {by_rule:,} scenarios"]
    monkeypatch.setattr(questions, "least_multiples", lambda *_, steps: 1.0)
    assert len(questions.reverse_stress(study).drop("all banks at once")) == alone


@pytest.mark.parametrize(
    ("banks", "probes", "reporters"), [(8, 40, 8), (160, 40, 150), (1_200, 4, 13)]
)
def test_fewer_reports_are_tried_in_a_large_system(banks, probes, reporters):
    study, asked = quick_study(banks, 1), []
    study.probes = lambda number: asked.append(number) or [0]
    assert len(questions.reporting(study)) == reporters
    assert asked == [probes]


def test_work_stops_when_its_budget_is_spent_and_more_effort_buys_more(monkeypatch):
    banks = fn.Banks([50] * 3, [9, 4, 4], [10] * 3, names=list("ABC"))

    def study(effort):
        shocks = [[20, 0, 0]] * 7
        return stress.Study(
            banks, shocks, Furfine(0.5), names=list("abcdefg"), effort=effort, targets="A"
        )

    assert "open" not in set(stress.scenarios(study(0))["fails"])
    monkeypatch.setattr(failures, "WITNESSES", (0, 0))
    assert "open" in set(stress.scenarios(study(0))["fails"])
    monkeypatch.setattr("finnet.stress.study.SEARCH_WORK", 3 * len(banks) ** 2)
    assert [len(study(effort).together.searched) for effort in (0, 1, 2)] == [1, 3, 6]


def test_capital_covers_its_level_and_its_error_matches_the_spread_over_seeds():
    found = [
        stress.capital(stress.Study(BANKS, stress.RandomShocks(size=2000, seed=k)))
        for k in range(8)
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


def test_printed_capital_is_enough_and_no_small_amount_reads_as_zero():
    study = stress.Study(BANKS, SHOCKS)
    assert [phrases.rounded_up(study, x) for x in (0, 124.1, 124 + 1e-9)] == [0, 125, 124]
    assert [phrases.amount(study, x) for x in (0, 0.25, 1234.4)] == ["0", "0.25", "1,234"]


@pytest.mark.parametrize(
    ("lenders", "ending"),
    [
        (range(8), "equity."),
        ([7], "That holds only for Hazel Cooperative."),
        (BANKS.names[1:], "That does not hold for Alder Bank."),
    ],
)
def test_a_limit_names_whom_it_binds_or_whom_it_spares(lenders, ending):
    study = stress.Study(BANKS, SHOCKS, limit=5, lenders=list(lenders))
    assert words.of_main_assumptions(study)[-1].endswith(ending)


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


@pytest.mark.parametrize(("target", "start"), [("A", "It takes no loss"), ("B", "Other banks may")])
def test_a_target_that_needs_no_shock_to_fail_is_explained(target, start):
    banks = fn.Banks([50] * 3, [9, 4, 9], [10] * 3, names=list("ABC"))
    study = stress.Study(banks, [0, 0, 0], Furfine(0.5), targets=target, minimum=[10, 0, 0])
    (said,) = words.of_reverse_stress(study, stress.reverse_stress(study))
    assert said.startswith(start)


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


def test_a_sample_is_probed_in_its_worst_twentieth():
    study = stress.Study(BANKS, np.outer(np.arange(100), np.ones(8)))
    assert study.probes(3).tolist() == [94, 97, 99]
    assert np.vstack(list(study.tail_sample())).tolist() == study.shocks.tolist()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"banks": fn.datasets.synthetic_banks(5001, 0)}, "2 to 5,000 banks"),
        ({"banks": fn.Banks([5], [1], [0])}, "2 to 5,000 banks"),
        ({"shocks": stress.RandomShocks(size=6_250_001)}, "at most 50,000,000"),
        ({"exposures": fn.Information(fn.datasets.synthetic_banks(8, 0))}, "the same banks"),
        ({"risk_weighted_assets": np.arange(8)}, "'Alder Bank' is 0, but it must be positive"),
    ],
)
def test_a_study_refuses_what_it_cannot_run(changes, message):
    with pytest.raises(ValueError, match=message):
        stress.Study(**{"banks": BANKS, "shocks": SHOCKS} | changes)


def test_a_study_warns_only_if_most_banks_start_below_the_minimum():
    assert stress.Study(BANKS, SHOCKS, minimum=[8_000] * 8).starts_below.sum() == 4
    with pytest.warns(fn.FinnetWarning, match=r"Most banks \(5 of 8\)"):
        stress.Study(BANKS, SHOCKS, minimum=[8_001] * 8)


def test_no_shock_at_all_is_said_only_if_every_ray_needs_none():
    study = stress.Study(fn.Banks([50] * 2, [9, 4], [10] * 2), [0, 0], Furfine(0.5))
    for rates, is_said in ([0, 0, 0], True), ([0, 0.1, 0], False):
        said = words.of_reverse_stress(study, pd.DataFrame({"worst case": rates}))
        assert any("no shock at all" in sentence for sentence in said) == is_said


@pytest.mark.parametrize("unit", [1, 1e-6, 1e9])
@pytest.mark.parametrize(("equity", "fewest"), [(4, 0), (3.999, 1), (2, 1), (1.999, 2)])
def test_a_loss_that_the_others_cannot_bear_together_brings_some_down(equity, fewest, unit):
    # Three lenders of 8 share a loss of 12. The kindest split is 4, 4, 4, then 8, 2, 2, then 8, 4.
    books = [50] * 5, [5, 5, equity, equity, equity], [0, 0, 8, 8, 8], [12, 12, 0, 0, 0]
    banks = fn.Banks(*unit * np.array(books), names=list("ABCDE"))
    table = stress.triggers(stress.Study(banks, [0] * 5, Furfine(0)))
    assert table.loc["A", ["failures_least", "failures_most"]].tolist() == [fewest, 3]


def test_a_bank_that_is_not_counted_as_following_can_bear_its_whole_loan():
    books = [50] * 5, [5, 5, 2, 2, 2], [0, 0, 8, 8, 8], [12, 12, 0, 0, 0]
    for last, minimum in ("E", [0, 0, 0, 0, 3]), ("(outside)", None):
        banks = fn.Banks(*books, names=[*"ABCD", last])
        table = stress.triggers(stress.Study(banks, [0] * 5, Furfine(0), minimum=minimum))
        assert table.loc["A", "failures_least"] == 0


def test_a_study_that_is_given_a_network_says_how_to_keep_it():
    network = fn.reconstruct.max_entropy(BANKS)
    with pytest.raises(ValueError, match=r"exposures=Information.full\(network\)"):
        stress.Study(network, SHOCKS)
