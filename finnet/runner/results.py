"""What the runs of a sweep found, as tables: on their way to its folder, and read back from it."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from finnet._inputs import listing
from finnet.estimate import Estimate
from finnet.notebook import claims
from finnet.runner.cluster import RunResult
from finnet.runner.folder import reserved

RESULTS, SUMMARY = "results.csv", "summary.csv"
#: Holds the results for as long as another program keeps ``results.csv`` from being replaced.
SPARE = "results.new.csv"
_OWN_COLUMNS = {
    "status": "ok, failed or timeout; pending if the sweep was interrupted",
    "error": "why the run did not succeed",
    "notebook": "the executed notebook; its record is in the .json file beside it",
}


@dataclass(frozen=True, eq=False)
class Sweep:
    """A sweep's folder, as :func:`read_sweep` gives it."""

    folder: Path
    results: pd.DataFrame
    """A row a run, as in ``results.csv``."""

    def table(self, name: str) -> pd.DataFrame:
        """A recorded table of every run that has it, one under another.

        Each row has the run's parameters, then the table's index, then its columns. An index
        without a name is called ``row``, and a header of several levels is joined by commas.
        """
        parts, names = [], set()
        for notebook in self.results.loc[self.results["status"] == "ok", "notebook"]:
            outcome = json.loads((self.folder / notebook).with_suffix(".json").read_text("utf-8"))
            record = outcome["record"] or {"tables": {}}
            names |= set(record["tables"])
            if name in record["tables"]:
                parts.append(_beside(outcome["parameters"], claims.Evidence(record).table(name)))
        if not parts:
            found = listing(sorted(names), most=100) or "none"
            raise ValueError(f"no run recorded a table named {name!r}; their tables are {found}")
        return pd.concat(parts, ignore_index=True).rename_axis(columns=None)

    @property
    def summary(self) -> pd.DataFrame:
        """The means over seeds and their errors, as in ``summary.csv``."""
        if not (self.folder / SUMMARY).exists():
            raise ValueError(f"{self.folder} has no {SUMMARY}: sweep over several values of seed")
        return pd.read_csv(self.folder / SUMMARY, keep_default_na=False, na_values="")

    def _repr_html_(self) -> str:
        return self.results.to_html(max_rows=20, max_cols=12)


def read_sweep(folder: str | Path) -> Sweep:
    """Open the folder that a sweep wrote, now or under an earlier release."""
    folder = Path(folder)
    if not (names := reserved(folder, "sweep")):
        raise ValueError(f"{folder} holds no sweep: give the folder that finnet sweep wrote")
    path = folder / (SPARE if SPARE in names and (folder / SPARE).exists() else RESULTS)
    results = pd.read_csv(path, keep_default_na=False, na_values="")
    texts = ["error", "notebook"]
    results[texts] = results[texts].astype(object).fillna("").astype(str)
    return Sweep(folder, results)


def _beside(given: Mapping[str, Any], table: pd.DataFrame) -> pd.DataFrame:
    if isinstance(table.columns, pd.MultiIndex):
        table.columns = [", ".join(map(str, header)) for header in table.columns]
    for level, label in enumerate(table.index.names):
        label = label or ("row" if table.index.nlevels == 1 else f"row {level + 1}")
        table.insert(level, label, table.index.get_level_values(level), allow_duplicates=True)
    table = table.rename(columns={name: f"result_{name}" for name in given})
    for place, (name, value) in enumerate(given.items()):
        table.insert(place, name, _in_one_cell(value))
    return table


def _in_one_cell(value: Any) -> Any:
    return str(value) if isinstance(value, list | tuple | dict) else value


def parameter_column(name: str) -> str:
    """The column of a parameter, which gives way to the sweep's own."""
    return f"parameter_{name}" if name in _OWN_COLUMNS else name


