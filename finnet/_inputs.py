"""Turn what users pass into checked arrays, or say what is wrong with it."""

import math
import numbers
import sys
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
Names = tuple[str, ...]
Selection = str | int | Iterable[str | int] | Mask
Seed = int | np.random.Generator
Shocks = ArrayLike | Mapping[Any, float]

#: Totals that differ by less than this share are taken to agree.
AGREEMENT = 1e-9


class NoNetworkFits(ValueError):
    """No network agrees with what was given. `field` and `bank` name any one total to blame."""

    def __init__(self, message: str, field: str = "", bank: str = "") -> None:
        super().__init__(message)
        self.field, self.bank = field, bank


class FinnetWarning(UserWarning):
    """A result stands, but with a reservation that its user should know."""


def warn(message: str, depth: int = 1) -> None:
    """Point the warning at the user's own line, which lies `depth` calls above the caller."""
    warnings.warn(message, FinnetWarning, stacklevel=depth + 2)


@contextmanager
def kept_warnings() -> Iterator[list[str]]:
    """Show no warning. At the end, the list has the text of each of ours."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield texts
    texts += [str(each.message) for each in caught if each.category is FinnetWarning]


def set_fields(instance: object, **fields: object) -> None:
    """Store checked values on a frozen dataclass, with its arrays copied and read-only."""
    for name, value in fields.items():
        if isinstance(value, np.ndarray):
            value = np.array(value, order="C")
            value.flags.writeable = False
        object.__setattr__(instance, name, value)


def read_only(array: Floats) -> Floats:
    """A contiguous view that cannot be written to. Numba compiles anew for each other layout."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


def floats(values: Any, field: str) -> Floats:
    """Any array-like of real numbers, as a float array."""
    if advice := _where_it_belongs(values):
        raise ValueError(f"{field} must be an array of numbers. {advice}")
    try:
        if np.iscomplexobj(values):
            raise TypeError("it holds complex numbers")
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        hint = ". For a list of debts, see Network.from_edges" if field == "liabilities" else ""
        raise ValueError(
            f"{field} must be a regular array of real numbers: {error}{hint}"
        ) from None


def _where_it_belongs(value: Any, wanted: type = object) -> str:
    """What to do with a graph or a table of debts, which is no array."""
    if hasattr(value, "is_directed"):
        maker = wanted.__name__ if hasattr(wanted, "from_graph") else "Network"
        return f"{maker}.from_graph(graph) makes a {maker} from a graph."
    if {"debtor", "creditor"} & set(getattr(value, "columns", ())):
        return "Network.from_edges(debts, books) makes a network from a list of debts."
    return ""


