"""The book's figure style, its colours, and the drawings that several pages share."""

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from numpy.typing import ArrayLike

from finnet import _inputs as check, export
from finnet.clearing import Clearing, clear
from finnet.contagion import Spread
from finnet.estimate import Estimate
from finnet.network import Network
from finnet.probability import Probability

BLUE, RED, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#999999"
PALE = "#e6e6e6"

#: Colour, marker and dashes of everything that appears in more than one figure.
LOOKS = {
    "full": (BLACK, "o", "-"),
    "one bank": (ORANGE, "v", "-."),
    "another bank": (PURPLE, "^", "-."),
    "targets": (BLUE, "x", "--"),
    "large exposures": (GREEN, "+", ":"),
    "links": (SKY, "s", "--"),
    "links, valid floor": (SKY, "D", ":"),
    "aggregate": (RED, "d", "-"),
    "direct": (GREY, ".", "-"),
    "least": (GREEN, "<", "--"),
    "most": (RED, ">", "-"),
    "Eisenberg-Noe": (BLUE, "", "-"),
    "Furfine": (RED, "", "--"),
    "Rogers-Veraart": (GREEN, "", "-."),
    "DebtRank": (PURPLE, "", ":"),
    "ex ante": (ORANGE, "", "-"),
    "fast": (BLUE, "o", "-"),
    "literal": (RED, "s", "--"),
}
_NUMBERS: WeakKeyDictionary[Any, list[tuple[str, pd.DataFrame]]] = WeakKeyDictionary()


def use_style() -> None:
    """Apply the book's matplotlib style, in place of the user's own settings."""
    plt.style.use(["default", Path(__file__).with_name("finnet.mplstyle")])


def labels(names: Sequence[str], width: int = 28) -> tuple[dict[str, str], str]:
    """What a figure should call each bank, and a key to print under it, if one is needed.

    Installed fonts are added for characters that the usual one lacks, such as Chinese. A name
    that no font can draw gets a number.
    """

    def lacking(characters: set[str], path: str) -> set[str]:
        font = font_manager.get_font(path)
        return {character for character in characters if not font.get_char_index(ord(character))}

    missing = lacking(set("".join(names)), font_manager.findfont("DejaVu Sans"))
    fonts = font_manager.fontManager.ttflist if missing else []
    families = ["DejaVu Sans"]
    for font in sorted(fonts, key=lambda font: ("Sans" not in font.name, font.name)):
        if missing and "Last Resort" not in font.name and font.name not in families:
            with contextlib.suppress(OSError, RuntimeError):  # removed since, or unreadable
                if (rest := lacking(missing, font.fname)) != missing:
                    missing, families = rest, [*families, font.name]
    plt.rcParams["font.family"] = families
    numbered = {name: f"Bank {k}" for k, name in enumerate(names, 1) if missing & set(name)}
    key = "; ".join(f"{label} is {name}" for name, label in numbered.items())
    return {name: numbered.get(name, shorten(name, width)) for name in names}, key


def look(key: str) -> dict[str, Any]:
    """Keywords for ``plot`` from :data:`LOOKS`."""
    return dict(zip(("color", "marker", "linestyle"), LOOKS[key], strict=True))


def shades(number: int) -> list[Any]:
    """Colours for the ordered values of a parameter, from dark to light."""
    return list(plt.get_cmap("viridis")(np.linspace(0, 0.85, number)))


def curve(
    ax: Axes, x: ArrayLike, estimates: Iterable[Probability | Estimate], **style: Any
) -> None:
    """Estimates as a line, with their 95% intervals as a band."""
    value, low, high = np.reshape([(p.value, p.low, p.high) for p in estimates], (-1, 3)).T
    (line,) = ax.plot(x, value, **style)
    ax.fill_between(x, low, high, color=line.get_color(), alpha=0.18, linewidth=0)


def legend(figure: Figure, columns: int = 4) -> None:
    """One legend under the figure, for the labels of all its panels."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def key(figure: Figure, entries: Mapping[str, str | Mapping[str, Any]], columns: int = 4) -> None:
    """Like :func:`legend`, with further entries: each the colour of a dot, or a line's keywords."""
    for label, style in entries.items():
        dot = {"color": style, "marker": "o", "markersize": 8, "linestyle": ""}
        line = Line2D([], [], label=label, **(dot if isinstance(style, str) else dict(style)))
        figure.axes[-1].add_line(line)
    legend(figure, columns)


