"""``finnet report``: from files to a study, to tables, to a page, and into a folder."""

import base64
import io
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click
import matplotlib as mpl
import nbformat
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from finnet import export, plots
from finnet._inputs import warn
from finnet.notebook import outputs, record
from finnet.notebook.parameters import resolve
from finnet.notebook.recorder import Recorder
from finnet.runner import folder, sources
from finnet.runner.progress import progress
from finnet.stress import sections
from finnet.stress.analysis import STEPS, Analysis
from finnet.stress.inputs import load_study
from finnet.stress.options import DEFAULTS, Options

TABLES = (
    "overview", "scenarios", "chances", "triggers", "ranking", "reporting", "summary", "capital",
    "reverse_stress", "worst_debts", "worst_shock", "target_debts", "target_shock", "banks",
)  # fmt: skip
FILES = ("report.html", "report.ipynb", "worst_network.csv", *(f"{name}.csv" for name in TABLES))
_FOR_EXCEL = "\ufeff"  # tells it that the file is in UTF-8


def report(banks: str | Path, out: str | Path, *, quiet: bool = False, **choices: Any) -> Path:
    """Analyse a table of banks, and return the path of ``report.html``.

    `choices` are the fields of :class:`finnet.stress.Options`, such as ``targets``,
    ``exposures_file`` and ``seed``. Nothing is written until the whole report is ready.
    ``targets=[0]`` means the largest bank, unless a bank is named 0.
    """
    given = {name: value for name, value in choices.items() if value is not None}
    options, out = Options(**resolve({"banks_file": banks} | given, DEFAULTS)), Path(out)
    folder.claim(out, "report", FILES, only_ask=True)

    study = load_study(options)
    for reading in [] if quiet else study.readings:
        said = [s for s in reading.sentences() if not any(w.endswith(s) for w in study.notices)]
        click.echo("\n".join(said), err=True)
    for notice in study.notices:
        warn(notice)
    with progress("Analysing", STEPS, quiet) as done:
        found = Analysis(study, options, done)
    texts = files(found)

    folder.claim(out, "report", FILES)
    for name, text in texts.items():
        folder.write(out / name, text)
    return out / "report.html"


def files(found: Analysis) -> dict[str, str]:
    """The text of each of a report's files."""
    values = asdict(found.options)
    given = {name: value for name, value in values.items() if value != DEFAULTS[name]}
    page, shown, pictures = Recorder("report", values, list(given), {}), {}, {}
    for name in sections.PARTS:
        key, pictures[name] = _drawn(name, found, page)
        sections.tell(name, found, page, key)
        shown[name], page.waiting = [outputs.bundle(each) for each in page.waiting], []
    sections.record(found, page)
    html = {name: "\n".join(data["text/html"] for data in part) for name, part in shown.items()}

    # The notebook gets the outputs that it would show if it ran.
    notebook = sources.prepared(sources.read(sources.locate("report", ours_only=True)), given)
    for cell in notebook.cells:
        bundles: list[Any] = list(shown.get(cell.metadata.get("tells"), []))
        if picture := pictures.get(cell.metadata.get("draws")):
            bundles.append({"image/png": picture})
        if cell is notebook.cells[-1]:
            bundles.append({"text/plain": "", record.MEDIA_TYPE: page.so_far()})
        for data in bundles:
            cell.outputs.append(nbformat.v4.new_output("display_data", data))

    tables = found.tables()
    csv = {f"{name}.csv": export.csv_text(tables[name].replace(np.inf, np.nan)) for name in TABLES}
    csv["worst_network.csv"] = _as_matrix(tables["worst_debts"], tables["banks"].index)
    whole = export.page("report", title="finnet report", parts=html, pictures=pictures)
    texts = {"report.html": whole, "report.ipynb": nbformat.writes(notebook)}
    return texts | {name: _FOR_EXCEL + text for name, text in csv.items()}


def _drawn(name: str, found: Analysis, page: Recorder) -> tuple[str, str]:
    """A part's key, and its figure as a PNG in base 64. Both are empty if it has no figure."""
    with mpl.rc_context():
        plots.use_style()
        figure, png = Figure(), io.BytesIO()
        key = sections.draw(name, found, lambda: figure)
        if figure.axes:
            figure.savefig(png, format="png", dpi="figure", bbox_inches="tight")
            page.files.add(name, plots.numbers_of(figure), svg=export.svg(figure))
    return key, base64.b64encode(png.getvalue()).decode()


def _as_matrix(debts: pd.DataFrame, names: pd.Index) -> str:
    """A list of debts as CSV in which each row owes each column. Few cells are not zero."""
    header = export.csv_text(pd.DataFrame(columns=names))
    labels = export.csv_text(pd.DataFrame(index=names)).splitlines()[1:]
    debtors = names.get_indexer(debts.index.get_level_values(0))
    lenders = names.get_indexer(debts.index.get_level_values(1))
    cells = np.full((len(names), len(names)), "0", object)
    cells[debtors, lenders] = [repr(amount) for amount in debts["amount"].tolist()]
    rows = (f"{label},{','.join(row)}\n" for label, row in zip(labels, cells, strict=True))
    return header + "".join(rows)
