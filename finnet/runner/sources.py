"""Where the book's sources are, and what a notebook declares about itself."""

import hashlib
import json
import os
import re
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat

from finnet._inputs import listing
from finnet._paths import PACKAGE, ROOT
from finnet.datasets import european
from finnet.notebook import claims, parameters, record


def pages(root: Path = ROOT) -> list[str]:
    """The names of the book's notebooks, in reading order."""
    return re.findall(r"file: notebooks/([\w-]+)", (root / "_toc.yml").read_text("utf-8"))


def locate(notebook: str | Path, ours_only: bool = False) -> Path:
    """A notebook's file, from a path or from the name of one of the book's."""
    if Path(notebook).is_file() and not ours_only:
        return Path(notebook)
    ours = {path.stem: path for path in sorted((ROOT / "notebooks").glob("*.ipynb"))}
    name = str(notebook).removesuffix(".ipynb")
    if name not in ours:
        raise ValueError(
            f"{str(notebook)!r} is neither a file nor one of the book's notebooks: "
            f"{listing(ours, most=100)}"
        )
    return ours[name]


def read(path: Path) -> Any:
    """A notebook as an nbformat node."""
    try:
        return nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path.name} is not a Jupyter notebook: {error}") from None


def parameter_cell(notebook: Any) -> str:
    """The source of the cell tagged ``parameters``, or nothing."""
    tagged = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", []))
    return next((cell.source for cell in tagged), "")


def defaults(notebook: Any) -> dict[str, Any]:
    """A notebook's parameters and their default values."""
    return parameters.assignments(parameter_cell(notebook))


def fingerprint(notebook: Any, given: Mapping[str, Any]) -> str:
    """A hash of what decides a run: the notebook's cells, the parameters, the library, the data."""
    cells = [
        (cell.cell_type, cell.source, cell.metadata.get("tags"), cell.metadata.get("mystnb"))
        for cell in notebook.cells
    ]
    values = repr(sorted({**defaults(notebook), **given}.items()))
    judged = re.findall(r'Page\("([\w-]+)"', "".join(cell.source for cell in notebook.cells))
    modules = [path.read_text("utf-8") for path in map(claims.module_of, judged) if path.is_file()]
    return _digest(
        json.dumps(
            [cells, values, modules, _library(), european.find_file() is not None], sort_keys=True
        ).encode()
    )


@cache
def _library() -> list[str]:
    files = [path for end in ("py", "csv", "mplstyle") for path in PACKAGE.rglob(f"*.{end}")]
    return [_digest(path.read_bytes()) for path in sorted(files)] + [*map(version, record.PACKAGES)]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def cores() -> int:
    """How many cores this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