def stamp(figure: Figure, text: str) -> None:
    """Print a notice, if there is one, above a figure, so that it travels with the picture."""
    if text:
        figure.suptitle(text, color=RED, size=9, weight="bold")


def numbers(
    figure: Figure | Axes, quantity: str, table: Any, rows: Any = None, columns: str = ""
) -> None:
    """Keep the numbers that a figure shows, for its CSV file. Call it once for each quantity.

    `table` is anything that makes a data frame, and may hold estimates. `rows` names its index,
    as in ``"tail"``, or also gives its values, as in ``{"tail": [2, 4]}``. `columns` names the
    parameter whose values head the columns.
    """
    table = pd.DataFrame({"value": table} if np.ndim(table) == 1 else table)
    if isinstance(rows, Mapping):
        table = table.set_axis(pd.MultiIndex.from_frame(pd.DataFrame(rows)))
    elif rows:
        table = table.rename_axis(rows)
    table = table.add_prefix(f"{columns} = ") if columns else table
    _NUMBERS.setdefault(figure.get_figure(root=True), []).append((quantity, table))


def numbers_of(figure: Figure) -> pd.DataFrame | None:
    """All that :func:`numbers` has kept for a figure: the rows' labels, and then the values."""
    parts, labels = [], ["quantity"]
    for quantity, table in _NUMBERS.get(figure, []):
        parts.append(export.flat(table).astype(object).assign(quantity=quantity))
        labels += list(parts[-1])[: table.index.nlevels]
    every = [*labels, *(column for part in parts for column in part)]
    return pd.concat(parts)[list(dict.fromkeys(every))] if parts else None


def circle(size: int) -> np.ndarray:
    """Points on a circle, clockwise from the top."""
    angle = 2 * np.pi * np.arange(size) / size
    return np.column_stack([np.sin(angle), np.cos(angle)])


def graph(
    ax: Axes,
    weights: ArrayLike,
    names: Sequence[str],
    *,
    places: ArrayLike | None = None,
    fills: Mapping[int, str] | None = None,
    styles: Mapping[tuple[int, int], Mapping[str, Any]] | None = None,
    size: ArrayLike = 520,
    width: float = 2.5,
    font: float = 8,
) -> None:
    """Draw an arrow from row to column for each positive weight, wider for larger ones.

    `places` are the nodes' coordinates, by default a circle. `fills` colours nodes by position,
    `styles` overrides keywords of single arrows, and `size` is a node's area in points.
    """
    matrix = np.asarray(weights, dtype=float)
    points = circle(len(names)) if places is None else np.asarray(places, dtype=float)
    radius = np.broadcast_to(size, len(names)) ** 0.5 / 2
    for i, j in np.argwhere(matrix > 0).tolist():
        style = {
            "color": GREY,
            "linewidth": 0.3 + width * matrix[i, j] / matrix.max(),
            "connectionstyle": f"arc3,rad={0.1 if matrix[j, i] > 0 else 0}",
            "shrinkA": radius[i],
            "shrinkB": radius[j] + 1,
            "arrowstyle": "-|>",
            "mutation_scale": 8,
        } | dict((styles or {}).get((i, j), {}))
        ax.add_patch(FancyArrowPatch(tuple(points[i]), tuple(points[j]), in_layout=False, **style))
    colours = [(fills or {}).get(node, PALE) for node in range(len(names))]
    ax.scatter(points[:, 0], points[:, 1], s=4 * radius**2, c=colours, zorder=3, clip_on=False)
    for (x, y), name, colour in zip(points, names, colours, strict=True):
        ink = "white" if colour in (BLUE, RED, GREEN, BLACK) else BLACK
        ax.text(x, y, name, ha="center", va="center", size=font, color=ink, parse_math=False)
    ax.margins(0.13)
    ax.autoscale_view()
    ax.set_axis_off()
    if places is None:
        ax.set_aspect("equal")


