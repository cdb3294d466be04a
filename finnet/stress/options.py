"""The report's options. The command, the function and the notebook all take theirs from here."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from decimal import Decimal
from typing import Any

from finnet import _inputs as check

RULES = ("eisenberg-noe", "furfine", "rogers-veraart", "debtrank", "ex-ante")
_SHARE = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(%?)\s*")


def read_share(value: Any) -> float | None:
    """The share that a number or a text stands for, or None if it is neither.

    >>> read_share("0.7%"), read_share("0.4"), read_share("Floor")
    (0.007, 0.4, None)
    """
    found = _SHARE.fullmatch(str(value))
    if found is None:
        return None
    number, percent_sign = found.groups()
    return float(Decimal(number) / (100 if percent_sign else 1))


def checked_share(value: Any, name: str, most: float = 1, ends: str = "[]") -> float:
    """The same, but refusing what is no share from 0 to `most`."""
    share = read_share(value)
    if share is None:
        raise ValueError(f"{name} must be a share such as 40% or 0.4, not {value!r}")
    try:
        return check.number(share, name, 0, most, ends)
    except ValueError as error:
        could_be_percent = most < share <= 100
        hint = f". For {share:g} per cent, write {share:g}% or {share / 100:g}"
        raise ValueError(f"{error}{hint if could_be_percent else ''}") from None


@dataclass(frozen=True)
class Option:
    """What one option means, and which values it takes."""

    kind: str
    """``"share"``, ``"number"``, ``"count"``, ``"text"``, ``"list"`` or ``"switch"``."""
    about: str
    flag: str | None = ""
    """On the command line. By default it follows from the name; None if there is none."""
    looks: str | None = None
    """What a value looks like, for ``--help``."""
    choices: tuple[str, ...] = ()
    least: float = 0
    most: float = 1
    """Of a share."""
    ends: str = "[]"
    doubtful_above: float = math.inf
    """A larger share is allowed, but may be a percentage that has lost its sign."""

    def checked(self, name: str, value: Any) -> Any:
        """A valid value, in its one form."""
        match self.kind:
            case "share":
                return checked_share(value, name, self.most, self.ends)
            case "number":
                return check.number(value, name, self.least)
            case "count":
                return check.count(value, name, int(self.least))
            case "list":
                return (value,) if isinstance(value, str | int | float) else tuple(value)
            case "switch":
                return bool(value)
        text = os.fspath(value) if isinstance(value, os.PathLike) else str(value)
        if not (self.choices and text):
            return text
        if text.replace("_", "-") not in self.choices:
            raise ValueError(f"{name} must be one of {check.listing(self.choices)}, not {text!r}")
        return text.replace("_", "-")


def _option(default: Any, kind: str, about: str, **details: Any) -> Any:
    return field(default=default, metadata={"option": Option(kind, about, **details)})


def _file(about: str, flag: str | None) -> Any:
    return _option("", "text", about, flag=flag, looks="FILE")


def _list(about: str, looks: str = "NAME", flag: str = "") -> Any:
    return _option((), "list", about, looks=looks, flag=flag)


@dataclass(frozen=True)
class Options:
    """All that can be chosen about a report. A share may be given as ``0.4`` or as ``"40%"``.

    They are the flags of ``finnet report``, the keywords of :func:`finnet.report`, and the
    parameters of the report's notebook. An invalid value is refused at once.

    A bank is given by its name or code, which may be a number. Any other whole number is a place
    in order of size: ``targets=[0]`` is the largest bank, but in a :class:`Study` the first row.

    Examples
    --------
    >>> Options(rule="furfine", recovery="40%").recovery
    0.4
    """

    banks_file: str = _file("Balance sheets; empty for the example, with its exposures.", None)
    exposures_file: str = _file("Known debts: a list or a matrix.", "--exposures")
    shocks_file: str = _file(
        'Losses: a row a scenario, a column a bank; or "example". Else they are drawn.', "--shocks"
    )
    shares_of: str = _option(
        "",
        "text",
        "Read the shocks as shares of this.",
        choices=("total-assets", "external-assets", "equity"),
    )
    treat_as: str = _option(
        "", "text", "Named cases, or a sample; else the file decides.", choices=("named", "sample")
    )
    targets: tuple[str | int, ...] = _list("The banks to look at closely; else the three largest.")

    rule: str = _option(RULES[0], "text", "How losses spread from bank to bank.", choices=RULES)
    bankruptcy_cost: float = _option(
        0.0,
        "share",
        "Eisenberg-Noe: the further loss, as a share of what a bank lacks.",
        most=math.inf,
        doubtful_above=2,
    )
    recovery: float | None = _option(
        None, "share", "Other rules: the share of a claim on a failed bank that is paid."
    )
    alpha: float | None = _option(None, "share", "Rogers-Veraart: what external assets fetch.")
    beta: float | None = _option(None, "share", "Rogers-Veraart: what loans to banks fetch.")
    asset_spread: float | None = _option(
        None, "share", "Ex ante: how far assets can still move.", most=math.inf, doubtful_above=1
    )
    minimum_capital: str = _option(
        "",
        "text",
        "A bank fails below this share of its total assets, or this column's amount.",
        looks="SHARE|HEADER",
    )
    minimum_ratio: float | None = _option(
        None, "share", "A bank fails below this share of its risk-weighted assets."
    )
    limit: float | None = _option(
        None,
        "share",
        "No unreported loan exceeds this share of its lender's equity.",
        most=math.inf,
        doubtful_above=2,
    )
    limit_lenders: tuple[str | int, ...] = _list("Apply the limit to these lenders only.")
    limit_except: tuple[str | int, ...] = _list("Apply the limit to all lenders but these.")
    holdings_file: str = _file("Assets that banks may have to sell in a fire sale.", "--holdings")
    price_falls: tuple[str | float, ...] = _list(
        'How far prices fall if all is sold: "5%", or "IT=10%" for one asset.',
        "[ASSET=]SHARE",
        "--price-fall",
    )
    max_leverage: float = _option(
        33.0, "number", "Assets over equity, above which a bank sells.", least=1
    )

    scenarios: int = _option(0, "count", "How many to draw; else 20,000, or fewer for many banks.")
    median: float = _option(
        0.005,
        "share",
        "The median drawn loss, as a share of external assets.",
        ends="(]",
        doubtful_above=0.2,
    )
    sigma: float = _option(1.0, "number", "The spread of the drawn losses' logarithm.")
    correlation: float = _option(0.3, "share", "The correlation of the banks' drawn losses.")
    level: float = _option(0.99, "share", "The share of a sample that the capital must cover.")
    density: float = _option(
        0.5, "share", "The chance of each debt in a random network.", ends="(]"
    )
    networks: int = _option(30, "count", "How many random networks.", flag=None, least=1)
    sampler_steps: int = _option(
        60_000_000, "count", "The most steps for drawing all of them.", flag=None, least=1
    )
    effort: float = _option(
        1.0, "number", "Multiplies the work spent on finding the worst network."
    )
    seed: int = _option(1, "count", "Fixes the random shocks and networks.")

    columns: tuple[str, ...] = _list(
        'Name a column, as in "equity=Own funds".', "FIELD=HEADER", "--column"
    )
    outside: bool = _option(False, "switch", "Put an interbank imbalance on an outside node.")
    decimal: str = _option("", "text", "The decimal mark, if in doubt.", choices=(".", ","))
    encoding: str = _option("", "text", "The files' encoding, if in doubt.")
    sheet: str = _option("", "text", "The sheet with the banks, if in doubt.")

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            value = getattr(self, name)
            if value is None or (isinstance(value, str) and not value.strip()):
                value = DEFAULTS[name]
            check.set_fields(self, **{name: None if value is None else option.checked(name, value)})
        if read_share(self.minimum_capital) is not None:
            checked_share(self.minimum_capital, "minimum_capital, as a share,")
        self._refuse_idle_choices()

    @classmethod
    def among(cls, parameters: Mapping[str, Any]) -> "Options":
        """The options among a notebook's parameters, which may hold more or fewer."""
        return cls(**{name: value for name, value in parameters.items() if name in OPTIONS})

    def _refuse_idle_choices(self) -> None:
        """A choice that would change nothing is probably a slip."""
        for name, needed in [
            ("shares_of", "shocks_file"),
            ("limit_lenders", "limit"),
            ("limit_except", "limit"),
            ("price_falls", "holdings_file"),
        ]:
            if getattr(self, name) and getattr(self, needed) in ("", None):
                raise ValueError(f"{name} has no effect without {flag(needed)}")
        if self.treat_as == "named" and not self.shocks_file:
            raise ValueError("random shocks cannot be treated as named: give --shocks")

    def doubts(self) -> list[str]:
        """A warning for each value that is valid, but probably not what was meant."""
        said = []
        for name, option in OPTIONS.items():
            share = getattr(self, name)
            if option.kind == "share" and (share or 0) > option.doubtful_above:
                said.append(
                    f"{flag(name)} is {100 * share:,g}%, which is unusually high. If you meant "
                    f"{share:g}%, write {share:g}% or {share / 100:g}."
                )
        rules_that_use = {
            "bankruptcy_cost": RULES[:1],
            "recovery": RULES[1:],
            "alpha": ["rogers-veraart"],
            "beta": ["rogers-veraart"],
            "asset_spread": ["ex-ante"],
        }
        for name, rules in rules_that_use.items():
            if getattr(self, name) != DEFAULTS[name] and self.rule not in rules:
                said.append(
                    f"The rule {self.rule} has no {name}, so that changes only the table of rules."
                )
        return said


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(Options)}
DEFAULTS: dict[str, Any] = {each.name: each.default for each in fields(Options)}


def flag(name: str) -> str:
    """What an option is called on the command line."""
    return OPTIONS[name].flag or f"--{name.replace('_', '-')}"
