"""What a source says, as functions of a run's record.

The book's claims are in ``notebooks/claims/``, a module for each page. A module names its work as
``SOURCE``, and has one function for each statement, marked with :func:`claim`.
"""

import math
import runpy
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from finnet._names import moved
from finnet._paths import ROOT
from finnet.estimate import Estimate
from finnet.probability import wilson

#: A source's single random draw is borne out unless clearly under this share of ours agree.
ORDINARY = 0.25
_UNEXPECTED = "With these parameters the run does not give what the page describes."
__getattr__ = partial(moved, __name__)


@dataclass(frozen=True)
class Evidence:
    """What a claim may read: ``run["name"]`` is a result, and ``run.table("name")`` a table."""

    record: Mapping[str, Any]

    def __getitem__(self, name: str) -> Any:
        value = self.record["results"][name]
        return math.nan if value is None else value

    def quoted(self, name: str) -> Any:
        """A result for a sentence: it prints with its error, if it has one."""
        error = self.record.get("errors", {}).get(name)
        return Estimate(self[name], error) if error else self[name]

    def table(self, name: str, *, quoted: bool = False) -> pd.DataFrame:
        """A recorded table. With `quoted`, its numbers print with their errors."""
        table = pd.DataFrame.from_dict(self.record["tables"][name], orient="tight")
        if quoted and (errors := self.record.get("table_errors", {}).get(name)):
            cells = np.vectorize(Estimate)(table.astype(float), np.array(errors, dtype=float))
            return pd.DataFrame(cells, table.index, table.columns)
        return table

    def parameter(self, name: str) -> Any:
        """A parameter's value in this run."""
        return self.record["parameters"][name]


@dataclass(frozen=True)
class Finding:
    """What a run found, and whether that bears the statement out."""

    ours: str
    holds: bool
    kind: str
    """The verdict if it holds."""
    reason: str = ""
    """Why it may not hold. Without one, a statement that does not hold fails the build."""
    note: str = ""

    @property
    def verdict(self) -> str:
        """The kind of the finding if it holds, and else ``"differs"``."""
        return self.kind if self.holds or self.kind == "untested" else "differs"


def reproduced(ours: str, holds: Any, reason: str = "") -> Finding:
    """For a number or an exact outcome that the source prints."""
    return Finding(ours, bool(holds), "reproduced", reason)


def qualitative(ours: str, holds: Any, reason: str = "") -> Finding:
    """For behaviour that agrees at the source's setting, under our plainest reading."""
    return Finding(ours, bool(holds), "qualitative", reason)


def conditional(ours: str, condition: str, holds: Any, reason: str = "") -> Finding:
    """For what agrees only under a reading, an input or a selection that we searched for.

    `condition` names it, says how many were tried, and gives what the plainest one finds.
    """
    return Finding(f"{ours} {condition}", bool(holds), "conditional", reason)


def erratum(ours: str, shown: Any) -> Finding:
    """For a statement that the source's own data or formulas contradict."""
    return Finding(ours, bool(shown), "erratum")


def untested(why: str) -> Finding:
    """For a run that could not have come out against the statement. Say what is lacking."""
    return Finding(why, False, "untested", "So this run does not test the statement.")


def near(ours: float, paper: float, tolerance: float, reason: str = "") -> Finding:
    """For a printed number, with a tolerance from its rounding or from a standard error."""
    found = reproduced(f"{ours:,.8g}", abs(ours - paper) <= tolerance, reason)
    return replace(found, note=f"Tolerance {tolerance:.2g}.")