def network(
    network: Network,
    result: Clearing | Spread | None = None,
    *,
    most: int = 120,
    ax: Axes | None = None,
) -> Axes:
    """Draw the banks on a circle, with an arrow from each debtor to its creditor.

    An arrow's width shows the amount, and a dot's size the bank's assets. Given the `result` of one
    scenario, the banks that fail and their debts are red. Of more than `most` debts, only the
    largest are drawn, and each failed bank's largest loan to another. The key then says so.
    """
    check.require(network, Network, "network", "Totals alone have no debts to draw.")
    size, debts, order = len(network), network.liabilities, np.arange(len(network))
    if size > 500:
        raise ValueError(f"one picture can name 500 banks, not {size:,}: draw a part of them")
    if np.count_nonzero(debts) > check.count(most, "most"):  # deal the busiest out evenly
        order = np.argsort(-debts.sum(axis=0) - debts.sum(axis=1))[np.argsort(order * 0.618 % 1)]
    names, assets = tuple(network.names[k] for k in order), network.banks.total_assets[order]
    debts, fails = debts[np.ix_(order, order)], np.zeros(size, bool)
    if result is not None:
        if not isinstance(result, Clearing | Spread) or result.defaults.size != len(result.names):
            raise ValueError("result must come from clear or spread, for one scenario")
        fails = check.vector(pd.Series(result.defaults.ravel(), result.names), "result", names) > 0
    is_drawn = np.zeros(debts.shape, bool)
    is_drawn.flat[np.argsort(-debts, axis=None)[:most]] = True
    at_risk = debts * np.outer(fails, fails)
    is_drawn[at_risk.argmax(axis=0), np.arange(size)] |= at_risk.any(axis=0)
    drawn = debts * is_drawn

    # Every arrow stays inside the circle, and every name outside. A short arrow bends inward, to
    # clear the banks that it passes, and each keeps to its right, to clear one that comes back.
    points, styles = circle(size), {}
    for i, j in np.argwhere(drawn).tolist():
        steps = (j - i + size / 2) % size - size / 2  # clockwise, by the shorter way round
        bend = 0.08 + 0.5 * np.sign(steps) * (1 - np.linalg.norm(points[i] - points[j]) / 2) ** 2
        share = debts[i, j] / debts.max()
        styles[i, j] = {"connectionstyle": f"arc3,rad={bend}", "mutation_scale": 9 + 8 * share}
        styles[i, j] |= {"color": RED if fails[i] else GREY, "zorder": 1 + fails[i]}
    ax, areas = _named_circle(ax, names, assets / (assets.max() or 1), fails)
    fills = {k: RED if fails[k] else BLUE for k in range(size)}
    width = 4 if len(styles) <= 40 else 2.5
    graph(ax, drawn, [""] * size, fills=fills, styles=styles, size=areas, width=width)

    dots = {"stands": BLUE, "fails": RED} if result is not None else {"bank": BLUE}
    keys = [Line2D([], [], ls="", marker="o", color=x, label=label) for label, x in dots.items()]
    keys += [Line2D([], [], color=GREY, lw=0.3 + width, label=f"a debt of {amount(debts.max())}")]
    said = ["Arrows point to the creditor. Larger dots have more assets."]
    if (drawn < debts).any():
        part = f"{len(styles):,} of {np.count_nonzero(debts):,} debts"
        said.append(f"Drawn are {part}, with {drawn.sum() / debts.sum():.0%} of the money.")
    below: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "frameon": False}
    ax.legend(handles=keys, ncols=3, title="\n".join(said), title_fontsize=9, **below)
    numbers(ax, "debt to each bank", network.to_frame(), "debtor")
    numbers(ax, "bank", pd.DataFrame({"assets": assets, "fails": fails}, names), "debtor")
    return ax


