import json
import subprocess
import sys

import nbformat
import pytest

from finnet.notebook import record
from finnet.runner import run_notebook


def test_a_run_records_its_parameters_and_results(make_notebook, tmp_path, monkeypatch):
    spec = tmp_path / "kernels" / "python3"
    spec.mkdir(parents=True)
    (spec / "kernel.json").write_text(json.dumps({"argv": ["false"], "display_name": "Wrong"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    run = run_notebook(make_notebook("page.note(twice=2 * size)"), {"size": "1e3"})
    assert run.status == "ok"
    assert run.record["results"] == {"twice": 2000}
    assert run.record["changed"] == ["size"]
    assert "papermill" not in run.notebook.metadata


@pytest.mark.parametrize(
    ("cell", "status", "message"),
    [
        ("1 / 0", "failed", "ZeroDivisionError in cell 3"),
        ("import os; os._exit(1)", "failed", "kernel died"),
    ],
)
def test_a_broken_run_says_why(make_notebook, cell, status, message):
    run = run_notebook(make_notebook(cell))
    assert run.status == status
    assert message in run.error


def test_a_misspelt_parameter_is_refused_with_the_valid_names(make_notebook):
    with pytest.raises(ValueError, match=r"'sise'.*'size', 'rate', 'names'"):
        run_notebook(make_notebook(), {"sise": 1})


def test_plain_papermill_converts_text_and_refuses_a_misspelling(make_notebook, tmp_path):
    nbformat.write(make_notebook(), tmp_path / "in.ipynb")

    def papermill(*arguments):
        command = [sys.executable, "-m", "papermill", "in.ipynb", "out.ipynb", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert papermill("-p", "rate", "1e-6", "-p", "names", "[x, y]").returncode == 0
    found = record.find(nbformat.read(tmp_path / "out.ipynb", 4))
    assert found["parameters"] == {"size": 10, "rate": 1e-6, "names": ["x", "y"]}
    assert "unknown parameter 'sise'" in papermill("-p", "sise", "1").stderr
