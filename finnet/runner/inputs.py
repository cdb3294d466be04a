"""All that decides a run's results, so that a stored run is reused only while it still holds."""

import hashlib
import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from finnet._paths import PACKAGE
from finnet.datasets import european
from finnet.notebook import parameters, record
from finnet.notebook.claims import module_of
from finnet.runner import sources


class Inputs:
    """A notebook's cells, the modules that it imports, the files that it names, and the library.

    A relative path means the file in the working folder, or else the one beside the notebook.
    `outputs` are the files and folders that the runs' results go to. They are never inputs, even
    if a parameter's value happens to name them.
    """

    def __init__(
        self, notebook: Any, beside: Path | None = None, outputs: Sequence[Path] = ()
    ) -> None:
        self.outputs = tuple(path.resolve() for path in outputs)
        self.here = Path.cwd()
        self.beside = (beside or self.here).resolve()
        self._defaults = sources.defaults(notebook)
        self._quoted = parameters.quoted(sources.parameter_cell(notebook))
        self._found: dict[str, Path | None] = {}
        self._contents: dict[Path, str] = {}
        code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
        #: The text of each of the user's modules, by its path within its folder.
        self.modules = _imported(code, [self.here, self.beside])
        self.uses_data = "european" in "".join([code, *self.modules.values()]).lower()
        cells = [
            (cell.cell_type, cell.source, cell.metadata.get("tags"), cell.metadata.get("mystnb"))
            for cell in notebook.cells
        ]
        #: What the runs take from this machine, as it is now.
        self.installed = installed(notebook)
        self.data = european_data()
        self._common = _digest([cells, self.modules, self.installed, self.data])

    def key(self, given: Mapping[str, Any], answers: Sequence[str] = ()) -> str:
        """A hash that changes with any input of a run, and with the answers at which it stops."""
        values = repr(sorted({**self._defaults, **given}.items()))
        return _digest([self._common, values, list(self.files(given).values()), sorted(answers)])

    def files(self, given: Mapping[str, Any]) -> dict[str, str]:
        """A digest of each file or folder that the parameters name, by its path from `folder`."""
        folder, named = self.folder(given), self._named(given)
        for path in set(named.values()) - set(self._contents):
            self._contents[path] = content_of(path, self.outputs)
        return {
            text if folder / text == path else str(path): self._contents[path]
            for text, path in named.items()
        }

    def folder(self, given: Mapping[str, Any]) -> Path:
        """Where to run: here, unless a parameter names a file that lies beside the notebook."""
        named = self._named(given).items()
        lies_beside = any(path == self.beside / text != self.here / text for text, path in named)
        return self.beside if lies_beside else self.here

    def anchored(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The parameters, with the full path of any file that `folder` would not find."""
        folder, named = self.folder(given), self._named(given)

        def anchor(value: Any) -> Any:
            if isinstance(value, list):
                return [anchor(item) for item in value]
            moved = isinstance(value, str) and value in named and folder / value != named[value]
            return str(named[value]) if moved else value

        every = {name: anchor(value) for name, value in {**self._defaults, **given}.items()}
        return {n: x for n, x in every.items() if n in given or x != self._defaults[n]}

    def differences(self, notebook: Any, folder: Path, files: dict[str, str]) -> dict[str, str]:
        """On a worker: each input that is not what a run's key stands for, with a message."""
        found = {}
        for name, ours in installed(notebook).items():
            if ours != self.installed.get(name):
                found[name] = f"the worker has {name} {ours}, not {self.installed.get(name)}"
        if self.uses_data and self.data != european_data():
            found["the European data"] = "the worker's European data are missing or differ"
        for name, content in files.items():
            if content_of(folder / name, self.outputs) != content:
                found[name] = f"on the worker, {name} is missing or differs"
        return found

    def module_folders(self, copies: Path) -> list[Path]:
        """On a worker: folders that hold the user's modules as they were when the sweep began."""
        content = {x: text.encode("utf-8", "surrogateescape") for x, text in self.modules.items()}
        paths = {name: self.beside / name for name in content}
        if all(path.is_file() and path.read_bytes() == content[n] for n, path in paths.items()):
            return [self.beside]  # in place, so that they find the files beside them
        for name, text in content.items():
            (copies / name).parent.mkdir(parents=True, exist_ok=True)
            (copies / name).write_bytes(text)
        return [copies, self.beside]

    def _named(self, given: Mapping[str, Any]) -> dict[str, Path]:
        unchanged = [texts for name, texts in self._quoted.items() if name not in given]
        texts = list(_texts([unchanged, list(given.values())]))
        for text in set(texts) - set(self._found):
            self._found[text] = self._find(text)
        return {text: found for text in texts if (found := self._found[text])}

    def _find(self, text: str) -> Path | None:
        for folder in (self.here, self.beside):
            path = folder / os.path.expanduser(text)
            # A text such as "" or "/" is a folder too, but one that holds the run's own results.
            if os.path.exists(path) and not folder.is_relative_to(path.resolve()):
                return None if self._is_output(path.resolve()) else path
        return None

    def _is_output(self, path: Path) -> bool:
        """Whether this is one of the outputs, or a folder that holds nothing else."""
        if any(path.is_relative_to(output) for output in self.outputs):
            return True
        around = any(output.is_relative_to(path) for output in self.outputs)
        return around and not _files_in(path, self.outputs)


def _files_in(folder: Path, outputs: Sequence[Path]) -> list[Path]:
    files = [file for file in sorted(folder.rglob("[!.]*")) if file.is_file()]
    ours = [file for file in files if any(map(file.resolve().is_relative_to, outputs))]
    return sorted({file for file in files if file.suffix != ".pyc"} - set(ours))


def content_of(path: Path, outputs: Sequence[Path] = ()) -> str:
    """A digest of a file, or of a folder's files apart from `outputs`; empty if there is none."""
    if path.is_dir():
        files = _files_in(path, outputs)
        return _digest([(str(file.relative_to(path)), content_of(file)) for file in files])
    if not path.is_file():
        return ""
    status = path.stat()
    return _hash(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@cache
def _hash(path: Path, *_unchanged: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def european_data() -> str:
    """A digest of the European data on this machine; empty without them."""
    return _digest(found) if (found := [content_of(p) for p in european.files()]) else ""


def installed(notebook: Any) -> dict[str, str]:
    """The library, and a digest of the claims and commentary that a book's notebook applies."""
    code = "\n".join(cell.source for cell in notebook.cells)
    pages = re.findall(r'Page\("([\w-]+)"', code)
    modules = [content_of(module_of(x, kind)) for x in pages for kind in ("claims", "commentary")]
    return library() | {"the page's claims and commentary": _digest(modules)[:8]}


def library() -> dict[str, str]:
    """The packages' versions, and a digest of finnet's own code."""
    endings = "py", "pyi", "csv", "toml", "mplstyle"
    ours = [path for ending in endings for path in PACKAGE.rglob(f"*.{ending}")]
    code = _digest([content_of(x) for x in sorted(ours) if PACKAGE / "_book" not in x.parents])
    return record.versions() | {"finnet's code": code[:8]}


def _imported(code: str, folders: list[Path]) -> dict[str, str]:
    """The modules in these folders that some code imports or runs, and those that they do."""
    found: dict[str, str] = {}
    waiting = [code]
    while waiting:
        lines = re.findall(r"(?m)^.*(?:\bimport(?:_module)?\b|%run|%load).*", waiting.pop())
        for name in sorted(set(re.findall(r"\w+", " ".join(lines))) - {"finnet"}):
            for folder in folders:
                package = [] if (folder / name / "pyvenv.cfg").exists() else [folder / name]
                for path in [folder / f"{name}.py", *(f for p in package for f in p.rglob("*.py"))]:
                    place = path.relative_to(folder).as_posix()
                    if path.is_file() and (place not in found or folder == folders[-1]):
                        text = path.read_bytes().decode("utf-8", "surrogateescape")
                        waiting += [text] * (place not in found)
                        found[place] = text
    return found


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str | os.PathLike):
        yield os.fspath(value)
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(item)


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
