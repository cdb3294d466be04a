"""Run a notebook over a grid of parameters, on one machine or on a Dask cluster."""

import asyncio
import itertools
import json
import logging
import math
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import Context
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd
from jupyter_core.utils import ensure_event_loop

import finnet
from finnet import _inputs as check
from finnet.notebook.parameters import resolve
from finnet.runner import folder, sources
from finnet.runner.execute import run_notebook, stop_kernels
from finnet.runner.progress import progress
from finnet.tables import csv_text

MOST_RUNS = 100_000
_OWN_COLUMNS = ("status", "error", "notebook")
Outcome = dict[str, Any]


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
) -> pd.DataFrame:
    """Run a notebook once for each combination in `grid`, and tabulate what it recorded.

    Runs that `out` already holds are not repeated, unless they failed or the notebook or the
    library has changed since. Each run gets one thread.

    Parameters
    ----------
    notebook : str or Path
        A path, or the name of one of the book's notebooks.
    grid, fixed : dict
        The values to try for some parameters, and one value for others.
    jobs : int, optional
        Runs at once on this machine; by default one for each core.
    scheduler : str, optional
        The address of a Dask scheduler to use instead.
    timeout : float, optional
        Seconds for each run.

    Returns
    -------
    DataFrame
        A row a run, as in ``results.csv``: parameters, ``status`` (``ok``, ``failed`` or
        ``timeout``), ``error``, the executed ``notebook``, and the recorded results.
    """
    if jobs is not None and scheduler is not None:
        raise ValueError("give jobs or a scheduler, not both: a cluster's workers decide the jobs")
    jobs = sources.cores() if jobs is None else check.count(jobs, "jobs")
    timeout = None if timeout is None else check.number(timeout, "timeout", 0, ends="(]")
    source, out = sources.read(sources.locate(notebook)), Path(out)
    runs = {
        sources.fingerprint(source, given)[:16]: given
        for given in _combinations(grid, fixed or {}, sources.defaults(source))
    }
    folder.claim(out, "sweep", ["results.csv", "runs"])
    outcomes = {key: found for key in runs if (found := _finished(out / "runs" / key))}
    waiting = {key: given for key, given in runs.items() if key not in outcomes}

    def save() -> pd.DataFrame:
        table = pd.DataFrame(_row(key, given, outcomes.get(key)) for key, given in runs.items())
        folder.write(out / "results.csv", csv_text(table, index=False))
        return table

    save()
    saved = time.monotonic()
    try:
        with progress("Sweeping", len(runs), quiet, done_before=len(outcomes)) as done:
            for key, outcome in _execute(
                nbformat.writes(source), waiting, jobs, scheduler, timeout
            ):
                if executed := outcome.pop("executed", None):
                    folder.write(out / "runs" / f"{key}.ipynb", executed)
                outcomes[key] = outcome | {"parameters": runs[key], "has_notebook": bool(executed)}
                stored = json.dumps({"format": folder.FORMAT} | outcomes[key], indent=1)
                folder.write(out / "runs" / f"{key}.json", stored)
                values = ", ".join(f"{name}={runs[key][name]}" for name in grid)
                done(f"{values}: {outcome['status']} {outcome['error']}".strip())
                if time.monotonic() - saved > len(runs) / 1000:  # a large table, less often
                    save()
                    saved = time.monotonic()
    finally:
        table = save()
    return table


def _combinations(
    grid: Mapping[str, Iterable[Any]], fixed: Mapping[str, Any], defaults: Mapping[str, Any]
) -> list[dict[str, Any]]:
    resolve(dict.fromkeys([name for name in (*grid, *fixed) if name not in defaults]), defaults)
    if both := set(grid) & set(fixed):
        raise ValueError(f"{check.listing(both)} is both in the grid and fixed: keep one")
    axes = []
    for name, values in grid.items():
        if (
            isinstance(values, str)
            or not isinstance(values, Iterable)
            or not (tried := list(values))
        ):
            raise ValueError(f"the grid needs a list of values for {name!r}, not {values!r}")
        axes.append([resolve({name: value}, defaults)[name] for value in tried])
    if (size := math.prod(map(len, axes))) > MOST_RUNS:
        raise ValueError(f"the grid has {size:,} runs, more than the limit of {MOST_RUNS:,}")
    others = resolve(fixed, defaults)
    return [dict(zip(grid, values, strict=True)) | others for values in itertools.product(*axes)]