def is_pandas(values: Any) -> bool:
    """Whether this is a series or a data frame. If pandas has not been imported, it is neither."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(values, pandas.Series | pandas.DataFrame)


def labels(values: Any, axis: int = 0) -> Names | None:
    """The labels along one axis of a pandas object. Its default numbering is no label."""
    if not is_pandas(values):
        return None
    index = values.axes[min(axis, values.ndim - 1)]
    numbering = sys.modules["pandas"].RangeIndex
    if isinstance(index, numbering) and index.equals(numbering(len(index))):
        return None
    return tuple(str(label) for label in index)


def named(names: Any, field: str, ndim: int, *inputs: Any) -> tuple[Names, list[Any]]:
    """The names for some inputs, and the inputs. The first is called `field`, and has `ndim` axes.

    If `names` is a frame's column, the other columns of that frame are labelled by it.
    """

    def relabelled(values: Any) -> Any:
        for axis, index in enumerate(values.axes if is_pandas(values) else []):
            if index.equals(names.index):
                values = values.set_axis(chosen, axis=axis)
        return values

    chosen = choose_names(names, length(inputs[0], field, ndim), *inputs)
    return chosen, list(map(relabelled, inputs) if is_pandas(names) else inputs)


def choose_names(names: Iterable[object] | None, size: int, *inputs: Any) -> Names:
    """The given names, else those of the first labelled input, else the positions."""
    if isinstance(names, str):
        raise ValueError(f"names must be a list of names, not the single text {names!r}")
    if names is None:
        names = next(filter(None, map(labels, inputs)), range(size))
    chosen = tuple(str(name) for name in names)
    if len(chosen) != size:
        raise ValueError(f"there are {len(chosen)} names for {size} entries")
    if size == 0:
        raise ValueError("the input is empty: at least one entry is needed")
    _refuse_repeats(chosen, "names")
    return chosen


def _refuse_repeats(names: Sequence[str], field: str) -> None:
    repeated = [name for name, times in Counter(names).items() if times > 1]
    if repeated:
        raise ValueError(f"{field}: {listing(repeated)} repeated")


def listing(names: Iterable[object], most: int = 8) -> str:
    """Names for a message: quoted, and cut short when there are many."""
    quoted = [repr(str(name)) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def aligned(array: Floats, found: Names | None, axis: int, names: Names, field: str) -> Floats:
    """An array whose labels along an axis were `found`, in the order of the names."""
    if found is None or found == names:
        return array
    _refuse_repeats(found, f"the labels of {field}")
    place = {label: position for position, label in enumerate(found)}
    missing, unknown = [n for n in names if n not in place], sorted(set(found) - set(names))
    if missing or unknown:
        faults = [f"{listing(missing)} missing"] if missing else []
        faults += [f"{listing(unknown)} unknown"] if unknown else []
        advice = "Label it by those names, or pass its .to_numpy() if it is in their order"
        if not unknown:
            advice = "Add what is missing: only a shock that is a dict may leave banks out"
        raise ValueError(
            f"the labels of {field} do not match the names: {'; '.join(faults)}. {advice}"
        )
    return np.take(array, [place[name] for name in names], axis=axis)


def in_order(values: Any, field: str, names: Names, square: bool = False) -> Floats:
    """An array whose last axis, or with `square` its last two, runs over the names.

    Whatever has labels is put in the names' order, also inside a list.
    """
    if isinstance(values, Sequence) and any(map(is_pandas, values)):
        rows = floats([in_order(row, field, names, square) for row in values], field)
        called = tuple(str(getattr(row, "name", None)) for row in values)
        are_rows_named = square and rows.ndim == 2 and set(called) == set(names)
        return aligned(rows, called if are_rows_named else None, 0, names, field)
    array = floats(values, field)
    if not is_pandas(values):
        return array
    numbering = tuple(map(str, range(len(names))))
    for axis in range(array.ndim) if square else [array.ndim - 1]:
        found = labels(values, axis)
        array = aligned(array, found, axis, names, field)
        if found is None and names != numbering and set(names) == set(numbering):
            warn(
                f"{field} has the default labels 0, 1, …, so it is read by position, though those "
                "are also names. If they are meant as names, give them as text: .rename(str)",
                3,
            )
    return array


def refuse(bad: Mask, values: Floats, field: str, names: Names, rule: str) -> None:
    """Raise for the first bad entry of a vector or a square matrix, by name."""
    if bad.any():
        where = tuple(np.argwhere(bad)[0])
        place = " to ".join(repr(names[position]) for position in where)
        raise ValueError(f"{field} of {place} is {values[where]:.10g}, but {rule}")


def vector(
    values: Any, field: str, names: Names, *, signed: bool = False, infinite: bool = False
) -> Floats:
    """One number for each name."""
    array = in_order(values, field, names)
    if array.shape != (len(names),):
        raise ValueError(f"{field} must have shape ({len(names)},), not {array.shape}")
    bad = np.isnan(array) if infinite else ~np.isfinite(array)
    refuse(bad, array, field, names, "it must be a number" if infinite else "it must be finite")
    if not signed:
        refuse(array < 0, array, field, names, "it cannot be negative")
    return array


def matrix(
    values: Any,
    field: str,
    names: Names,
    *,
    signed: bool = False,
    blanks: bool = False,
    infinite: bool = False,
) -> Floats:
    """One number for each ordered pair of names; with `blanks`, NaN is allowed."""
    array = in_order(values, field, names, square=True)
    if array.shape != (len(names),) * 2:
        raise ValueError(f"{field} must have shape {(len(names),) * 2}, not {array.shape}")
    bad = np.isinf(array) if blanks else ~np.isfinite(array)
    refuse(bad & (not infinite), array, field, names, "it must be finite")
    if not signed:
        refuse(array < 0, array, field, names, "it cannot be negative")
    return array


def debts(values: Any, field: str, names: Names, *, blanks: bool = False) -> Floats:
    """A matrix of what each row owes each column."""
    array = matrix(values, field, names, blanks=blanks)
    own = np.diagflat(np.diag(array) > 0)
    refuse(own, array, field, names, "a bank cannot owe itself: the diagonal must be zero")
    return array


def length(values: Any, field: str, ndim: int = 1) -> int:
    """How many entries a vector has, or how many rows a matrix."""
    array = floats(values, field)
    if array.ndim != ndim:
        kind = "a vector" if ndim == 1 else "a square matrix"
        raise ValueError(f"{field} must be {kind}, but has shape {array.shape}")
    return len(array)


def scenarios(values: Any, names: Names, field: str = "shocks") -> tuple[Floats, bool]:
    """A read-only (scenarios, names) array, and whether one bare scenario was given."""
    if isinstance(values, Sequence) and any(isinstance(row, Mapping) for row in values):
        values = [one_scenario(row, names, field) for row in values]
    if isinstance(values, Mapping):
        values = _spelt_out(values, names, field)
    array = in_order(values, field, names)
    if array.ndim not in (1, 2) or array.shape[-1] != len(names):
        size = len(names)
        raise ValueError(
            f"{field} must have shape ({size},) or (scenarios, {size}), not {array.shape}"
        )
    rows = read_only(np.atleast_2d(array))
    if len(rows) == 0:
        raise ValueError(f"{field} holds no scenario")
    if not np.isfinite(rows).all():
        row, column = np.argwhere(~np.isfinite(rows))[0]
        raise ValueError(
            f"{field} of {names[column]!r} in scenario {row} is {rows[row, column]}, "
            "but it must be finite"
        )
    return rows, array.ndim == 1


def _spelt_out(given: Mapping[Any, float], names: Names, field: str) -> Floats:
    """A number for each name, and 0 for those left out. Where names are numbers, so are keys."""
    are_numbered = any(name.isdigit() for name in names)
    keys = [str(key) if are_numbered or str(key) in names else key for key in given]
    amounts, places = np.zeros(len(names)), positions(keys, names, field, empty=True)
    for place, amount in zip(places, given.values(), strict=True):
        amounts[place] = number(amount, f"{field} of {names[place]!r}")
    return amounts


def one_scenario(values: Any, names: Names, field: str = "shock") -> Floats:
    """Exactly one scenario, as a vector."""
    rows, _ = scenarios(values, names, field)
    if len(rows) != 1:
        raise ValueError(f"{field} must be one scenario, but holds {len(rows)}")
    return rows[0]


def positions(chosen: Selection, names: Names, field: str, *, empty: bool = False) -> Indices:
    """Where the chosen entries stand: names, positions from 0, or one boolean for each entry."""
    several = isinstance(chosen, Iterable) and not isinstance(chosen, str)
    items: list[Any] = list(cast(Iterable, chosen)) if several else [chosen]
    place = {name: position for position, name in enumerate(names)}
    if several and len(items) == len(names) and all(isinstance(i, bool | np.bool_) for i in items):
        items = np.flatnonzero(vector(chosen, field, names)).tolist()
    found = []
    for item in items:
        if isinstance(item, str):
            if item not in place:
                hint = listing(get_close_matches(item, names) or names)
                raise ValueError(f"{field}: {str(item)!r} is unknown; names include {hint}")
            found.append(place[item])
        elif isinstance(item, bool) or not isinstance(item, int | np.integer):
            raise ValueError(f"{field}: {item!r} is neither a name nor a position")
        elif 0 <= item < len(names):
            found.append(int(item))
        else:
            raise ValueError(
                f"{field}: position {item} is unknown; positions run from 0 to "
                f"{len(names) - 1}, and names are given as text"
            )
    if not found and not empty:
        raise ValueError(f"{field} is empty: choose at least one")
    _refuse_repeats([names[position] for position in found], field)
    return np.array(found, dtype=np.intp)


def number(
    value: Any, field: str, low: float = -math.inf, high: float = math.inf, ends: str = "[]"
) -> float:
    """A finite number between `low` and `high`; `ends` says which ends count, as in ``"(]"``."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError(f"{field} must be a number, not {value!r}")
    return float(within(value, field, low, high, ends))


