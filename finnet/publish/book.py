"""Build the book: run its notebooks into a staging folder, then render that."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import nbformat

from finnet.notebook import record
from finnet.publish import ledger, printing
from finnet.publish.staging import download, stage
from finnet.runner import folder, sources
from finnet.runner.execute import run_notebook
from finnet.runner.inputs import Inputs
from finnet.runner.progress import progress, side_by_side
from finnet.runner.warm import compile_all


class BuildError(RuntimeError):
    """A notebook failed, a claim stopped holding, or the pages did not render."""


def build_book(
    out: str | Path = "_build",
    *,
    quick: bool = False,
    jobs: int | None = None,
    root: Path | None = None,
    pdf: bool = False,
) -> Path:
    """Run the notebooks that have changed, render the book, and return its front page.

    `quick` uses each notebook's smaller sizes. A full build also fails if a page says something
    that its run does not bear out. `root` is another folder of sources, in place of finnet's own.
    With `pdf`, Chromium also prints the book to ``finnet.pdf``, and the pages link to that.
    """
    out, root = Path(out).resolve(), root or sources.ROOT
    jobs, threads = sources.jobs(jobs)
    browser = printing.chromium() if pdf else ""
    folder.claim(out, "book", ["stage", "html", "runs", "ledger.csv", *[printing.PDF] * pdf])
    names = sources.pages(root)
    notebooks = {name: sources.read(root / "notebooks" / f"{name}.ipynb") for name in names}
    if root == sources.ROOT:
        with progress("Compiling", 1) as done:
            compile_all(jobs)
            done("loops: compiled")
    executed = _run_all(notebooks, out / "runs", quick, jobs, threads)

    records = {name: found for name in names if (found := record.find(executed[name]))}
    ledger.write_ledger(records.values(), out / "ledger.csv")
    surprises = [f"{name}: {text}" for name in records for text in record.surprises(records[name])]
    if surprises and not quick:
        raise BuildError("these claims should hold, and do not:\n  " + "\n  ".join(surprises))
    stage(root, out / "stage", executed, pdf)
    _render(out)
    for name, notebook in executed.items():
        path, text = out / "html" / "_sources" / "notebooks" / f"{name}.ipynb", download(notebook)
        folder.write(path, text)
        folder.write(Path(f"{path}.js"), f"finnetSave({path.name!r}, {json.dumps(text)})")
    for found in records.values():
        record.save(found, out / "html" / "files")
    folder.write(out / "html" / "files" / "ledger.csv", (out / "ledger.csv").read_bytes())
    if pdf:
        with progress("Printing", 1) as done:
            folder.write(out / printing.PDF, printing.as_pdf(browser, root, out / "html"))
            shutil.copy(out / printing.PDF, out / "html")
            done("pages: printed")
    return out / "html" / "index.html"


def _run_all(
    notebooks: dict[str, Any], runs: Path, quick: bool, jobs: int, threads: int
) -> dict[str, Any]:
    """Each notebook, executed. In a full build, those that measure time run alone."""
    settings = {name: nb.metadata.get("finnet", {}) for name, nb in notebooks.items()}
    alone = [name for name in notebooks if settings[name].get("alone") and not quick]
    executed, failures = dict.fromkeys(notebooks), []

    def run(name: str) -> str:
        given = settings[name].get("book", {}) | (settings[name].get("quick", {}) if quick else {})
        path = runs / ("quick" if quick else "full") / f"{name}.ipynb"
        fingerprint = Inputs(notebooks[name]).key(given)
        if path.exists() and (kept := sources.read(path)).metadata.get("run") == fingerprint:
            executed[name] = kept
            return f"{name}: unchanged"
        limit = None if name in alone else threads
        result = run_notebook(notebooks[name], given, threads=limit, own_profile=False)
        result.notebook.metadata["run"] = None if result.error else fingerprint
        executed[name] = result.notebook
        folder.write(path, nbformat.writes(result.notebook))
        if result.error:
            failures.append(f"notebook {name} failed: {result.error}\n  Its output is in {path}")
        elif found := result.record:
            folder.write(path.with_suffix(".json"), json.dumps(found, indent=1))
        return f"{name}: {'failed' if result.error else f'{result.seconds:.0f} s'}"

    # The slow ones start first, or one of them would end alone.
    slow_first = sorted(notebooks, key=lambda name: not {"slow", "alone"} & set(settings[name]))
    side_by_side("Running notebooks", run, [x for x in slow_first if x not in alone], jobs)
    side_by_side("Timing", run, [] if failures else alone, 1)
    if failures:
        raise BuildError("\n".join(failures))
    return executed


def _render(out: Path) -> None:
    command = [sys.executable, "-P", "-c", "from jupyter_book.cli.main import main; main()"]
    command += ["build", str(out / "stage"), "--warningiserror", "--keep-going", "--quiet"]
    with progress("Rendering pages", 1) as done:
        finished = subprocess.run(command, capture_output=True, text=True)
        if finished.returncode:
            said = finished.stderr.split("Traceback (most recent")[0].strip() or finished.stderr
            raise BuildError(f"the pages did not render:\n{said}")
        done("pages: rendered")
    shutil.rmtree(out / "html", ignore_errors=True)
    (out / "stage" / "_build" / "html").rename(out / "html")
