"""The report as its reader sees it. After a change of wording, FINNET_RENEW=1 rewrites `pages`."""

import os
import re
from html import unescape
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt

import finnet as fn
from finnet.runner import sources
from finnet.stress import cleared, layout, opening, questions, study, worst

MINIMUM = {"banks_file": "minimum.csv", "shocks_file": "shocks.csv", "minimum_capital": "3%"}
KNOWN = {
    "banks_file": "banks.csv",
    "shocks_file": "shocks_arno.csv",
    "exposures_file": "full_network.csv",
}
# Three banks' totals leave one debt free, so each of their worst networks is the only one.
THREE = {"banks_file": "three_banks.csv", "rule": "furfine"}
NAMED = THREE | {"shocks_file": "three_shocks.csv"}
DRAWN = THREE | {"scenarios": 200, "median": "2%", "level": "90%", "networks": 3}
SALES = {"holdings_file": "three_holdings.csv", "price_falls": ["Shares=8%"], "max_leverage": 20}
PAGES = {
    "minimum": MINIMUM | {"rule": "furfine"},
    "known": KNOWN | {"rule": "furfine"},
    "ratios": NAMED | {"minimum_ratio": "7%", "exposures_file": "three_exposures.csv"},
    "drawn": DRAWN,
    "drawn_and_known": DRAWN | SALES | {"exposures_file": "three_network.csv"},
}


@pytest.mark.parametrize("name", PAGES)
def test_a_page_reads_as_it_did_and_has_no_jargon(report, name):
    text, stored = report(**PAGES[name]).text, Path(__file__).with_name("pages") / f"{name}.txt"
    text = re.sub(r"need [\d., to]+ (in \d+ random)", r"need … \1", text)
    for reading in re.findall(r"(?ms)^From \S+ we read.*?(?=^\S+\.csv$|^Assumptions$)", text):
        text = text.replace(reading, "…\n")
    if os.environ.get("FINNET_RENEW"):
        stored.write_text(text, "utf-8")
    assert text == stored.read_text("utf-8")
    assert not re.search(r"\b(shown|open|bracket|witness|nan|inf|None)\b", text)
    if "known" in name:
        assert not re.search("search|sampl|we found|estimate|at most|worst network|unknown", text)


def test_the_opening_gives_the_minimum_who_starts_below_it_and_what_was_assumed(report):
    found = report(**PAGES["minimum"])
    for said in "3% of its total assets", "any shock: Dora (by 30)", "as much as it has lent them":
        assert said in found.first_screen
    rows = found.table("scenarios", 2).loc["Severe"]
    assert rows["fails"].tolist() == ["always", "shown", "shown", "always"]
    assert rows["margin_before"].tolist() == [230, 190, 150, -30]
    assert ((rows["margin_at_worst"] < 0) & (rows["capital_left_at_worst"] > 0)).any()
    assert found.record["results"]["fail_directly"] == 1


def test_banks_below_the_minimum_are_named_with_the_harm_that_they_do_unshocked(monkeypatch):
    banks = fn.Banks([50] * 3, [9, 4, 9], [10] * 3, names=list("ABC"))

    def said(minimum, shock=(0, 0, 0), recovery=0.5):
        rule = fn.contagion.Furfine(recovery)
        case = study.Study(banks, shock, rule, names=["x"], minimum=minimum)
        case.readings = [fn.read_banks(fn.datasets.example_file("banks")).reading]
        return " ".join(opening.failure(case))

    assert said([10, 0, 0]).endswith(
        "counts below. Even with no shock, banks then lose 5.00 to 10.00 (5.00 in the estimate) "
        "through others, and the number that follow is 0 to 1 (0 in the estimate)."
    )
    assert said([10, 0, 0], (-2, 0, 0), 1).endswith("unless a gain in the scenario lifts it.")
    monkeypatch.setattr(opening, "MOST_NAMED", 1)
    with pytest.warns(fn.FinnetWarning, match="Most banks"):
        assert "shock: C (by 3.00); and 2 more, which banks.csv has." in said([10, 6, 12])


