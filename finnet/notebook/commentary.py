"""What a page records and says about a run.

The book's commentary is in ``notebooks/commentary/``, a module for each page. Each function takes
the page, and then the notebook's variables that it reads, under their own names.
"""

import inspect
import runpy
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from finnet._inputs import listing
from finnet.notebook.claims import module_of


class NotSo(Exception):
    """Ends a commentary whose supposition has failed."""


def load(page: str, topic: str) -> Callable[..., None]:
    """One function of a page's commentary."""
    names = runpy.run_path(str(path)) if (path := module_of(page, "commentary")).is_file() else {}
    if not inspect.isfunction(names.get(topic)):
        raise ValueError(f"the book has no commentary on {topic!r} for a page named {page!r}")
    return names[topic]


def arguments(function: Callable[..., None], variables: Mapping[str, Any]) -> dict[str, Any]:
    """The variables that a function names after its first argument."""
    _, *wanted = inspect.signature(function).parameters
    if missing := [name for name in wanted if name not in variables]:
        raise NameError(f"no cell has set {listing(missing)}: run the cells above")
    return {name: variables[name] for name in wanted}


def span(values: ArrayLike, style: str) -> str:
    """The range of some numbers, in words.

    >>> span([0.31, 0.5], ".0%"), span([0.31, 0.312], ".0%")
    ('31% to 50%', '31%')
    """
    least, most = (format(end(np.asarray(values)), style) for end in (np.nanmin, np.nanmax))
    return least if least == most else f"{least} to {most}"
