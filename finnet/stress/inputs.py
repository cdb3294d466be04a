"""Turn the report's options into a study, by reading the files that they name."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from finnet import _inputs as check, contagion, datasets, tables
from finnet._inputs import Floats, Names, NoNetworkFits
from finnet.network import shares
from finnet.stress.options import RULES, Options, checked_share, read_share
from finnet.stress.setting import RandomShocks
from finnet.stress.study import Study
from finnet.tables.banks import BanksFromFile
from finnet.tables.exposures import FIELDS as LINK_FIELDS
from finnet.tables.names import Register

#: A file is a sample from this many rows on: without names, and with.
SAMPLE_FROM, NAMED_SAMPLE_FROM = 100, 1_000
ASSUMED_DEBTS = (
    "The banks' file gives no interbank liabilities, so they were set equal to each bank's "
    "interbank assets. Add a column with the true totals."
)


def load_study(choices: Options | Mapping[str, Any]) -> Study:
    """Read the files that some options name. What deserves a warning is in the study's `notices`.

    Examples
    --------
    >>> load_study(Options(shocks_file="example")).names
    ('Mild recession', 'Property crash', 'Fraud at Elm')
    """
    options = choices if isinstance(choices, Options) else Options.among(choices)
    with check.kept_warnings() as warned:
        study = _read(options)
    study.notices = list(dict.fromkeys([*warned, *options.doubts()]))
    return study


def _read(options: Options) -> Study:
    exposures_file: str | Path = options.exposures_file
    if not (options.banks_file or exposures_file):
        exposures_file = datasets.example_file("exposures")
    form: dict[str, Any] = {x: getattr(options, x) or None for x in ("decimal", "encoding")}
    columns = {field: header for field, _, header in (x.partition("=") for x in options.columns)}
    link_columns = {field: columns.pop(field) for field in LINK_FIELDS if field in columns}
    if options.minimum_capital and read_share(options.minimum_capital) is None:
        columns["minimum"] = options.minimum_capital
    banks = tables.read_banks(
        options.banks_file or datasets.example_file("banks"),
        columns=columns,
        outside=options.outside,
        risk_weighted=options.minimum_ratio is not None,
        sheet=options.sheet or None,
        **form,
    )
    readings = [banks.reading]

    exposures, sales = None, None
    if exposures_file:
        try:
            exposures = tables.read_exposures(exposures_file, banks, columns=link_columns, **form)
        except NoNetworkFits as error:
            are_assumed = "interbank_liabilities" not in banks.reading.columns
            if are_assumed and error.field == "interbank_liabilities":
                raise NoNetworkFits(f"{error} {ASSUMED_DEBTS}") from None
            raise
        readings.append(exposures.reading)
    if options.holdings_file:
        holdings = tables.read_holdings(options.holdings_file, banks, **form)
        sales = _fire_sales(holdings, options)
        readings.append(holdings.reading)
    shocks: Floats | RandomShocks = RandomShocks(
        options.median, options.sigma, options.correlation, options.scenarios, options.seed
    )
    names: Names = ()
    if options.shocks_file:
        is_example = options.shocks_file == "example"
        path = datasets.example_file("shocks") if is_example else options.shocks_file
        found = tables.read_scenarios(path, banks, shares_of=options.shares_of or None, **form)
        shocks, names = found.losses, _names(found, options.treat_as)
        readings.append(found.reading)

    rules = _rules(options)
    minimum, minimum_is = _minimum(banks, options)
    study = Study(
        banks,
        shocks,
        list(rules.values())[RULES.index(options.rule)],
        names=names,
        targets=_banks(banks, options.targets, "targets"),
        exposures=exposures,
        limit=options.limit,
        lenders=_limited_lenders(banks, options),
        minimum=minimum,
        fire_sales=sales,
        risk_weighted_assets=banks.risk_weighted_assets,
        effort=options.effort,
    )
    study.readings, study.rules, study.minimum_is = readings, rules, minimum_is
    return study


def _minimum(banks: BanksFromFile, options: Options) -> tuple[Floats, str]:
    """The capital below which each bank fails, and the same in words. The highest floor counts."""
    floors = {}
    if share := read_share(options.minimum_capital):
        floors[f"{100 * share:g}% of its total assets"] = share * banks.total_assets
    if banks.minimum is not None:
        floors[f"the amount under “{banks.reading.columns['minimum']}”"] = banks.minimum
    if (ratio := options.minimum_ratio) and banks.risk_weighted_assets is not None:
        floors[f"{100 * ratio:g}% of its risk-weighted assets"] = ratio * banks.risk_weighted_assets
    if not floors:
        return np.zeros(len(banks)), "zero"
    is_real = np.array(banks.names) != tables.OUTSIDE
    return np.max(list(floors.values()), axis=0) * is_real, " or below ".join(floors)


def _banks(banks: BanksFromFile, chosen: tuple[str | int, ...], field: str) -> Names | None:
    """Banks by name or code. A number that is neither is a place in order of size, from 0."""
    if not chosen:
        return None
    register, named = Register(banks), []
    for name in chosen:
        place = register.get(str(name))
        named.append(name if place is None else banks.names[place])
    real = tuple(name for name in banks.largest(len(banks)) if name != tables.OUTSIDE)
    return tuple(real[k] for k in check.positions(named, real, field))


def _limited_lenders(banks: BanksFromFile, options: Options) -> Names | None:
    """The lenders to whom the limit applies; None for all."""
    lenders = _banks(banks, options.limit_lenders, "limit_lenders")
    spared = _banks(banks, options.limit_except, "limit_except")
    if spared is None:
        return lenders
    return tuple(name for name in lenders or banks.names if name not in (*spared, tables.OUTSIDE))


def _names(found: tables.Scenarios, treat_as: str) -> Names:
    """The scenarios' names, or none if they are a sample."""
    size = len(found.losses)
    is_large = size >= (NAMED_SAMPLE_FROM if found.names else SAMPLE_FROM)
    if treat_as == "sample" or (is_large and not treat_as):
        return ()
    return found.names or tuple(f"Scenario {k}" for k in range(1, size + 1))


def _rules(options: Options) -> dict[str, contagion.Rule]:
    """All five rules by their titles, in the order of `RULES`."""

    def first(*values: float | None) -> float:
        return next(value for value in values if value is not None)

    recovery = options.recovery
    return {
        "Eisenberg-Noe": contagion.EisenbergNoe(options.bankruptcy_cost),
        "Furfine": contagion.Furfine(first(recovery, 0.6)),
        "Rogers-Veraart": contagion.RogersVeraart(
            first(options.alpha, recovery, 0.5), first(options.beta, recovery, 0.8)
        ),
        "DebtRank": contagion.DebtRank(first(recovery, 0.0)),
        "ex ante": contagion.ExAnte(first(options.asset_spread, 0.02), first(recovery, 0.6)),
    }


def _fire_sales(holdings: tables.Holdings, options: Options) -> contagion.FireSales:
    """Each price falls with the square root of the share of all holdings that is sold."""
    given = {}
    for item in options.price_falls:
        asset, _, fall = str(item).rpartition("=")
        given[asset] = checked_share(fall, "price_falls")
    usual = given.pop("", 0.05)
    check.positions(list(given), holdings.assets, "price_falls", empty=True)
    falls = np.array([given.get(asset, usual) for asset in holdings.assets])
    impact = shares(falls, np.sqrt(holdings.amounts.sum(axis=0)))
    return contagion.FireSales(holdings.amounts, impact, options.max_leverage)
