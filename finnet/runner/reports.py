"""Run the report notebook on a user's banks, and write it as one HTML file and some tables."""

import pickle
import re
import tempfile
import warnings
from html import escape
from pathlib import Path
from typing import Any

import click
import nbformat
import numpy as np
import pandas as pd
from markdown_it import MarkdownIt

from finnet import _compile
from finnet._inputs import FinnetWarning
from finnet.notebook.parameters import resolve
from finnet.notebook.study import HANDED_OVER, load_study
from finnet.runner import folder, sources
from finnet.runner.execute import Run, execute
from finnet.runner.progress import progress
from finnet.tables import csv_text

_TABLES = (
    "summary", "capital", "reporting", "reverse_stress", "banks",
    "scenarios", "ranking", "worst_debts", "worst_shock",
)  # fmt: skip
_FILES = ["report.html", "report.ipynb", "worst_network.csv", *(f"{t}.csv" for t in _TABLES)]
_FOR_EXCEL = "\ufeff"  # tells it that the file is in UTF-8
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
.finnet-title { margin: 1rem 0 0; }
.finnet-title + :is(ul, p) { margin-top: .1rem; }
summary { cursor: pointer; color: #0060a0; }
@media print {
  body { font-size: 10pt; max-width: none; margin: 0; }
  div { overflow: visible; }
  table { font-size: 8pt; }
  th, td { padding: .12rem .4rem; }
  figure, tr { break-inside: avoid; }
  h2, .finnet-title { break-after: avoid; }
  details:not([open]) { display: none; }
}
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
    folder.claim(out, "report", _FILES, only_ask=True)
    run = _analyse(notebook, given, defaults, quiet)
    if run.error or (record := run.record) is None:
        refusal = re.fullmatch(r"ValueError in cell \d+: (.*)", run.error, re.DOTALL)
        raise ValueError(
            refusal[1] if refusal else f"the report could not be finished: {run.error}"
        )

    folder.claim(out, "report", _FILES)
    tables = {t: pd.DataFrame.from_dict(record["tables"][t], orient="tight") for t in _TABLES}
    for name, table in tables.items():
        folder.write(out / f"{name}.csv", _FOR_EXCEL + csv_text(table))
    matrix = _as_matrix(tables["worst_debts"], tables["banks"].index)
    folder.write(out / "worst_network.csv", _FOR_EXCEL + matrix)
    folder.write(out / "report.ipynb", nbformat.writes(run.notebook))
    folder.write(out / "report.html", _FRAME % "\n".join(map(_html, run.notebook.cells)))
    return out / "report.html"


def _analyse(notebook: Any, given: dict[str, Any], defaults: dict[str, Any], quiet: bool) -> Run:
    """Read the files here, where a fault is told at once, and hand them to the notebook."""
    study = load_study(defaults | given)
    for reading in [] if quiet else study.readings:
        click.echo(
            "\n".join(s for s in reading.sentences() if s not in str(study.notices)), err=True
        )
    for notice in study.notices:
        warnings.warn(notice, FinnetWarning, stacklevel=3)
    if not (quiet or _compile.is_compiled("settle_compiled")):
        click.echo(_compile.NOTICE, err=True)
    steps = [cell for cell in notebook.cells if "step" in cell.metadata]
    with tempfile.TemporaryDirectory() as scratch, progress("Analysing", len(steps), quiet) as done:
        with open(parcel := Path(scratch, "study"), "wb") as file:
            pickle.dump(study, file)
        del study
        return execute(
            notebook,
            given,
            folder=Path.cwd(),
            modules=[],
            timeout=None,
            threads=None,
            own_profile=False,
            variables={HANDED_OVER: str(parcel)},
            after_cell=lambda cell: done(cell.metadata.step) if "step" in cell.metadata else None,
        )


def _as_matrix(debts: pd.DataFrame, names: pd.Index) -> str:
    """A list of debts as CSV in which each row owes each column. Few cells are not zero."""
    header = csv_text(pd.DataFrame(columns=names))
    labels = csv_text(pd.DataFrame(index=names)).splitlines()[1:]
    cells = np.full((len(names), len(names)), "0", object)
    places = (names.get_indexer(debts.index.get_level_values(axis)) for axis in (0, 1))
    cells[*places] = [repr(amount) for amount in debts["amount"].tolist()]
    return header + "".join(f"{n},{','.join(row)}\n" for n, row in zip(labels, cells, strict=True))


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
            parts.append(data["text/html"])
    return "\n".join(parts)
