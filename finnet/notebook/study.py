"""Turn the report's parameters into a study: read the files that they name, and check the rest."""

import os
import pickle
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from finnet import _inputs as check
from finnet import contagion, datasets, stress, tables
from finnet._inputs import FinnetWarning, Floats, Names
from finnet.network import shares
from finnet.tables.banks import BanksFromFile
from finnet.tables.exposures import FIELDS as LINK_FIELDS
from finnet.tables.names import Register

#: The variable that names a study which ``finnet report`` has already read.
HANDED_OVER = "FINNET_STUDY"
#: A file is a sample from this many rows on: without names, and with.
SAMPLE_FROM, NAMED_SAMPLE_FROM = 100, 1_000
Choices = Mapping[str, Any]


class Study(stress.Study):
    """A study that remembers where it came from."""

    readings: list[tables.Reading]
    notices: list[str]
    """Guesses that reading the files took."""
    rules: dict[str, contagion.Rule]
    """All five, with the chosen parameters."""


def load_study(choices: Choices) -> Study:
    """Read what the report notebook's parameters name; raise ``ValueError`` if it cannot run."""
    if parcel := os.environ.get(HANDED_OVER):
        return pickle.loads(Path(parcel).read_bytes())
    check.number(choices["level"], "level", 0, 1)
    check.number(choices["density"], "density", 0, 1, "(]")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FinnetWarning)
        study = _read(choices)
    study.notices = [str(w.message) for w in caught if issubclass(w.category, FinnetWarning)]
    return study


def _read(choices: Choices) -> Study:
    banks_file, exposures_file = choices["banks_file"], choices["exposures_file"]
    if not banks_file:
        banks_file = datasets.example_file("banks")
        exposures_file = exposures_file or datasets.example_file("exposures")
    form = {name: choices[name] or None for name in ("decimal", "encoding")}
    columns = dict(item.partition("=")[::2] for item in choices["columns"])
    of_links = {field: columns.pop(field) for field in LINK_FIELDS if field in columns}
    least = choices.get("minimum_capital", "")
    if least and (share := _share(least, "minimum_capital")) is None:
        columns["minimum"], least = least, ""
    sheet, outside = choices["sheet"] or None, choices["outside"]
    banks = tables.read_banks(banks_file, columns=columns, outside=outside, sheet=sheet, **form)
    readings = [banks.reading]

    exposures, sales = None, None
    if exposures_file:
        exposures = tables.read_exposures(exposures_file, banks, columns=of_links, **form)
        readings.append(exposures.reading)
    if choices.get("holdings_file"):
        holdings = tables.read_holdings(choices["holdings_file"], banks, **form)
        sales = _fire_sales(holdings, choices)
        readings.append(holdings.reading)
    law = (choices[name] for name in ("median", "sigma", "correlation", "scenarios", "seed"))
    shocks: Any = stress.RandomShocks(*law)
    names: Names = ()
    if path := choices["shocks_file"]:
        path = datasets.example_file("shocks") if path == "example" else path
        found = tables.read_scenarios(
            path, banks, shares_of=choices.get("shares_of") or None, **form
        )
        shocks, names = found.losses, _names(found, choices.get("treat_as", ""))
        readings.append(found.reading)
    _refuse_idle_choices(choices)

    rules, rule = _rules(choices)
    minimum = share * banks.total_assets if least and share is not None else banks.minimum
    lenders = _banks(banks, choices.get("limit_lenders", []), "limit_lenders")
    if spared := _banks(banks, choices.get("limit_except", []), "limit_except"):
        lenders = tuple(n for n in lenders or banks.names if n not in (*spared, tables.OUTSIDE))
    study = Study(
        banks,
        shocks,
        rule,
        names=names,
        targets=_banks(banks, choices["targets"], "targets"),
        exposures=exposures,
        limit=choices.get("limit"),
        lenders=lenders,
        minimum=None if minimum is None else minimum * (np.array(banks.names) != tables.OUTSIDE),
        fire_sales=sales,
    )
    study.readings, study.rules = readings, rules
    return study


