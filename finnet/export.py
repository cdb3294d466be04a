"""Tables and figures as files that can be taken away: CSV, SVG, PDF and HTML."""

import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
import numpy as np
import pandas as pd

from finnet._version import VERSION
from finnet.estimate import Estimate
from finnet.probability import Probability

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: More marks than this in one panel become a picture inside a vector file, which stays quick.
DENSE = 2_000


def csv_text(table: pd.DataFrame, index: bool = True) -> str:
    r"""A table as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe.

    >>> csv_text(pd.DataFrame({"loss": [-1]}, ["=1+1"]))
    ",loss\n'=1+1,-1\n"
    """

    def inert(value: Any) -> Any:
        risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if risky else value

    safe = table.astype(object).map(inert).rename(index=inert, columns=inert)
    return safe.to_csv(index=index, lineterminator="\n")


def flat(table: pd.DataFrame) -> pd.DataFrame:
    """A table under one row of headings, with its index as columns and its errors beside it.

    >>> flat(pd.DataFrame({"chance": [Estimate(0.5, 0.02)]}, ["A"]))
      row  chance  chance, standard error
    0   A     0.5                    0.02
    """
    columns, levels = [], table.index.nlevels
    for level, label in enumerate(table.index.names):
        unnamed = "row" if levels == 1 else f"row {level + 1}"
        columns.append(pd.Series(table.index.get_level_values(level), name=label or unnamed))
    for heading, cells in table.reset_index(drop=True).items():
        parts = heading if isinstance(heading, tuple) else [heading]
        name = ", ".join(str(part) for part in parts if part != "")
        cells = cells.map(lambda x: x.estimate if isinstance(x, Probability) else x)
        columns.append(cells.map(lambda x: x.value if isinstance(x, Estimate) else x).rename(name))
        if any(isinstance(x, Estimate) for x in cells):
            errors = cells.map(lambda x: x.error if isinstance(x, Estimate) else None)
            columns.append(errors.rename(f"{name}, standard error"))
    return pd.concat(columns, axis=1)


def svg(figure: "Figure") -> str:
    """A figure as SVG, with its letters as outlines. The same figure gives the same text."""
    import matplotlib as mpl

    for ax in figure.axes:
        marks: list[Any] = [line for line in ax.lines if line.get_linestyle() == "None"]
        sizes = [np.size(line.get_xdata()) for line in marks]
        sizes += [max(np.size(x.get_offsets()) // 2, len(x.get_paths())) for x in ax.collections]
        if sum(sizes) > DENSE:
            for each in [*marks, *ax.collections]:
                each.set_rasterized(True)
    with mpl.rc_context({"svg.hashsalt": "finnet"}):
        text = io.StringIO()
        figure.savefig(text, format="svg", dpi=300, bbox_inches="tight", metadata={"Date": None})
    return text.getvalue()


def page(template: str, **values: Any) -> str:
    """HTML from a file in ``finnet/templates``. Values are escaped, unless it says otherwise."""
    templates = jinja2.Environment(loader=jinja2.PackageLoader("finnet"), autoescape=True)
    return templates.get_template(f"{template}.html").render(values, version=VERSION)


def file_name(text: str) -> str:
    """Some words, as they may stand in a file's name on any system.

    >>> file_name("Capital, in € billion")
    'capital-in-billion'
    """
    return re.sub(r"[^\w]+", "-", text.lower())[:60].strip("-")


def as_bytes(files: Mapping[str, str]) -> dict[str, bytes]:
    """Files as they are saved. A slider's chart becomes an SVG, and each SVG gets a PDF."""
    import vl_convert

    contents = {}
    for name, text in files.items():
        if name.endswith(".vl"):
            name, text = f"{name[:-3]}.svg", vl_convert.vegalite_to_svg(text, vl_version="5.21")
        # Excel needs the mark that utf-8-sig adds, to read Greek letters and the euro sign.
        contents[Path(name).name] = text.encode("utf-8-sig" if name.endswith(".csv") else "utf-8")
        if name.endswith(".svg"):
            contents[f"{Path(name).stem}.pdf"] = vl_convert.svg_to_pdf(text)
    return contents
