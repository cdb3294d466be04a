"""Run a notebook over a grid of parameters, on one machine or on a Dask cluster."""

import itertools
import json
import math
import time
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import pandas as pd

from finnet import _inputs as check
from finnet.export import csv_text
from finnet.notebook import parameters, record
from finnet.notebook.parameters import resolve
from finnet.runner import early, folder, overview, sources
from finnet.runner.cluster import RunResult, run_all
from finnet.runner.inputs import Inputs
from finnet.runner.progress import progress
from finnet.runner.results import RESULTS, SPARE, SUMMARY, Findings

MOST_RUNS = 100_000
_WRITTEN = (RESULTS, SPARE, SUMMARY, "columns.csv", "results.html", "runs", overview.CHARTS)


def sweep(
    notebook: str | Path,
    grid: Mapping[str, Iterable[Any]],
    out: str | Path,
    *,
    fixed: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    quiet: bool = False,
    answers: Iterable[str] | None = None,
) -> pd.DataFrame:
    """Run a notebook once for each combination in `grid`, and tabulate what it recorded.

    Runs that `out` already holds are not repeated, unless they failed or an input has changed:
    the notebook, a module that it imports from beside it, a file that a parameter names, the
    European data, or the library. Each run gets one thread. If ``seed`` is swept,
    ``summary.csv`` has each answer's mean over the seeds.

    Parameters
    ----------
    notebook : str or Path
        A path, or the name of one of the book's notebooks.
    grid, fixed : dict
        The values to try for some parameters, and one value for others. A notebook that
        papermill wrote keeps the other values that it ran with.
    jobs : int, optional
        Runs at once on this machine; by default one for each core.
    scheduler : str, optional
        The address of a Dask scheduler to use instead. It and its workers need finnet installed.
    timeout : float, optional
        Seconds for each run.
    answers : list of str, optional
        Skip the drawing, and stop each run once these answers are known.

    Returns
    -------
    DataFrame
        A row a run, as in ``results.csv``: parameters, the page's answers, ``status`` (``ok``,
        ``failed`` or ``timeout``), ``error``, the executed ``notebook``, the other results,
        and each standard error as ``NAME_error``. :func:`read_sweep` gives the recorded tables.
    """
    if jobs is not None and scheduler is not None:
        raise ValueError("give jobs or a scheduler, not both: a cluster's workers decide the jobs")
    jobs, _ = sources.jobs(jobs)
    timeout = None if timeout is None else check.number(timeout, "timeout", 0, ends="(]")
    path, out = sources.locate(notebook), Path(out)
    source = sources.read(path)
    inputs = Inputs(source, path.parent, outputs=[out / name for name in _WRITTEN])
    kept = {name: value for name, value in sources.ran_with(source).items() if name not in grid}
    combinations = _combinations(grid, kept | dict(fixed or {}), sources.defaults(source))
    wanted = [answers] if isinstance(answers, str) else list(dict.fromkeys(answers or ()))
    listed = early.listed(source)
    if listed is not None:
        early.refuse_unknown(wanted, listed)

    def key_of(given: Mapping[str, Any]) -> str:
        """A whole run serves for any answers. One that stopped early serves only for its own."""
        whole = inputs.key(given)[:16]
        return whole if _finished(out / "runs" / whole) else inputs.key(given, wanted)[:16]

    runs = {key_of(given): given for given in combinations}
    folder.claim(out, "sweep", [RESULTS, "runs"])
    with folder.locked(out, "sweep"):
        outcomes = {key: done for key in runs if (done := _finished(out / "runs" / key))}
        waiting = {key: given for key, given in runs.items() if key not in outcomes}
        _write_results(out, Findings(runs, outcomes, wanted).table)
        saved = time.monotonic()
        arriving = run_all(source, inputs, waiting, jobs, scheduler, timeout, wanted)
        try:
            with progress("Sweeping", len(runs), quiet, len(outcomes)) as tell, closing(arriving):
                _refuse_unrecorded(wanted if listed is None else [], outcomes.values())
                for key, outcome in arriving:
                    outcomes[key] = _store(out / "runs" / key, runs[key], outcome)
                    values = ", ".join(f"{name}={runs[key][name]}" for name in grid)
                    tell(f"{values}: {outcome['status']} {outcome['error']}".strip())
                    _refuse_unrecorded(wanted if listed is None else [], outcomes.values())
                    if time.monotonic() - saved > len(runs) / 1000:  # a large table, less often
                        _write_results(out, Findings(runs, outcomes, wanted).table)
                        saved = time.monotonic()
        finally:
            found = Findings(runs, outcomes, wanted)
            troubles = _write_all(out, source, path.stem, found)
    for trouble in filter(None, troubles):
        check.warn(f"{trouble}. No run is lost: mend that and repeat the command.")
    return found.table


