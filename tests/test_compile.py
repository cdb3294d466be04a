import os
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from finnet import _compile
from finnet._paths import PACKAGE
from finnet.runner import warm

KERNEL = "from finnet._compile import compiled\n{}\n@compiled\ndef {}():\n    return {}\n"


def test_an_edit_reaches_callers_in_other_files(tmp_path):
    (copy := tmp_path / "finnet").mkdir()
    for name in ("_compile.py", "_paths.py"):
        shutil.copy(PACKAGE / name, copy)
    (copy / "__init__.py").touch()
    (copy / "outer.py").write_text(KERNEL.format("from finnet.inner import f", "g", "f()"))
    for value in (1, 22):
        (copy / "inner.py").write_text(KERNEL.format("", "f", value))
        command = [sys.executable, "-c", "from finnet.outer import g; print(g())"]
        assert int(subprocess.check_output(command, cwd=tmp_path)) == value


def test_no_writable_folder_is_needed(monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    def one():
        return 1

    monkeypatch.setattr(_compile.tempfile, "TemporaryFile", refuse)
    monkeypatch.setattr(_compile, "_cache_folder", _compile._cache_folder.__wrapped__)
    assert _compile._cache_folder() is None
    assert _compile.compiled(one)() == 1


@pytest.mark.parametrize(("patience", "notices"), [(0, 1), (999, 0)])
def test_a_long_compilation_is_announced_once(monkeypatch, capsys, patience, notices):
    def one():
        return 1

    one.__module__ = "finnet.made_up"
    monkeypatch.setattr(_compile, "_PATIENCE", patience)
    teller = _compile._Teller()
    data = {"dispatcher": SimpleNamespace(py_func=one)}
    for _ in range(2):
        teller.on_start(SimpleNamespace(data=data, is_start=True))
        teller.on_end(SimpleNamespace(data=data, is_start=False))
    assert capsys.readouterr().err.count("compiling") == notices


def test_another_cache_folder_leaves_the_packages_current_files_alone(monkeypatch, tmp_path):
    monkeypatch.setattr(_compile, "PACKAGE", tmp_path)
    monkeypatch.setattr(_compile.numba.config, "CACHE_DIR", "")
    own, name = tmp_path / "__pycache__", _compile._cache_folder.__wrapped__().name
    (own / "compiled-outdated").mkdir()
    monkeypatch.setattr(_compile.numba.config, "CACHE_DIR", str(tmp_path / "other"))
    assert _compile._cache_folder.__wrapped__() == tmp_path / "other" / name
    assert [folder.name for folder in own.iterdir()] == [name]


def test_a_file_in_the_working_folder_cannot_break_compiling(monkeypatch, tmp_path):
    (tmp_path / "random.py").write_text("raise SystemExit('not the standard library')")
    monkeypatch.chdir(tmp_path)
    run = subprocess.run

    def only_import(command, **options):  # compiling everything again would take too long
        return run([*command[:-1], "import random"], **options)

    monkeypatch.setattr(warm.subprocess, "run", only_import)
    monkeypatch.setattr(_compile, "warm_marker", lambda: tmp_path / "warm")
    warm.compile_all(2)
    assert (tmp_path / "warm").exists()


def test_a_cache_is_not_warm_for_another_processor_or_another_place(monkeypatch):
    code = "from finnet import _compile; print(_compile.warm_marker().name)"
    generic = os.environ | {"NUMBA_CPU_NAME": "generic"}
    other = subprocess.check_output([sys.executable, "-c", code], env=generic, text=True).strip()
    here = _compile.warm_marker().name
    monkeypatch.setattr(_compile, "PACKAGE", PACKAGE / "moved")
    assert len({here, other, _compile.warm_marker().name}) == 3


def test_a_folder_whose_path_is_too_long_is_passed_over(monkeypatch, tmp_path):
    monkeypatch.setattr(_compile, "_LONGEST_FOLDER", len(str(tmp_path)) + 40)
    monkeypatch.setattr(_compile, "PACKAGE", tmp_path / ("deep" * 10))
    monkeypatch.setattr(_compile.numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(_compile, "user_cache_path", lambda _: tmp_path)
    assert _compile._cache_folder.__wrapped__().parent == tmp_path
