import json
import subprocess
import sys
from dataclasses import FrozenInstanceError
from pathlib import Path

import pandas as pd
import pytest

import finnet as fn
from finnet import stress
from finnet.cli.report import report as command
from finnet.contagion import DebtRank, EisenbergNoe, ExAnte, Furfine, RogersVeraart
from finnet.notebook import study as released
from finnet.runner import sources
from finnet.stress import Options, load_study, options

BANKS = fn.read_banks(fn.datasets.example_file("banks"))
SHARES = [name for name, option in options.OPTIONS.items() if option.kind == "share"]


def parameters_cell():
    """The first cell of the report's notebook, in which papermill needs each default spelt out."""
    lines = []
    for name, default in options.DEFAULTS.items():
        option = options.OPTIONS[name]
        value = json.dumps(default) if isinstance(default, str | tuple) else repr(default)
        lines.append(f"{name}{': int' * (option.kind == 'count')} = {value}  # {option.about}")
        if option.choices:
            lines.append(f"#     {' or '.join(map(json.dumps, option.choices))}")
    return "\n".join(lines)


def test_the_notebook_and_the_command_have_the_options():
    assert sources.parameter_cell(sources.read(sources.locate("report"))) == parameters_cell()
    flags = {parameter.name: parameter.opts[0] for parameter in command.params}
    assert set(options.OPTIONS) - set(flags) == {"banks_file", "networks", "sampler_steps"}
    assert (flags["price_falls"], flags["limit_except"]) == ("--price-fall", "--limit-except")
    with pytest.raises(FrozenInstanceError):
        Options().seed = 2


def test_the_help_needs_none_of_the_analyses():
    code = "import sys, finnet.cli; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_package_has_its_names_and_the_released_ones():
    assert all(callable(getattr(stress, name)) for name in dir(stress))
    assert (released.Study, released.load_study) == (stress.Study, stress.load_study)
    assert stress.__getattr__("words").count(2, "bank") == "2 banks"
    assert not hasattr(stress, "nothing")


@pytest.mark.parametrize("name", SHARES)
def test_every_share_takes_both_forms(name):
    assert {getattr(Options(**{name: x}), name) for x in ("0.7%", " 0.7 %", "7e-3", 0.007)} == {
        0.007
    }


def test_values_take_one_form():
    given = {"targets": "A", "limit_except": [], "sheet": None, "rule": " ", "seed": 2.0, "own": 1}
    assert Options.among(given) == Options(targets=("A",), seed=2)
    assert Options(shocks_file="x", shares_of="total_assets").shares_of == "total-assets"
    assert Options(limit=0, limit_lenders=["A"], recovery=1, max_leverage=1, scenarios=0).limit == 0


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"recovery": 60}, r"is 60, .* \[0, 1\]. For 60 per cent, write 60% or 0.6$"),
        ({"recovery": 101}, r"in \[0, 1\]$"),
        ({"minimum_ratio": "-1%"}, r"minimum_ratio is -0.01, .* \[0, 1\]$"),
        ({"limit": "a quarter"}, "limit must be a share such as 40%"),
        ({"minimum_capital": "3"}, "as a share, is 3"),
        ({"density": 0}, r"density is 0, .* \(0, 1\]"),
        ({"max_leverage": 0.5}, "at least 1"),
        ({"networks": 0}, "networks is 0"),
        ({"scenarios": 1.5}, "whole number"),
        ({"rule": "Basel"}, "rule must be one of 'eisenberg-noe'"),
        ({"shares_of": "equity"}, "without --shocks"),
        ({"limit_except": ["A"]}, "without --limit"),
        ({"price_falls": ["5%"]}, "without --holdings"),
        ({"treat_as": "named"}, "cannot be treated as named"),
    ],
)
def test_an_invalid_option_is_refused_by_name(given, message):
    with pytest.raises(ValueError, match=message):
        Options(**given)


def test_only_a_doubtful_value_is_doubted():
    assert Options(limit="200%", rule="ex-ante", asset_spread=1, recovery=0).doubts() == []
    assert (
        Options(rule="furfine", recovery=0.5).doubts() == Options(bankruptcy_cost=1).doubts() == []
    )
    assert Options(median=0.5).doubts()[0].startswith("--median is 50%")
    assert Options(limit=2.5).doubts()[0].endswith("write 2.5% or 0.025.")
    assert len(Options(recovery=0.5, beta=0.5).doubts()) == 2
    assert len(Options(rule="furfine", bankruptcy_cost=10).doubts()) == 2


def test_each_rule_gets_its_own_parameters_or_the_usual_ones():
    usual = [EisenbergNoe(), Furfine(0.6), RogersVeraart(0.5, 0.8), DebtRank(), ExAnte(0.02, 0.6)]
    assert [load_study({"rule": rule}).rule for rule in options.RULES] == usual
    given = {"bankruptcy_cost": 0.1, "recovery": 0.3, "beta": 0, "asset_spread": 0.2}
    rules = [
        EisenbergNoe(0.1),
        Furfine(0.3),
        RogersVeraart(0.3, 0),
        DebtRank(0.3),
        ExAnte(0.2, 0.3),
    ]
    assert list(load_study(given).rules.values()) == rules


