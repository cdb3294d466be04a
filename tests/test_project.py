"""The files around the library stay in step with it."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from finnet.notebook.parameters import resolve
from finnet.runner import sources

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def test_constraints_pin_every_dependency_within_its_range():
    text = (ROOT / "constraints.txt").read_text()
    pins = dict(re.findall(r"^([\w.-]+)==(\S+)", text, flags=re.MULTILINE))
    for line in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"]:
        wanted = Requirement(line)
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier
    assert "://" not in text


def test_the_conda_environment_installs_this_project():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python.removeprefix("python=") == PROJECT["requires-python"].removeprefix(">=")
    extras = ",".join(PROJECT["optional-dependencies"])
    assert pip["pip"] == ["--constraint constraints.txt", f"--editable .[{extras}]"]


def test_importing_finnet_loads_no_heavy_package():
    code = "import sys, finnet; finnet.robust; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"cvxpy", "matplotlib", "pandas", "distributed", "sphinx"} & set(loaded)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_follow_the_house_rules(path):
    notebook = sources.read(path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert f"file: notebooks/{path.stem}\n" in (ROOT / "_toc.yml").read_text()
    assert not any(cell.outputs for cell in code)
    assert code[0].metadata.tags == ["parameters"]
    assert f'Page("{path.stem}", globals()' in code[1].source
    assert code[-1].source.endswith("page.finish()")
    quick = notebook.metadata.finnet.quick
    assert resolve(quick, sources.defaults(notebook)) == quick
    for cell in code:
        if "plt.subplots" in cell.source:
            assert cell.metadata.mystnb.image.alt
            assert cell.metadata.mystnb.figure.caption
