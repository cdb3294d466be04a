"""The inputs of a report on a user's own banks, read and checked."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from finnet import _inputs as check
from finnet import datasets, reconstruct, robust, shocks, tables
from finnet._inputs import FinnetWarning, Floats, Names
from finnet.information import Information
from finnet.network import Banks
from finnet.tables.exposures import FIELDS as LINK_FIELDS

MOST_BANKS = 2_000
MOST_LOSSES = 50_000_000  # scenarios × banks


@dataclass(frozen=True)
class Study:
    """Everything that the report analyses."""

    banks: Banks
    real_banks: Names
    """All but the outside node."""
    targets: Names
    exposures: Information | None
    shocks: Floats
    notices: list[str]
    """Guesses that reading the files took."""


def load_study(choices: Mapping[str, Any]) -> Study:
    """Read what the report notebook's parameters name; raise ``ValueError`` if it cannot run."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FinnetWarning)
        banks, exposures, losses = _read(choices)
    if not 2 <= len(banks) <= MOST_BANKS:
        raise ValueError(f"a report needs 2 to {MOST_BANKS:,} banks, not {len(banks):,}")
    real = tuple(name for name in banks.largest(len(banks)) if name != tables.OUTSIDE)
    wanted = choices["targets"] or real[: max(1, min(3, len(real) - 1))]
    targets = tuple(real[k] for k in check.positions(wanted, real, "targets"))
    if losses is None:
        if choices["scenarios"] * len(banks) > MOST_LOSSES:
            raise ValueError(
                f"scenarios × banks may be at most {MOST_LOSSES:,}: use fewer scenarios"
            )
        spread = {name: choices[name] for name in ("sigma", "correlation")}
        losses = shocks.loss_rate(
            banks, choices["median"], choices["scenarios"], choices["seed"], **spread
        )
        losses[:, len(real) :] = 0.0
    check.number(choices["level"], "level", 0, 1)
    check.number(choices["density"], "density", 0, 1, "(]")
    known = exposures or Information.aggregate(banks)
    robust.default_probability(known, targets, 0 * losses[0], choices["bankruptcy_cost"])
    reconstruct.complete(known)
    notices = [str(w.message) for w in caught if issubclass(w.category, FinnetWarning)]
    return Study(banks, real, targets, exposures, losses, notices)


def _read(choices: Mapping[str, Any]) -> tuple[Banks, Information | None, Floats | None]:
    banks_file, exposures_file = choices["banks_file"], choices["exposures_file"]
    if not banks_file:
        banks_file = datasets.example_file("banks")
        exposures_file = exposures_file or datasets.example_file("exposures")
    form = {name: choices[name] or None for name in ("decimal", "encoding")}
    columns = dict(item.partition("=")[::2] for item in choices["columns"])
    of_links = {field: columns.pop(field) for field in LINK_FIELDS if field in columns}
    banks = tables.read_banks(
        banks_file,
        columns=columns,
        outside=choices["outside"],
        sheet=choices["sheet"] or None,
        **form,
    )
    exposures, losses = None, None
    if exposures_file:
        exposures = tables.read_exposures(exposures_file, banks, columns=of_links, **form)
    if choices["shocks_file"]:
        losses = tables.read_shocks(choices["shocks_file"], banks, **form)
    return banks, exposures, losses