def _refuse_unrecorded(wanted: list[str], outcomes: Iterable[RunResult]) -> None:
    """Where a notebook does not list its answers, the first run that succeeds tells them."""
    if wanted and (first := next((x for x in outcomes if x["status"] == "ok"), None)):
        early.refuse_unknown(wanted, (first["record"] or {}).get("answers", {}))


def _write_all(out: Path, notebook: Any, name: str, found: Findings) -> list[str]:
    """Write the tables and the page, and remove those that were about an earlier sweep."""
    troubles = [_write_results(out, found.table)]
    columns = found.columns(parameters.comments(sources.parameter_cell(notebook)))
    files = overview.files(notebook, name, found) | {"columns.csv": csv_text(columns, index=False)}
    if found.repeats > 1:
        files[SUMMARY] = csv_text(found.summary(), index=False)
    for earlier in set(folder.reserved(out, "sweep")) - set(files):
        if earlier == SUMMARY or Path(earlier).parent == Path(overview.CHARTS):
            _remove(out, earlier)
    return troubles + [_write(out, file, content) for file, content in files.items()]


def _write(out: Path, name: str, content: str | bytes) -> str:
    """Write one of the summaries. If that fails, say why, for the runs must go on."""
    path = out / name
    try:
        folder.claim(out, "sweep", [name])
        folder.write(path, content)
    except ValueError:
        return f"{path} is left as it is, because finnet did not write it"
    except OSError as error:
        return f"{path} could not be replaced ({error.strerror}); another program may have it open"
    return ""


def _remove(out: Path, name: str) -> None:
    """Delete a file that the sweep wrote, and give its name back to the user."""
    with suppress(OSError):
        (out / name).unlink(missing_ok=True)
        folder.release(out, "sweep", name)


def _write_results(out: Path, table: pd.DataFrame) -> str:
    content = csv_text(table, index=False)
    if trouble := _write(out, RESULTS, content):
        return f"{trouble}. {_write(out, SPARE, content) or f'The results are in {out / SPARE}'}"
    if SPARE in folder.reserved(out, "sweep"):
        _remove(out, SPARE)
    return ""


def _store(stem: Path, given: Mapping[str, Any], outcome: RunResult) -> RunResult:
    if executed := outcome.pop("executed", None):
        folder.write(stem.with_suffix(".ipynb"), executed)
    if changed := outcome.get("inputs_changed"):
        check.warn(f"{changed[0]} changed during the sweep, so this run will not be reused", 2)
    outcome |= {"parameters": record.plain(given), "has_notebook": bool(executed)}
    stored = {"format": folder.FORMAT} | outcome
    folder.write(stem.with_suffix(".json"), json.dumps(stored, indent=1))
    return outcome


def _combinations(
    grid: Mapping[str, Iterable[Any]], fixed: Mapping[str, Any], defaults: Mapping[str, Any]
) -> list[dict[str, Any]]:
    resolve(dict.fromkeys([name for name in (*grid, *fixed) if name not in defaults]), defaults)
    if both := set(grid) & set(fixed):
        raise ValueError(f"{check.listing(both)} is both in the grid and fixed: keep one")
    axes = []
    for name, values in grid.items():
        tried = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
        if not tried:
            raise ValueError(f"the grid needs a list of values for {name!r}, not {values!r}")
        axes.append([resolve({name: value}, defaults)[name] for value in tried])
    if (size := math.prod(map(len, axes))) > MOST_RUNS:
        raise ValueError(f"the grid has {size:,} runs, more than the limit of {MOST_RUNS:,}")
    others = resolve(fixed, defaults)
    return [dict(zip(grid, values, strict=True)) | others for values in itertools.product(*axes)]


def _finished(stem: Path) -> RunResult | None:
    """The stored outcome of a run, if it succeeded and is whole."""
    try:
        outcome = json.loads(stem.with_suffix(".json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    holds = outcome.get("status") == "ok" and not outcome.get("inputs_changed")
    return outcome if holds and stem.with_suffix(".ipynb").exists() else None