def test_the_first_screen_names_who_fails_and_the_worst_scenario_comes_first(report):
    found = report(shocks_file="example", rule="furfine", recovery=0, networks=1, effort=0)
    said = found.first_screen.partition("Who fails\n")[2].splitlines()
    verdicts = found.table("scenarios", 2)
    assert verdicts.index[0][0] == "Mild recession"
    assert said[0].startswith("In “Property crash”")
    assert said[1].startswith("In “Fraud at Elm”, 1 bank fails directly: Elm Mutual.")
    assert said[2] == "What happens"
    order = re.findall("(?m)^(Mild recession|Property crash|Fraud at Elm)$", found.text)
    assert order == ["Property crash", "Fraud at Elm", "Mild recession"]


def test_certain_failures_count_before_the_size_of_the_loss(report):
    found = report(**PAGES["ratios"])
    assert found.table("overview")["direct"].idxmax() == "Crash"
    assert "Who fails\nIn “Slump”, 2 banks fail directly" in found.first_screen


def test_the_first_screen_names_the_banks_that_fail_most_often_in_a_sample(report):
    found = report(**DRAWN)
    chances = found.table("chances")["chance_estimate"].sort_values(ascending=False, kind="stable")
    assert "; ".join(f"{name} ({x:.2%})" for name, x in chances.items()) in found.first_screen


def test_who_fails_takes_a_few_lines_however_many_do(report, tmp_path):
    names = [f"Bank {k}" for k in range(40)]
    books = {"Bank": names, "Total assets": range(100, 140), "Equity": 5, "Interbank assets": 1}
    pd.DataFrame(books).to_csv(tmp_path / "b.csv", index=False)
    losses = pd.DataFrame(6, list("VWXYZ"), names).add(np.arange(5), axis=0)
    losses.rename_axis("Scenario").to_csv(tmp_path / "x.csv")
    found = report(banks_file=tmp_path / "b.csv", shocks_file=tmp_path / "x.csv", networks=1)
    said = re.search("(?s)Who fails\n(.*)\nWhat happens", found.first_screen)[1].splitlines()
    assert said[0] == "In “Z”, 40 banks fail directly: Bank 39; Bank 38; Bank 37; and 37 more."
    assert said[3:] == ["Banks fail, or may fail, in 2 other scenarios too."]


def test_a_share_means_the_same_with_and_without_its_sign(report):
    spelt = {"rule": "furfine", "recovery": "40%", "limit": "25%", "correlation": "30%"}
    plain = {"rule": "furfine", "recovery": 0.4, "limit": 0.25, "correlation": 0.3}
    found = report(**KNOWN, **spelt)
    same = report(**KNOWN, **plain).files
    assert [name for name, text in found.files.items() if text != same[name]] == ["report.ipynb"]
    assert "get back 40%" in found.first_screen
    assert "exceeds 25% of its lender's equity. All loans are reported" in found.first_screen
    assert "<aside>" not in found.files["report.html"]


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        (KNOWN | {"limit": 25}, "--limit is 2,500%, which is unusually high. If you meant 25%"),
        (NAMED | {"minimum_capital": "RWA (EUR m)"}, "Most banks (3 of 3) are below the minimum"),
        (KNOWN | {"alpha": 0}, "The rule eisenberg-noe has no alpha"),
    ],
)
def test_a_doubtful_choice_is_boxed_at_the_top(report, options, warning):
    assert warning in re.search("(?s)<aside>.*</aside>", report(**options).files["report.html"])[0]


def test_what_a_reader_warns_of_is_boxed_too(report, tmp_path):
    (tmp_path / "x.csv").write_text("Scenario,Arno,Brenta,Cecina,Dora,Elsa\nOne,50,50,50,50,50\n")
    found = report(banks_file="banks.csv", shocks_file=tmp_path / "x.csv", networks=1)
    assert "Check this first\nx.csv: The numbers under 'Elsa' were left out" in found.first_screen


def test_a_limit_removes_the_oversized_loan_and_its_advice(report, tmp_path):
    (tmp_path / "b.csv").write_text(Path("three_banks.csv").read_text().replace(",40,", ",55,"))
    richer = NAMED | {"banks_file": tmp_path / "b.csv", "networks": 1}
    assert "as in --limit 100%" in report(**richer).first_screen
    assert "lower --limit" in report(**NAMED, limit="190%", limit_except=["Arno"]).first_screen
    assert "larger than" not in report(**NAMED, limit="100%", limit_lenders=["Brenta"]).first_screen


