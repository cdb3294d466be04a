"""Where the book's sources are, and what a notebook declares about itself."""

import copy
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat

from finnet._inputs import count, listing
from finnet._paths import ROOT
from finnet.notebook import parameters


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


def parameter_cell(notebook: Any, tag: str = "parameters") -> str:
    """The source of the cell tagged ``parameters``, or nothing."""
    tagged = (cell for cell in notebook.cells if tag in cell.metadata.get("tags", []))
    return next((cell.source for cell in tagged), "")


def defaults(notebook: Any) -> dict[str, Any]:
    """A notebook's parameters and their default values."""
    return parameters.assignments(parameter_cell(notebook))


def ran_with(notebook: Any) -> dict[str, Any]:
    """The values that papermill, a sweep or a report has written into a notebook."""
    cell = parameter_cell(notebook, "injected-parameters")
    return parameters.injected(parameter_cell(notebook), cell)


def prepared(notebook: Any, given: Mapping[str, Any]) -> Any:
    """A copy with a cell that sets the parameters, where papermill's command would put it.

    That cell also computes again whatever the cell of defaults computed from them.
    """
    notebook = nbformat.v4.upgrade(copy.deepcopy(notebook))
    for cell in notebook.cells:
        cell.metadata.setdefault("tags", [])
    if given:
        cells = [cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.tags]
        place = next(k for k, cell in enumerate(cells) if "parameters" in cell.metadata.tags) + 1
        code = "".join(f"{name} = {parameters.as_code(value)}\n" for name, value in given.items())
        again = parameters.following(cells[place - 1].source, given)
        code += "".join(f"{line}\n" for line in again)
        about = {"id": "injected-parameters", "metadata": {"tags": ["injected-parameters"]}}
        cells.insert(place, nbformat.v4.new_code_cell(f"# Parameters\n{code}", **about))
        notebook.cells = cells
    return notebook


def jobs(wanted: int | None) -> tuple[int, int]:
    """How many notebooks run at once, by default one for each core, and the threads of each."""
    at_once = cores() if wanted is None else count(wanted, "jobs")
    return at_once, max(1, cores() // at_once)


def cores() -> int:
    """How many cores this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
