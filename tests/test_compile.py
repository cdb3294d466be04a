import shutil
import subprocess
import sys

from finnet import _compile
from finnet._paths import PACKAGE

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