@pytest.mark.parametrize(
    ("rows", "has_names", "treat_as", "named"),
    [
        (99, 0, "", 1),
        (100, 0, "", 0),
        (100, 0, "named", 1),
        (100, 1, "", 1),
        (1000, 1, "", 0),
        (2, 1, "sample", 0),
    ],
)
def test_a_files_size_and_names_decide_whether_it_is_a_sample(
    tmp_path, rows, has_names, treat_as, named
):
    word = "Case" if has_names else "Scenario"
    table = pd.DataFrame(900, [f"{word} {k + 1}" for k in range(rows)], BANKS.names)
    table.rename_axis("scenario").to_csv(tmp_path / "x.csv", index=bool(has_names))
    study = load_study({"shocks_file": tmp_path / "x.csv", "treat_as": treat_as})
    assert list(study.names) == list(table.index) * named


def test_the_highest_minimum_counts_and_spares_an_outside_node(tmp_path):
    rows = ["A,1000,90,30,20,200,25", "B,500,90,20,20,400,35", "C,600,90,20,20,100,5"]
    header = "Bank,Total assets,Equity,Interbank assets,Interbank liabilities,Weighted,Floor"
    (tmp_path / "b.csv").write_text("\n".join([header, *rows]))
    given = {"banks_file": tmp_path / "b.csv", "outside": True, "minimum_ratio": "10%"}
    given["columns"] = ["risk_weighted_assets=Weighted"]
    study = load_study(given | {"minimum_capital": "3%", "targets": [1, "b"]})
    assert study.minimum == pytest.approx([30, 40, 18, 0])
    assert study.minimum_is == "3% of its total assets or below 10% of its risk-weighted assets"
    assert study.targets == ("C", "B")
    assert not study.shocks[:, 3].any()
    assert "outside node" in stress.words.of_main_assumptions(study)[2]
    assert load_study(given | {"minimum_capital": "Floor"}).minimum.tolist() == [25, 40, 10, 0]
    with pytest.raises(ValueError, match=r"risk.weighted"):
        load_study(given | {"columns": []})


def test_the_analysts_choices_reach_the_study(tmp_path):
    held = pd.DataFrame({"IT": 200, "DE": 50, "Total": 250}, BANKS.names[::-1])
    held.iloc[0] = 200, 0, 200
    held.rename_axis("Bank").to_csv(tmp_path / "h.csv")
    for falls, rest in (["IT=8%"], 0.05), (["IT=0.08", 0.1], 0.1):
        sales = load_study({"holdings_file": tmp_path / "h.csv", "price_falls": falls}).fire_sales
        assert sales.holdings[-1].tolist() == [200, 0]
        assert sales.impact == pytest.approx([0.08 / 40, rest / 350**0.5])
    with pytest.raises(ValueError, match="'FR' is unknown"):
        load_study({"holdings_file": tmp_path / "h.csv", "price_falls": ["FR=1%"]})
    limited = load_study({"limit": 2.0, "limit_except": list(BANKS.names[:-1])})
    assert limited.bracket.plausible.room.max(axis=0)[-2:].tolist() == [30_000, 8_000]
    with pytest.raises(ValueError, match="Raise the limit"):
        stress.overview(load_study({"limit": "10%"}))


def test_debts_that_contradict_only_our_assumption_are_refused_for_that_reason(tmp_path):
    cases = Path(__file__).with_name("cases")
    given = {"exposures_file": tmp_path / "x.csv"}
    for banks, debt, blames_it in [
        ("minimum", "Dora,Arno,350", True),
        ("minimum", "Dora,Elsa,5", False),
        ("banks", "Dora,Arno,350", False),
    ]:
        (tmp_path / "x.csv").write_text(f"Debtor,Creditor,Amount\n{debt}")
        with pytest.raises(ValueError, match=r"Dora|Elsa") as refusal:
            load_study(given | {"banks_file": cases / f"{banks}.csv"})
        assert ("they were set equal" in str(refusal.value)) == blames_it


def test_the_form_of_the_files_reaches_every_reader(tmp_path):
    files = {
        "banks_file": "Bank;Total assets;Equity;Interbank assets\nÅ;900;5,000;9\nB;800;6,000;9",
        "exposures_file": "From;To;Amount\nÅ;B;9,000",
        "shocks_file": "Scenario;Å;B\nOne;0,100;0,200",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, "mac-roman")
    given = {"decimal": ",", "encoding": "mac-roman", "shares_of": "equity"}
    given["columns"] = ["debtor=From", "creditor=To"]
    study = load_study({name: tmp_path / name for name in files} | given)
    assert (study.real_banks, study.targets, study.is_known) == (("Å", "B"), ("Å",), True)
    assert study.shocks[0] == pytest.approx([0.5, 1.2])


def test_a_number_is_a_banks_name_before_it_is_a_place_by_size(tmp_path):
    rows = [
        "Bank,Total assets,Equity,Interbank assets",
        "7,300,40,40",
        "1,900,20,80",
        "2,500,60,70",
    ]
    (tmp_path / "b.csv").write_text("\n".join(rows))
    given = {"banks_file": tmp_path / "b.csv", "limit": 2}
    for number, name in (1, "1"), (2, "2"), (7, "7"), (0, "1"):
        study = load_study(given | {"targets": [number], "limit_lenders": [number]})
        assert study.targets == study.lenders == (name,)
    assert stress.Study(study.banks, [0, 0, 0], targets=[0]).targets == ("7",)