def limit(value: Any, field: str) -> float:
    """A limit on time or money: at least 0, and infinite for none."""
    is_none = isinstance(value, numbers.Real) and value == math.inf
    return math.inf if is_none else number(value, field, 0)


def found_within(found: int, bound: int) -> None:
    """A search that passes its own proof has a fault, which raising the bound would hide."""
    if found > bound:
        raise ArithmeticError(
            f"a network gives a count of {found}, above the proven bound of {bound}. That is a "
            "fault in finnet: please report it."
        )


def within(
    values: Any, field: str, low: float = -math.inf, high: float = math.inf, ends: str = "[]"
) -> Floats:
    """An array of any shape whose entries each pass :func:`number`."""
    array = floats(values, field)
    if not np.isfinite(array).all():
        raise ValueError(f"{field} must be finite, not {array[~np.isfinite(array)][0]}")
    below = array < low if ends[0] == "[" else array <= low
    above = array > high if ends[1] == "]" else array >= high
    if (below | above).any():
        rule = f"in {ends[0]}{low:g}, {high:g}{ends[1]}"
        if high == math.inf:
            rule = f"at least {low:g}" if ends[0] == "[" else f"greater than {low:g}"
        if high == math.inf and low == 0:
            rule = "zero or more, never negative" if ends[0] == "[" else "positive"
        raise ValueError(f"{field} is {array[below | above][0]:g}, but it must be {rule}")
    return array


def count(value: Any, field: str, least: int = 1) -> int:
    """A whole number of at least `least`."""
    if number(value, field, least) % 1:
        raise ValueError(f"{field} must be a whole number, not {value}")
    return int(value)


def generator(seed: Seed) -> np.random.Generator:
    """A random generator from a seed, or the generator itself."""
    if isinstance(seed, np.random.Generator):
        return seed
    return np.random.default_rng(count(seed, "seed", 0))


def require(value: object, kind: type, field: str, hint: str = "") -> None:
    """Refuse an argument of the wrong class."""
    if not isinstance(value, kind):
        found, hint = type(value).__name__, _where_it_belongs(value, kind) or hint
        raise ValueError(f"{field} must be of type {kind.__name__}, not {found}. {hint}".strip())
