from pathlib import Path

import pytest

from finnet.notebook import Page, commentary, outputs, page, record
from finnet.runner import run_notebook, sources

REMARKS = """
def sizes(page, size):
    page.answer("double", 2 * size, "twice the size")
    page.suppose("The size is positive", size > 0)
    page.say(f"Its inverse is {1 / (size - 1):g}.")
"""
RELEASED = sorted(Path(__file__).with_name("released").glob("*.ipynb"))


class Kernel:
    """Runs cells in one namespace, and keeps their history as IPython does."""

    def __init__(self, monkeypatch):
        self.names, self.shown = {"In": [""], "Page": Page}, []
        monkeypatch.setattr(page, "display", lambda bundle, **_: self.shown.append(bundle))

    def run(self, *cells):
        """The text that the last cell shows."""
        for cell in cells:
            self.shown.clear()
            self.names["In"].append(cell)
            exec(cell, self.names)
        return " ".join(each["text/plain"] for each in self.shown if "text/html" in each)

    def record(self):
        self.run("page.finish()")
        return self.shown[-1][record.MEDIA_TYPE]


@pytest.fixture
def kernel(monkeypatch, tmp_path):
    (tmp_path / "tiny.py").write_text(REMARKS)
    monkeypatch.setattr(commentary, "module_of", lambda name, kind: tmp_path / f"{name}.py")
    return Kernel(monkeypatch)


START, DISCUSS = "page = Page('tiny', globals())", "page.discuss('sizes')"


def test_commentary_reads_the_notebooks_variables_or_those_given(kernel):
    assert kernel.run("size = 3", START, DISCUSS) == "Its inverse is 0.5."
    assert kernel.run("page.discuss('sizes', size=5)") == "Its inverse is 0.25."
    assert record.surprises(kernel.record()) == []


def test_a_failed_supposition_keeps_the_record_and_gives_one_notice(kernel):
    said = kernel.run("size = -3", START, DISCUSS)
    assert said.count("does not bear out: The size is positive.") == 1 and "inverse" not in said
    found = kernel.record()
    assert found["results"] == {"double": -6}
    assert record.surprises(found) == ["The size is positive"]


@pytest.mark.parametrize(
    ("cell", "cause"), [("size = 1", "ZeroDivision"), ("x = 1", "has set 'size'")]
)
def test_an_error_in_commentary_is_a_notice_that_would_fail_a_build(kernel, cell, cause):
    assert cause in kernel.run(cell, START, DISCUSS)
    assert cause in record.surprises(kernel.record())[0]


def test_an_unknown_topic_is_refused(kernel):
    with pytest.raises(ValueError, match="no commentary on 'colours'"):
        kernel.run(START, "page.discuss('colours')")


def test_a_solutions_answer_is_only_behind_a_fold_which_the_book_drops(kernel):
    assert "0.5" not in kernel.run("size = 3", START, "page.solution('sizes')")
    html = kernel.shown[-1]["text/html"]
    assert html.index("<details>") < html.index("0.5") < html.index("</details>")
    assert "details" not in outputs.unfolded(html) and "0.5" in outputs.unfolded(html)


def test_a_failure_stands_until_its_own_cell_runs_again(kernel):
    loop = "for x in xs: page.check('All are positive', x > 0)"
    kernel.run(START, "xs = [-1, 1]", loop, "page.check('All are positive', True)")
    assert record.surprises(kernel.record()) == ["All are positive"]
    kernel.run("xs = [1]", loop)
    assert record.surprises(kernel.record()) == []


@pytest.mark.parametrize("scratch", ["x = 5", "size = 'big'", "import math", "y = 2\nprint(y)"])
def test_a_readers_own_page_finds_its_parameters_after_a_scratch_cell(kernel, scratch):
    kernel.run(scratch, "size = 3\nrate = 0.5", START, scratch, "size = 4\nrate = 0.5", START)
    assert kernel.record()["parameters"] == {"size": 4, "rate": 0.5}


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_a_notebook_of_an_earlier_release_still_runs(path):
    run = run_notebook(sources.read(path), {"points": 21})
    assert run.error == ""
    assert run.record["changed"] == ["points"] and run.record["claims"]
    assert record.surprises(run.record) == []