class Findings:
    """The runs of a sweep, and what they found. `wanted` limits which results count as answers."""

    def __init__(
        self,
        runs: Mapping[str, Mapping[str, Any]],
        outcomes: Mapping[str, RunResult],
        wanted: Sequence[str] = (),
    ) -> None:
        self.wanted, self.stand_in = wanted, False
        #: By a result's column: its meaning as an answer, its chart and label, and its errors.
        self.answers: dict[str, str] = {}
        self.groups: dict[str, tuple[str, str]] = {}
        self.errors: dict[str, dict[int, float | None]] = {}
        rows = [self._row(k, key, runs[key], outcomes.get(key, {})) for k, key in enumerate(runs)]
        table = pd.DataFrame(rows)
        #: The parameters' columns: those given, those with several values, and those but the seed.
        self.given = [parameter_column(name) for name in next(iter(runs.values()))]
        self.swept = [name for name in self.given if table[name].nunique(dropna=False) > 1]
        self.varied = [name for name in self.swept if name != "seed"]
        self.repeats = table["seed"].nunique() if "seed" in self.swept else 1
        self.succeeded = int((table["status"] == "ok").sum())

        first = [*self.given, *self.answers]
        table = table[[*first, *(name for name in table if name not in first)]]
        self.error_of = {name: _free(f"{name}_error", table) for name in self.errors}
        errors = pd.DataFrame(self.errors, table.index, dtype=float).rename(columns=self.error_of)
        #: A row a run: parameters, answers, status, other results, and the errors.
        self.table = table.join(errors)

    def _row(self, place: int, key: str, given: Mapping[str, Any], outcome: RunResult) -> dict:
        row = {parameter_column(name): _in_one_cell(value) for name, value in given.items()}
        row["status"], row["error"] = outcome.get("status", "pending"), outcome.get("error", "")
        row["notebook"] = f"runs/{key}.ipynb" if outcome.get("has_notebook") else ""
        record, taken = outcome.get("record") or {}, set(row)
        for name, value in record.get("results", {}).items():
            column = f"result_{name}" if name in taken else name
            row[column] = value
            if name in record.get("answers", {}) and name in (self.wanted or [name]):
                self.answers[column] = record["answers"][name]
            if name in record.get("errors", {}):
                self.errors.setdefault(column, {})[place] = record["errors"][name]
            for quantity, labels in record.get("groups", {}).items():
                self.groups |= {column: (quantity, labels[name])} if name in labels else {}
        self.stand_in |= row.get("real_data") is False
        return row

    @cached_property
    def _cases(self) -> pd.Series:
        """For each run, the first run with the same parameters, the seed aside."""
        keys = [self.table[name].map(str) for name in self.varied] or [0] * len(self.table)
        return self.table.index.to_series().groupby(keys).transform("first")

    @cached_property
    def seeds(self) -> pd.DataFrame:
        """For each case, how many of its runs have a value for each answer."""
        return self.table[list(self.answers)].groupby(self._cases).count()

    @cached_property
    def points(self) -> pd.DataFrame:
        """For each case, its parameters and its answers, with their errors where known."""
        points = self.table.loc[self._cases.unique(), [x for x in self.given if x != "seed"]]
        for name in self.answers:
            by_case, own = self.table[name].groupby(self._cases), self.errors.get(name, {})
            means = [_over_seeds(runs.dropna(), own) for _, runs in by_case]
            points[name] = np.array(means, dtype=object)
        return points

    def summary(self) -> pd.DataFrame:
        """For each case: each answer's mean and error, and over how many seeds."""
        table = self.points.drop(columns=list(self.answers))
        succeeded = (self.table["status"] == "ok").groupby(self._cases).sum()
        for name in self.answers:
            means = self.points[name]
            table[name] = [getattr(x, "value", x) for x in means]
            table[_free(f"{name}_error", self.points)] = [getattr(x, "error", None) for x in means]
            if (self.seeds[name] != succeeded).any():
                table[_free(f"{name}_seeds", self.points)] = self.seeds[name]
        return table.assign(**{_free("seeds", table): succeeded})

    def columns(self, comments: Mapping[str, str]) -> pd.DataFrame:
        """What each column holds, given the comment on each of the notebook's parameters."""
        known = _OWN_COLUMNS | self.answers
        known |= {column: f"the standard error of {x}" for x, column in self.error_of.items()}
        for name, comment in comments.items():
            if (column := parameter_column(name)) in self.given:
                known[column] = f"parameter: {comment}" if comment else "parameter"
        other = "a further result, which the notebook records on the way"
        return pd.DataFrame({"column": x, "meaning": known.get(x, other)} for x in self.table)


def _over_seeds(values: pd.Series, own_errors: Mapping[int, float | None]) -> Any:
    """The mean of some runs' answers, with the error that their scatter shows.

    One run has no scatter, nor have runs that all miss a rare event, so there we use their own
    errors. Yes and no count as 1 and 0. Words have no mean, so the commonest stands for them.
    """
    if values.empty:
        return None
    if any(isinstance(x, str) for x in values):
        word, times = next(iter(values.value_counts().items()))
        return word if times == len(values) else f"{word} ({times} of {len(values)})"
    if values.nunique() > 1:
        return Estimate.mean(values.astype(float))
    value, own = float(values.iloc[0]), [own_errors.get(run) for run in values.index]
    return value if own == [None] else Estimate(value, math.hypot(*filter(None, own)) / len(own))


def _free(name: str, table: pd.DataFrame) -> str:
    """A column's name, with an underscore added for as long as a result has that name."""
    return _free(f"{name}_", table) if name in table else name