def test_a_search_that_is_cut_short_gives_its_gap(report):
    text = report(**NAMED, effort=0, networks=1).text
    assert "stay below “at most” by up to 2 banks" in text
    assert "We found no network in which more banks fail than must." in text
    assert "A larger --effort may find a worse network" in text
    drawn = report(**DRAWN, effort=0)
    found, bound = drawn.table("summary")["default probability"].filter(like="one network")
    assert f"than {bound:.2%}. That leaves a gap of {200 * (bound - found):.0f} scen" in drawn.text
    assert drawn.record["results"]["chance_at_most"] == bound > found


def test_the_files_hold_the_networks_that_the_page_speaks_of(report, monkeypatch):
    banks, rule = fn.read_banks("three_banks.csv"), fn.contagion.Furfine(0.6)
    found = report(**NAMED, targets=["Cecina"], networks=1)
    debts = found.table("worst_network")
    network = fn.Network(debts, banks.external_assets, banks.external_liabilities)
    assert fn.bracket.Plausible(fn.Information(banks)).contains(network)
    listed = found.table("worst_debts", 2)["amount"]
    assert listed.to_dict() == {pair: x for pair, x in debts.stack().items() if x}
    shock = found.table("worst_shock")
    row = found.table("overview").loc[shock.index[0]]
    failures = fn.contagion.spread(network, shock, rule).defaults.sum()
    assert failures == row["fail directly"] + row["more, found"] > row["failures, least"]
    assert "Cecina" in found.table("target_debts", 2).index.unique("creditor")

    monkeypatch.setattr(worst, "MOST_DEBTS", 2)
    found = report(**NAMED, networks=1)
    assert "That network has too many debts to write out." in found.text
    assert found.table("target_shock").empty


def test_a_large_report_says_where_it_is_cut(report, monkeypatch, tmp_path):
    shocks = pd.read_csv("three_shocks.csv", index_col=0)
    shocks.loc["Worse"] = 100, 22, 25
    shocks.to_csv(tmp_path / "x.csv")
    for module, name, value in [
        (layout, "IN_VIEW", 1),
        (cleared, "SCENARIOS_IN_FULL", 3),
        (study, "SEARCH_WORK", 1),
        (questions, "REPORTERS", (1, 1)),
        (study.Study, "affords", lambda *_: 2),
    ]:
        monkeypatch.setattr(module, name, value)
    found = report(**THREE, shocks_file=tmp_path / "x.csv", targets=["Brenta"])
    assert found.table("triggers").isna().all(axis=1).tolist() == [False, False, True]
    assert "Calm" not in found.first_screen
    for said in [
        "These are the 3 worst scenarios",
        "The 1 largest of the 3 banks that fail or may fail",
        "Only the 2 largest borrowers were tried",
        "we searched in 1 scenario only",
        "that we tried",
        "We tried 1 bank alone",
        "No random networks were drawn",
    ]:
        assert said in found.text
    folded = re.findall("<summary>(.*?)</summary>", found.files["report.html"])
    assert folded == [
        *["All 3 banks"] * 3,
        "The figures for 2 of the 3 banks",
        "The balance sheets",
    ]


def test_where_nothing_happens_the_page_says_so(report, tmp_path):
    (tmp_path / "x.csv").write_text("Scenario,Arno,Brenta,Cecina\nCalm,5,5,5\nStill,0,0,0\n")
    text = report(**THREE, shocks_file=tmp_path / "x.csv", networks=1).text
    for said in [
        "Who fails\nNo bank fails in any scenario.",
        "every network that fits gives the same losses",
        "All 3 banks survive whatever the network. No loss passes between banks.",
        "the same number fail in all.\nWhich bank to ask next",
        "No loss reaches a target through other banks, in any network that fits.",
        "worst_network.csv holds one of the networks that fit.",
        "The targets need no more capital",
    ]:
        assert said in text
    text = report(**DRAWN | {"median": "0.001%", "sampler_steps": 100}).text
    assert "is 0.00%, whatever the network." in text
    assert "A target fails in the same scenarios in every network" in text
    assert "too close together to be independent" in text