def in_draws(
    agree: pd.Series, more: str = "", reason: str = "", *, opposite: pd.Series | None = None
) -> Finding:
    """For the outcome of one random draw. It differs if it is clearly rarer than 1 in 4.

    `opposite` marks the draws in which the reverse happens. If those are more, it differs too.
    Either way the finding says so when the source's outcome is not the usual one.
    """
    hits, size = int(agree.sum()), len(agree)
    if size == 0:
        return untested(f"No draw tests it. {more}".strip())
    low, high = wilson(hits, size)
    draws = "1 draw" if size == 1 else f"{size:,} draws"
    ours = f"So in {hits / size:.1%} of {draws} (95% interval {low:.1%} to {high:.1%})."
    is_reversed = opposite is not None and opposite.sum() > hits
    if opposite is not None and is_reversed:
        ours += f" The opposite is commoner, at {opposite.mean():.1%}."
    elif 0 < 2 * hits < size:
        ours += " It is commoner for this not to happen."
    holds = hits and high >= ORDINARY and not is_reversed
    return qualitative(f"{ours} {more}".strip(), holds, reason)


def as_draws(share: float, size: int) -> pd.Series:
    """For :func:`in_draws`, when the record holds only the share of `size` draws that agree."""
    return pd.Series(range(size)) < round(share * size)


def across(shares: pd.Series, size: int, plainest: str, more: str = "", **options: Any) -> Finding:
    """Like :func:`in_draws`, when the source omits an input. `shares` is by the values tried.

    It is conditional, unless most draws agree at the plainest value and at most of the others.
    """
    best = shares.idxmax()
    found = in_draws(as_draws(shares[best], size), **options)
    said = (
        f"That is at {best}, the best of {len(shares)} tried. At {plainest} it is "
        f"{shares[plainest]:.0%}, and over all of them {shares.mean():.0%}. {more}"
    )
    kind = "qualitative" if min(shares[plainest], shares.median()) > 0.5 else "conditional"
    return replace(found, ours=f"{found.ours} {said}".strip(), kind=kind)


@dataclass(frozen=True)
class Claim:
    """One statement of a source, and the function that judges it."""

    item: str
    statement: str
    judge: Callable[[Evidence], Finding]
    uses_data: bool = True


def claim(
    item: str, statement: str, *, uses_data: bool = True
) -> Callable[[Callable[[Evidence], Finding]], Claim]:
    """Mark a function as the judge of a statement, made at `item`, such as ``"Figure 5"``.

    Unset `uses_data` if the page uses the European banks and this claim does not.
    """
    return lambda judge: Claim(item, statement, judge, uses_data)


def module_of(page: str, kind: str = "claims") -> Path:
    """The file that holds the claims on one of the book's pages, or else its commentary."""
    return ROOT / "notebooks" / kind / f"{page.replace('-', '_')}.py"


def load(page: str) -> tuple[str, dict[str, Claim]]:
    """The source of one of the book's pages, and its claims by their functions' names."""
    if not (path := module_of(page)).is_file():
        raise ValueError(f"the book has no claims for a page named {page!r}")
    names = runpy.run_path(str(path))
    return names["SOURCE"], {name: x for name, x in names.items() if isinstance(x, Claim)}


def ledger_row(
    source: str, page: str, item: str, statement: str, finding: Finding, stand_in: bool
) -> dict[str, Any]:
    """A finding as the record holds it. Nothing counts as reproduced on synthetic data."""
    verdict, note = finding.verdict, finding.note
    expected = finding.holds or bool(finding.reason) or stand_in
    if not finding.holds:
        note = f"{note} {finding.reason if expected else _UNEXPECTED}"
    if stand_in:
        verdict = "qualitative" if verdict == "reproduced" else verdict
        note = f"Synthetic stand-in, not the real banks: run “finnet data” for those. {note}"
    return {
        "source": source,
        "item": item,
        "paper": statement,
        "ours": finding.ours,
        "verdict": verdict,
        "page": page,
        "note": note.strip(),
        "as_expected": expected,
    }


def after_edits(row: dict[str, Any], sections: list[str]) -> dict[str, Any]:
    """A row of the ledger, which does not blame the source for what a reader's own code found."""
    if not sections or row["verdict"] != "differs":
        return row
    where = " and ".join(f"“{heading}”" for heading in sections)
    said = (
        f"The code under {where} was edited, or comes from another release, so this verdict may "
        "be on your version and not on the source."
    )
    return row | {"note": f"{said} {row['note'].replace(_UNEXPECTED, '')}".strip()}