def _finished(stem: Path) -> Outcome | None:
    """The stored outcome of a run, if it succeeded and is whole."""
    try:
        outcome = json.loads(stem.with_suffix(".json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    return (
        outcome if outcome.get("status") == "ok" and stem.with_suffix(".ipynb").exists() else None
    )


def _row(key: str, given: Mapping[str, Any], outcome: Outcome | None) -> dict[str, Any]:
    outcome = outcome or {"status": "pending"}
    row = {
        f"parameter_{name}" if name in _OWN_COLUMNS else name: str(value)
        if isinstance(value, list)
        else value
        for name, value in given.items()
    }
    row["status"], row["error"] = outcome["status"], outcome.get("error", "")
    row["notebook"] = f"runs/{key}.ipynb" if outcome.get("has_notebook") else ""
    results = (outcome.get("record") or {}).get("results", {})
    return row | {f"result_{name}" if name in row else name: x for name, x in results.items()}


def _execute(
    notebook: str,
    runs: Mapping[str, dict[str, Any]],
    jobs: int,
    scheduler: str | None,
    timeout: float | None,
) -> Iterator[tuple[str, Outcome]]:
    """Outcomes as they arrive. Dask runs a lost worker's notebook again elsewhere."""
    if not runs:
        return
    from distributed import as_completed

    with _cluster(min(jobs, len(runs)), scheduler) as client:
        keys = {
            client.submit(
                _run, notebook, json.dumps(given), timeout, finnet.__version__, pure=False
            ): key
            for key, given in runs.items()
        }
        for future in as_completed(list(keys), loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:  # the worker failed, not the notebook
                outcome = {"status": "failed", "error": f"{type(error).__name__}: {error}"}
            yield keys.pop(future), outcome
            future.release()


@contextmanager
def _cluster(jobs: int, scheduler: str | None) -> Iterator[Any]:
    from distributed import Client, LocalCluster

    if scheduler is not None:
        with Client(scheduler, timeout=10, set_as_default=False) as client:
            try:
                client.wait_for_workers(1, timeout=60)
            except TimeoutError:
                raise OSError(f"the scheduler at {scheduler} has no workers: start one") from None
            yield client
        return
    # The work happens in kernels, which are processes of their own, so threads serve as workers.
    with (
        LocalCluster(
            n_workers=jobs,
            threads_per_worker=1,
            processes=False,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            memory_limit=0,
            silence_logs=logging.CRITICAL,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        try:
            yield client
        except BaseException:
            client.close()
            stop_kernels()
            raise


def _run(notebook: str, parameters: str, timeout: float | None, version: str) -> Outcome:
    """One run, on a worker. Everything travels as text, so no disk need be shared."""
    if version != finnet.__version__:
        raise RuntimeError(f"the worker has finnet {finnet.__version__}, not {version}")
    # Jupyter keeps its event loop in a context variable, and Dask copies one context to all its
    # threads. Runs side by side would share a loop, so each gets a context of its own.
    context, source, given = Context(), nbformat.reads(notebook, 4), json.loads(parameters)
    with asyncio.Runner(loop_factory=lambda: context.run(ensure_event_loop)):  # tidies up after
        run = context.run(run_notebook, source, given, timeout=timeout, threads=1)
    outcome = {"status": run.status, "error": run.error, "seconds": run.seconds}
    return outcome | {"record": run.record, "executed": nbformat.writes(run.notebook)}