def _named_circle(
    ax: Axes | None, names: Sequence[str], sizes: np.ndarray, fails: np.ndarray
) -> tuple[Axes, np.ndarray]:
    """Write names round a circle. Returns the axes, and the areas of dots that fit."""
    called, key = labels(names)
    if key:
        check.warn(f"no font here can draw some names, so {key}", depth=2)
    are_spokes, font = len(names) > 12, 11 if len(names) <= 30 else 8
    spacing = max(1.3 * font, 720 / len(names))  # along the circle; all lengths are in points
    radius, areas = spacing * len(names) / (2 * np.pi), min(spacing, 30) ** 2 * (0.2 + 0.8 * sizes)
    wide = radius + 20 + 0.65 * font * max(map(len, called.values()))
    high = wide if are_spokes else radius + 40
    ax = ax or plt.figure(figsize=(max(wide / 36, 5), high / 36 + 1), layout="constrained").gca()
    ax.set(xlim=(-wide / radius, wide / radius), ylim=(-high / radius, high / radius))
    for name, (x, y), area, is_red in zip(names, circle(len(names)), areas, fails, strict=True):
        style: dict[str, Any] = {"size": font, "ha": "left" if x > 0 else "right", "va": "center"}
        if are_spokes:
            style.update(rotation=np.degrees(np.arctan(y / (x or -1e-9))), rotation_mode="anchor")
        elif abs(x) < 0.01:
            style |= {"ha": "center", "va": "bottom" if y > 0 else "top"}
        style |= {"color": RED, "weight": "bold"} if is_red else {}
        gap = area**0.5 / 2 + 8
        style |= {"textcoords": "offset points", "parse_math": False}
        ax.annotate(called[name], (x, y), (gap * x, gap * y), **style)
    return ax, areas


def loss_flows(
    ax: Axes, network: Network, targets: Sequence[str], shock: ArrayLike, bankruptcy_cost: float
) -> str:
    """Draw the largest losses that failed non-targets pass on, and the banks that receive them.

    Returns the key of :func:`labels`.
    """
    cleared, banks = clear(network, shock, bankruptcy_cost), network.banks
    is_target = np.isin(network.names, targets)
    unpaid = (network.total_liabilities - cleared.payments) * ~is_target
    flows = unpaid[:, np.newaxis] * network.relative_liabilities
    sent, received = flows.sum(axis=1), flows.sum(axis=0)
    senders = np.argsort(-sent, kind="stable")[: min(8, np.count_nonzero(sent))]
    ranked = np.lexsort((-received, ~(is_target & cleared.defaults)))
    receivers = ranked[: max(1, min(8, np.count_nonzero(received)))]

    called, key = labels([banks.names[k] for k in dict.fromkeys([*senders, *receivers])])
    weights = np.zeros((len(senders) + len(receivers),) * 2)
    weights[: len(senders), len(senders) :] = flows[np.ix_(senders, receivers)]
    places: list[tuple[float, float]] = []
    fills = {}
    colours = np.select([cleared.defaults, is_target], [RED, BLUE], PALE)
    style: dict[str, Any] = {"va": "center", "size": 8, "parse_math": False}
    for x, group, verb, sums in (0, senders, "passes on", sent), (1, receivers, "loses", received):
        for rank, bank in enumerate(group):
            fills[len(places)], y = colours[bank], (len(group) - 1) / 2 - rank
            places.append((x, y))
            name = called[banks.names[bank]] + " (target)" * bool(is_target[bank])
            label, side = f"{name}\n{verb} {amount(sums[bank])}", "left" if x else "right"
            ax.text(1.07 if x else -0.07, y, label, ha=side, **style)
    sides = [[banks.names[k] for k in group] for group in (senders, receivers)]
    shown = pd.DataFrame(flows[np.ix_(senders, receivers)], *sides).assign(all=sent[senders])
    shown.loc["all", sides[1]] = received[receivers]
    numbers(ax, f"loss passed on, {ax.get_title('center')}".strip(", "), shown, "failed bank")
    graph(ax, weights, [""] * len(places), places=places, fills=fills, size=130, width=3)
    ax.set_xlim(-0.75, 1.75)
    return key


def shorten(name: str, width: int = 28) -> str:
    """A name cut to fit a label."""
    return name if len(name) <= width else f"{name[: width - 1]}…"


def amount(value: float) -> str:
    """Money to about four digits, whatever its unit."""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def seconds(value: float) -> str:
    """A time to about two digits."""
    if value >= 10:
        return f"{value:,.0f}"
    return np.format_float_positional(value, 2, fractional=False, trim="-")
