import re

import pandas as pd
import pytest
from click.testing import CliRunner

import finnet as fn
from finnet.cli import main

EXAMPLE = fn.datasets.example_file("banks")


def run(*arguments):
    return CliRunner().invoke(main, ["report", *map(str, arguments)])


def test_a_report_gives_the_librarys_numbers(tmp_path):
    exposures = fn.datasets.example_file("exposures")
    targets = ["Alder Bank", "Birch Bank"]
    result = run(
        EXAMPLE,
        "--exposures",
        exposures,
        "--targets",
        *targets,
        "--seed",
        3,
        "--scenarios",
        5000,
        "--bankruptcy-cost",
        0.2,
        "--out",
        tmp_path,
    )
    assert result.exit_code == 0, result.output
    banks = fn.read_banks(EXAMPLE)
    case = targets, fn.shocks.loss_rate(banks, size=5000, seed=3)
    kinds = [fn.Information(banks), fn.read_exposures(exposures, banks)]
    summary = pd.read_csv(tmp_path / "summary.csv", index_col=0).iloc[:2]
    assert summary["default probability"].tolist() == [
        fn.robust.default_probability(k, *case, 0.2).value for k in kinds
    ]
    assert summary["risk capital"].tolist() == pytest.approx(
        [fn.robust.risk_capital(k, *case, 0.99, 0.2).total for k in kinds]
    )
    html = (tmp_path / "report.html").read_text()
    assert "illustrative" in html
    assert set(re.findall(r'(?:src|href)="(.{10})', html)) == {"data:image"}
    assert str(EXAMPLE.parent) not in html


def test_names_stay_text_and_own_shocks_and_an_outside_node_work(tmp_path):
    names = ["<script>x</script>", "=SUM(A1)", r"$\nope{$ *b*", "NA"]
    table = pd.DataFrame(
        {"bank": names, "assets": [90, 80, 70, 60], "equity": 4, "ead": 20, "due to banks": 25}
    )
    table.to_csv(tmp_path / "in.csv", index=False)
    pd.DataFrame([[0, 0, 0, 30], [0, 0, 0, 0]], columns=names).to_csv(
        tmp_path / "x.csv", index=False
    )
    out = tmp_path / "out"
    result = run(tmp_path / "in.csv", "--shocks", tmp_path / "x.csv", "--outside", "--out", out)
    assert result.exit_code == 0, result.output
    html = (out / "report.html").read_text()
    assert "<script>" not in html
    assert all(
        text in html for text in ["&lt;script&gt;", names[2], "outside node", "no more than 50.00%"]
    )
    assert "illustrative" not in html
    for path in out.glob("*.csv"):
        assert not re.search("(^|,)=", path.read_text(), re.MULTILINE)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--targets", "Aldr Bank"], "names include 'Alder Bank'"),
        (["--bankruptcy-cost", "5"], "Assumption 1"),
        (["--shocks", "missing.csv"], "not a file"),
        (["--column", "equity=Reserves"], "no column 'Reserves'"),
        (["--level", "99"], "level is 99"),
        (["--scenarios", "100000000"], "fewer scenarios"),
    ],
)
def test_bad_input_gets_a_message_and_writes_nothing(tmp_path, arguments, message):
    result = run(EXAMPLE, *arguments, "--out", tmp_path / "out")
    assert result.exit_code == 1
    assert message in result.output
    assert not (tmp_path / "out").exists()