def test_the_answers_are_those_of_the_worst_scenario(report):
    found = report(**PAGES["ratios"])
    record, worst_of = found.record, found.table("overview").max()
    assert {name: record["results"][name] for name in record["answers"]} == {
        "fail_directly": worst_of["fail directly"],
        "more_fail_at_least": worst_of["more, least"],
        "more_fail_estimate": worst_of["more, estimate"],
        "more_fail_at_most": worst_of["more, most"],
        "total_loss_estimate": pytest.approx(worst_of["total, estimate"]),
        "chance_at_most": None,
        "capital_needed": pytest.approx(
            found.table("capital")["worst case, with your exposures"].sum()
        ),
    }
    assert np.isnan(found.table("summary")["default probability"]).all()


def test_known_exposures_lower_the_capital_that_the_sentence_quotes(report, tmp_path):
    """Arno fails, and its lenders lose 40%. It owes Cecina at most 100, or 70 if Brenta has 30.

    Cecina has 60 − 45 left, so it lacks 40 − 15 = 25, or 28 − 15 = 13.
    """
    (tmp_path / "x.csv").write_text("Scenario,Arno,Brenta,Cecina\nCrash,100,0,45\n")
    (tmp_path / "known.csv").write_text("Debtor,Creditor,Amount\nArno,Brenta,>= 30\n")
    case = THREE | {"shocks_file": tmp_path / "x.csv", "targets": ["Cecina"], "networks": 1}
    alone, informed = report(**case), report(**case, exposures_file=tmp_path / "known.csv")
    assert informed.table("capital").loc["Cecina"].iloc[:2].tolist() == pytest.approx([25, 13])
    assert "With 25.0 more capital" in alone.text
    assert "With 13.0 more capital" in informed.text


@pytest.mark.parametrize("release", ["3961f39", "dc013f1"])
def test_a_report_of_an_earlier_release_still_reruns(report, rerun, release):
    released = sources.read(Path(f"report-{release}.ipynb"))
    text, then = rerun(released, shocks_file="three_shocks.csv", **THREE, networks=1)
    assert "2 banks fail in some network that fits: Brenta; Cecina." in text
    today = report(**NAMED, networks=1).record
    assert then["results"].items() <= today["results"].items()
    assert set(then["tables"]) <= set(today["tables"])


@pytest.mark.parametrize("release", ["3961f39", "dc013f1"])
def test_all_that_such_a_report_calls_is_still_there(release):
    """Its figures, and the branches for other files, do not run above."""
    cells = sources.read(Path(__file__).with_name("cases") / f"report-{release}.ipynb").cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    called = re.findall(r"\b(figures|layout|opening|phrases|words)\.(\w+)", code)
    assert called
    assert [x for x in called if not hasattr(getattr(fn.stress, x[0]), x[1])] == []


@pytest.mark.parametrize("name", ["ratios", "drawn"])
def test_the_notebook_that_a_report_writes_reruns_to_the_same_words_and_numbers(
    report, rerun, name
):
    found = report(**PAGES[name])
    text, again = rerun(found.notebook)
    for part in "parameters", "results", "errors", "tables":
        assert again[part] == found.record[part]
    said = [line for line in text.splitlines() if not line.startswith("This run ")]
    on_the_page = iter(found.text.splitlines())
    assert len(said) > 50
    assert [line for line in said if line not in on_the_page] == []  # and in the same order


def test_the_page_and_the_notebook_have_the_same_headings_and_captions(report):
    html = " ".join(report(**NAMED, figures=True).files["report.html"].split())
    html += " ".join(report(**DRAWN, figures=True).files["report.html"].split())
    for cell in sources.read(sources.locate("report")).cells:
        if cell.source.startswith("## "):
            assert " ".join(MarkdownIt().render(cell.source).split()) in html
        if about := cell.metadata.get("mystnb"):
            alt, caption = about["image"]["alt"], about["figure"]["caption"]
            assert f'alt="{alt}"><figcaption>{caption}</figcaption>' in unescape(html)
