"""Run the report notebook on a user's banks, and write it as one HTML file and some tables."""

import warnings
from html import escape
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd
from markdown_it import MarkdownIt

from finnet._inputs import FinnetWarning
from finnet.notebook.parameters import resolve
from finnet.notebook.study import load_study
from finnet.runner import folder, sources
from finnet.runner.execute import run_notebook
from finnet.runner.progress import progress
from finnet.tables import csv_text

_TABLES = ("summary", "capital", "reporting", "worst_network", "reverse_stress", "banks")
_FRAME = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>finnet report</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 16px/1.55 system-ui, sans-serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem;
       color: #1c1c1c; background: #fff; overflow-wrap: anywhere; }
h2 { margin-top: 2.2rem; }
table { border-collapse: collapse; font-size: .88rem; margin: 1rem 0; overflow-wrap: normal; }
th, td { padding: .3rem .6rem; text-align: right; border-bottom: 1px solid #ddd; }
th.row_heading { text-align: left; }
div { overflow-x: auto; }
figure { margin: 1rem 0; }
figcaption { font-size: .9rem; color: #555; }
img { max-width: 100%%; }
</style></head><body>
%s
</body></html>
"""


def report(banks: str | Path, out: str | Path, *, quiet: bool = False, **choices: Any) -> Path:
    """Analyse a table of banks, and return the path of ``report.html``.

    `choices` are the parameters of the ``report`` notebook, such as ``targets``,
    ``exposures_file`` and ``seed``. The inputs are checked before anything is run or written.
    """
    notebook, out = sources.read(sources.locate("report", ours_only=True)), Path(out)
    defaults = sources.defaults(notebook)
    given = resolve({"banks_file": banks} | choices, defaults)
    for notice in load_study(defaults | given).notices:
        warnings.warn(notice, FinnetWarning, stacklevel=2)
    folder.claim(out, "report", ["report.html", "report.ipynb", *(f"{t}.csv" for t in _TABLES)])
    with progress("Analysing", 1, quiet) as done:
        run = run_notebook(notebook, given, own_profile=False)
        if run.error or (record := run.record) is None:
            raise ValueError(f"the report could not be finished: {run.error}")
        done(f"analysed in {run.seconds:.0f} s")
    for name in _TABLES:
        table = pd.DataFrame.from_dict(record["tables"][name], orient="tight")
        folder.write(out / f"{name}.csv", "\ufeff" + csv_text(table))  # the mark is for Excel
    folder.write(out / "report.ipynb", nbformat.writes(run.notebook))
    folder.write(out / "report.html", _FRAME % "\n".join(map(_html, run.notebook.cells)))
    return out / "report.html"


def _html(cell: Any) -> str:
    """A cell's prose or outputs, without its code."""
    if "book-only" in cell.metadata.get("tags", []):
        return ""
    if cell.cell_type == "markdown":
        return MarkdownIt().render(cell.source)
    parts = []
    for data in (output.get("data", {}) for output in cell.outputs):
        if "image/png" in data:
            about = cell.metadata.mystnb
            source = f"data:image/png;base64,{data['image/png'].strip()}"
            image = f'<img src="{source}" alt="{escape(about.image.alt)}">'
            parts.append(
                f"<figure>{image}<figcaption>{escape(about.figure.caption)}</figcaption></figure>"
            )
        elif "text/html" in data:
            parts.append(f"<div>{data['text/html']}</div>")
    return "\n".join(parts)