def _refuse_idle_choices(choices: Choices) -> None:
    """A choice that would change nothing is probably a slip."""
    for name, needed, flag in [
        ("shares_of", "shocks_file", "--shocks"),
        ("limit_lenders", "limit", "--limit"),
        ("limit_except", "limit", "--limit"),
        ("price_falls", "holdings_file", "--holdings"),
    ]:
        if choices.get(name) and choices.get(needed) in ("", None):
            raise ValueError(f"{name} has no effect without {flag}")
    if choices.get("treat_as") == "named" and not choices["shocks_file"]:
        raise ValueError("random shocks cannot be treated as named: give --shocks")


def _share(text: str, field: str) -> float | None:
    """A share written as 0.03 or 3%, or None if the text is no number."""
    number = re.fullmatch(r"\s*(-?(?:\d+\.?\d*|\.\d+)(?:e-?\d+)?)\s*(%?)\s*", text)
    if number is None:
        return None
    return check.number(float(number[1]) / (100 if number[2] else 1), f"{field}, as a share,", 0, 1)


def _banks(banks: BanksFromFile, chosen: list[str | int], field: str) -> Names | None:
    """Banks by name, by code, or by their place in order of size, from 0."""
    register, real = Register(banks), [n for n in banks.largest(len(banks)) if n != tables.OUTSIDE]
    places = [register.get(name) if isinstance(name, str) else None for name in chosen]
    named = [name if k is None else banks.names[k] for name, k in zip(chosen, places, strict=True)]
    return tuple(real[k] for k in check.positions(named, tuple(real), field)) if chosen else None


def _names(found: tables.Scenarios, treat_as: str) -> Names:
    """The scenarios' names, or none if they are a sample."""
    if treat_as not in ("", "named", "sample"):
        raise ValueError(f"treat_as must be 'named' or 'sample', not {treat_as!r}")
    size = len(found.losses)
    large = size >= (NAMED_SAMPLE_FROM if found.names else SAMPLE_FROM)
    if treat_as == "sample" or (large and not treat_as):
        return ()
    return found.names or tuple(f"Scenario {k}" for k in range(1, size + 1))


def _rules(choices: Choices) -> tuple[dict[str, contagion.Rule], contagion.Rule]:
    """All five rules by their titles, and the chosen one."""

    def first(*names: str, otherwise: float) -> float:
        return next((choices[n] for n in names if choices.get(n) is not None), otherwise)

    recovery = first("recovery", otherwise=0.6)
    rules: dict[str, contagion.Rule] = {
        "Eisenberg-Noe": contagion.EisenbergNoe(choices["bankruptcy_cost"]),
        "Furfine": contagion.Furfine(recovery),
        "Rogers-Veraart": contagion.RogersVeraart(
            first("alpha", "recovery", otherwise=0.5), first("beta", "recovery", otherwise=0.8)
        ),
        "DebtRank": contagion.DebtRank(first("recovery", otherwise=0.0)),
        "ex ante": contagion.ExAnte(first("asset_spread", otherwise=0.02), recovery),
    }
    by_flag = {title.lower().replace(" ", "-"): rule for title, rule in rules.items()}
    if (flag := choices.get("rule", "eisenberg-noe")) not in by_flag:
        raise ValueError(f"rule must be one of {check.listing(by_flag)}, not {flag!r}")
    users = {
        "bankruptcy_cost": ["eisenberg-noe"],
        "recovery": list(by_flag)[1:],
        "alpha": ["rogers-veraart"],
        "beta": ["rogers-veraart"],
        "asset_spread": ["ex-ante"],
    }
    for name in (name for name in users if choices.get(name) and flag not in users[name]):
        said = f"The rule {flag} has no {name}, so that changes only the table of rules."
        warnings.warn(said, FinnetWarning, stacklevel=2)
    return rules, by_flag[flag]


def _fire_sales(holdings: tables.Holdings, choices: Choices) -> contagion.FireSales:
    """Each price falls with the square root of the share of all holdings that is sold."""
    given = dict(str(item).rpartition("=")[::2] for item in choices["price_falls"])
    check.positions([name for name in given if name], holdings.assets, "price_falls", empty=True)
    texts = [given.get(asset, given.get("", "0.05")) for asset in holdings.assets]
    falls = [_share(text, "price_falls") for text in texts]
    if None in falls:
        raise ValueError(
            f"price_falls must be shares such as 0.05, not {texts[falls.index(None)]!r}"
        )
    impact: Floats = shares(np.array(falls), np.sqrt(holdings.amounts.sum(axis=0)))
    return contagion.FireSales(holdings.amounts, impact, choices["max_leverage"])
