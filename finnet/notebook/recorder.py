"""Collect a run's results, and what it has to show. It needs no kernel."""

import platform
import sys
import time
from collections.abc import Mapping
from numbers import Real
from typing import Any

import pandas as pd

from finnet import export
from finnet.estimate import Estimate
from finnet.notebook import files, outputs, record


class Recorder:
    """The part of a page that records. `namespace` is a notebook's, if there is one."""

    def __init__(
        self, name: str, values: dict[str, Any], changed: list[str], namespace: Mapping[str, Any]
    ) -> None:
        self.name, self._started = name, time.perf_counter()
        self._record: record.Record = {
            "format": record.FORMAT,
            "page": name,
            "parameters": values,
            "changed": changed,
            "versions": {"python": platform.python_version()} | record.versions(),
            "results": {},
            "answers": {},
            "errors": {},
            "groups": {},
            "tables": {},
            "table_errors": {},
            "timed": [],
        }
        self.files = files.Files(name, namespace)
        #: What there is to show, where no kernel shows it at once.
        self.waiting: list[outputs.Output] = []

    def answer(
        self, name: str, value: Any, meaning: str, *, timed: bool = False, error: Any = None
    ) -> None:
        """Record a result that the page exists to find, or None if this run has none.

        A sweep puts the answers first, explains each by its `meaning`, and draws them. `error` is
        the standard error, and 0 if nothing is drawn. An :class:`~finnet.Estimate` brings its own.
        """
        if isinstance(record.plain(value), list | dict):
            raise ValueError(f"the answer {name!r} must be one number or text: use page.table")
        self._record["answers"][name] = meaning
        self.note(timed=timed, **{name: value})
        if error is not None:
            if not isinstance(error, Real) or error < 0:
                raise ValueError(f"the error of {name!r} must be a number, at least 0: {error!r}")
            self._record["errors"][name] = record.plain(error)

    def group(self, quantity: str, /, **labels: str) -> None:
        """Have a sweep draw some answers on one chart: of this `quantity`, with a label each."""
        self._record["groups"][quantity] = self._record["groups"].get(quantity, {}) | labels

    def note(self, *, timed: bool = False, **results: Any) -> None:
        """Record named numbers or words, for :meth:`tell` and the claims to quote.

        `timed` marks results that depend on the machine's speed.
        """
        for name, value in record.plain(results).items():
            self._record["results"][name] = value
            self._record["errors"].pop(name, None)
            if isinstance(results[name], Estimate):
                self._record["errors"][name] = record.plain(results[name].error)
            self._noted(name, value)
        if timed:
            self._record["timed"] = list(dict.fromkeys([*self._record["timed"], *results]))

    def table(
        self,
        name: str,
        table: pd.DataFrame,
        style: Any = None,
        *,
        timed: bool = False,
        rows: int | None = None,
    ) -> None:
        """Record a table. Given a `style` such as ``"{:.3f}"``, or one a column, show it too.

        `rows` limits how many are shown.
        """
        self._record["tables"][name] = record.plain(table.to_dict("tight"))
        if any(isinstance(x, Estimate) for x in table.to_numpy().flat):
            errors = table.map(lambda x: x.error if isinstance(x, Estimate) else 0.0)
            self._record["table_errors"][name] = record.plain(errors.to_numpy())
        if timed and name not in self._record["timed"]:
            self._record["timed"].append(name)
        if style is not None:
            (file,) = self.files.add(name, export.flat(table))
            self._show(outputs.table(table.iloc[:rows], style, "", False, file))

    def show(self, table: pd.DataFrame, style: Any, *, title: str = "", fold: bool = False) -> None:
        """Show a table that no claim reads. With `fold`, a reader opens it by its title."""
        (file,) = self.files.add(title, export.flat(table))
        self._show(outputs.table(table, style, title, fold, file))

    def say(self, *sentences: str, title: str = "") -> None:
        """Show computed prose: one sentence as a paragraph, several as a list."""
        if sentences:
            self._show(outputs.prose(sentences, title))

    def so_far(self) -> record.Record:
        """The record as it stands."""
        usage = {"seconds": time.perf_counter() - self._started, "megabytes": _peak_megabytes()}
        more = {"claims": [], "checks": [], "edited": [], "usage": usage, "files": self.files.all()}
        return record.plain({**self._record, **more})

    def _show(self, output: outputs.Output) -> None:
        self.waiting.append(output)

    def _noted(self, name: str, value: Any) -> None:
        """A page passes each result on to the book."""


def _peak_megabytes() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)
