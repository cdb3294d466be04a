import pytest

from finnet.runner import inputs
from finnet.runner.inputs import Inputs

FILES = ["a.csv", "data/b.csv", "helper.py", "deeper.py", "eba2011.csv", "package/part.py"]
FILES += ["claims.py", "library/model.py", "library/table.csv"]


@pytest.mark.parametrize("changed", FILES)
def test_a_key_covers_every_input_within_one_session(make_notebook, tmp_path, monkeypatch, changed):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FINNET_DATA", str(tmp_path))
    monkeypatch.setattr(inputs, "PACKAGE", tmp_path / "library")
    monkeypatch.setattr(inputs, "module_of", lambda page, kind: tmp_path / f"{kind}.py")
    unrelated = ["unrelated.py", "data/b.pyc", "data/.hidden", "library/_book/page.py"]
    for name in FILES + unrelated:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("import deeper")
    cells = "import helper, package", 'Page("mine", globals())'
    notebook = make_notebook(*cells, parameters="files = []\nfolder = Path('data')")
    before = Inputs(notebook).key({"files": ["a.csv"]})
    for name in unrelated:
        (tmp_path / name).write_text("changed")
    assert Inputs(notebook).key({"files": ["a.csv"]}) == before
    (tmp_path / changed).write_text("changed")
    assert Inputs(notebook).key({"files": ["a.csv"]}) != before


def test_a_key_covers_the_cells_and_the_parameters(make_notebook):
    key = Inputs(make_notebook("1")).key
    assert key({}) == key({"size": 10})
    assert len({key({}), key({"size": 11}), Inputs(make_notebook("2")).key({})}) == 3


def test_a_file_is_found_here_first_and_then_beside_the_notebook(
    make_notebook, tmp_path, monkeypatch
):
    (beside := tmp_path / "study").mkdir()
    for path in tmp_path / "both.txt", beside / "both.txt", beside / "near.txt":
        path.write_text(str(path))
    monkeypatch.chdir(tmp_path)
    found = Inputs(make_notebook(parameters="a = 'both.txt'\nb = ['']"), beside)
    assert (found.folder({}), found.anchored({})) == (tmp_path, {})
    given = {"b": ["near.txt"]}
    assert found.folder(given) == beside
    assert found.anchored(given) == {"a": str(tmp_path / "both.txt"), "b": ["near.txt"]}
    assert list(found.files(given)) == [str(tmp_path / "both.txt"), "near.txt"]
