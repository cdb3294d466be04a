"""A notebook's parameters: reading the defaults, and converting what is given for them."""

import ast
import math
import re
from collections.abc import Mapping
from typing import Any

from finnet._inputs import listing


def assignments(source: str) -> dict[str, Any]:
    """The names that a cell assigns, with their values; None where that is no literal."""
    try:
        statements = ast.parse(re.sub(r"(?m)^[%!].*", "", source)).body
    except SyntaxError:
        return {}
    found = {}
    for statement in statements:
        if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
            target = statement.targets[0] if isinstance(statement, ast.Assign) else statement.target
            if isinstance(target, ast.Name):
                found[target.id] = _literal(statement.value, None)
    return found


def _literal(source: str | ast.expr, otherwise: Any) -> Any:
    try:
        return ast.literal_eval(source)
    except (ValueError, SyntaxError, TypeError):
        return otherwise


def resolve(given: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """The given values, each converted to the type of its default. Unknown names are refused.

    >>> resolve({"size": "1e5", "tails": "[2, 4]"}, {"size": 10, "tails": [1.5]})
    {'size': 100000, 'tails': [2.0, 4.0]}
    """
    unknown = [name for name in given if name not in defaults]
    if unknown:
        valid = listing(defaults, most=100) or "none"
        raise ValueError(f"unknown parameter {listing(unknown)}; the valid names are {valid}")
    return {name: _convert(name, value, defaults[name]) for name, value in given.items()}


def _convert(name: str, value: Any, default: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(default, str):
        return str(value)
    if isinstance(value, str):
        text = value.strip()
        value = {"true": True, "false": False}.get(text.lower(), _literal(text, text))
    if isinstance(default, list | tuple):
        if isinstance(value, str):  # [a, b] or a,b without quotes
            value = [item.strip() for item in value.strip("[]").split(",")]
        items = value if isinstance(value, list | tuple | range) else [value]
        return [_convert(name, item, default[0]) if default else item for item in items]
    if isinstance(default, bool):
        if value not in (True, False):
            raise ValueError(f"parameter {name!r} must be true or false, not {value!r}")
        return bool(value)
    if isinstance(default, int | float):
        whole = isinstance(default, int)
        number = isinstance(value, int | float) and not isinstance(value, bool)
        if not number or not math.isfinite(value) or (whole and value != int(value)):
            kind = "a whole number" if whole else "a number"
            raise ValueError(f"parameter {name!r} must be {kind}, not {value!r}")
        return type(default)(value)
    return value
