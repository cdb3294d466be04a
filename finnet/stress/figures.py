"""The report's three figures. Each returns the key to any bank that it had to number."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from finnet import plots
from finnet.stress.needs import ESTIMATE, INFORMED, TOTALS_ONLY
from finnet.stress.worst import WorstCase

_VERDICTS = {
    "always": ("fails in every network", plots.RED),
    "shown": ("fails in some", plots.ORANGE),
    "open": ("open", plots.GREY),
    "never": ("safe in all", plots.SKY),
}


def _rows(ax: Axes, names: list[str]) -> str:
    """Name the rows of a chart, from the top."""
    called, key = plots.labels(names)
    ax.set_yticks(range(len(names)), [called[name] for name in names], parse_math=False)
    for label in ax.get_yticklabels():
        label.set_fontfamily(plots.plt.rcParams["font.family"])
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.grid(axis="y", visible=False)
    return key


def verdicts(figure: Figure, scenarios: pd.DataFrame) -> str:
    """A bar for each named scenario, divided by verdict."""
    counts = scenarios["fails"].groupby("scenario", sort=False).value_counts().unstack(fill_value=0)
    names = list(scenarios.index.unique("scenario"))[:30]
    counts = counts.reindex(names, columns=list(_VERDICTS), fill_value=0)
    figure.set_size_inches(7.6, 1.1 + 0.3 * len(counts))
    ax, start, widest = figure.subplots(), np.zeros(len(counts)), counts.sum(axis=1).max()
    for verdict, (label, colour) in _VERDICTS.items():
        bars = ax.barh(range(len(counts)), counts[verdict], left=start, color=colour, label=label)
        numbers = [f"{n:,}" if n > 0.011 * len(f"{n:,}") * widest else "" for n in counts[verdict]]
        ax.bar_label(bars, numbers, label_type="center", size=8)
        start += counts[verdict].to_numpy()
    ax.set(xlabel="banks", xlim=(0, widest))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    plots.legend(figure)
    return _rows(ax, names)


def probabilities(figure: Figure, summary: pd.DataFrame, sampled: pd.DataFrame) -> str:
    """The targets' default probability under each view, with its 95% interval."""
    order = ["in every network", ESTIMATE, "in a network that was found", INFORMED, TOTALS_ONLY]
    table = summary.reindex(order).dropna(subset="to")
    figure.set_size_inches(7.6, 2.3)
    ax, (value, low, high) = figure.subplots(), table.iloc[:, :3].to_numpy().T
    ax.errorbar(value, range(len(table)), xerr=np.abs([value - low, high - value]), fmt="o")
    ax.plot(sampled.iloc[:, 0], [len(table)] * len(sampled), "|", color=plots.GREEN, ms=10)
    ax.set_xlim(0, max(1.05 * high.max(), 1e-4))
    ax.set_xlabel("probability that a target fails, with its 95% interval")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    names = [*table.index, *["sampled networks"] * (not sampled.empty)]
    ax.set_yticks(range(len(names)), names)
    ax.set_ylim(len(names) - 0.4, -0.6)
    return ""


def ranking(figure: Figure, table: pd.DataFrame, top: int = 20) -> str:
    """The most vulnerable and the most harmful banks, each with its bracket."""
    figure.set_size_inches(7.6, 1.2 + 0.21 * min(top, len(table)))
    keys = []
    for ax, name in zip(figure.subplots(1, 2), ["vulnerability", "harm"], strict=True):
        ranked = table[np.isfinite(table[f"{name}_most"])].nlargest(top, name)
        rows = range(len(ranked))
        ends = ranked[f"{name}_least"], ranked[f"{name}_most"]
        ax.hlines(rows, *ends, color=plots.SKY, lw=4, label="from the least to the most")
        ax.plot(ranked[name], rows, "o", color=plots.BLUE, label="estimate", clip_on=False)
        keys.append(_rows(ax, list(ranked.index)))
        ax.tick_params(labelsize=8)
        ax.set_xlim(left=min(0, ax.get_xlim()[0]) if (ends[0] < 0).any() else 0)
        ax.xaxis.set_major_locator(MaxNLocator(3))
    left, right = figure.axes
    left.set(title="Most vulnerable", xlabel="mean loss over capital")
    left.xaxis.set_major_formatter(PercentFormatter(1))
    right.set(title="Most harmful", xlabel="loss that it passes on")
    right.xaxis.set_major_formatter(FuncFormatter(lambda value, _: plots.amount(value)))
    plots.legend(figure)
    return "; ".join(dict.fromkeys(filter(None, keys)))


def chain(figure: Figure, case: WorstCase) -> str:
    """The losses that reach the target, from left to right."""
    columns = [[case.target]]
    for _, links in case.chain.groupby("step"):  # beside their lenders, so that few arrows cross
        heights = links["lender"].map(columns[-1].index).groupby(links["debtor"], sort=False).mean()
        columns.append(list(heights.sort_values(kind="stable").index))
    tallest = max(map(len, columns))
    figure.set_size_inches(7.6, 0.7 + 0.62 * tallest)
    ax, boxes = figure.subplots(), {}
    called, key = plots.labels([name for column in columns for name in column], width=44)
    for step, column in enumerate(columns):
        for place, name in enumerate(column):
            bank = case.banks.loc[name]
            fate = "fails alone" if bank["alone"] else "toppled" if bank["fails"] else "stands"
            fill = {"fails alone": "#f3b9a0", "toppled": "#f7d894", "stands": "#bfe1f6"}[fate]
            text = "\n".join([*textwrap.wrap(called[name], 23), f"({fate})"])
            style = {"boxstyle": "round", "fc": fill, "lw": 0.5 if step else 2}
            where = -step, (len(column) - 1) / 2 - place
            boxes[name] = ax.text(*where, text, ha="center", va="center", size=7.5, bbox=style)
            boxes[name].set_parse_math(False)
    for link in case.chain.itertuples():
        start, end = boxes[link.debtor], boxes[link.lender]
        width = 0.6 + 2.4 * link.loss / case.chain["loss"].max()
        arrow = {"arrowstyle": "-|>", "lw": width, "color": plots.GREY}
        ax.annotate("", (0, 0.5), (1, 0.5), end, start, arrow | {"shrinkA": 4, "shrinkB": 4})
        midway = np.average(
            [start.get_position(), end.get_position()], axis=0, weights=[0.53, 0.47]
        )
        plain = {"fc": "white", "lw": 0, "pad": 0.5}
        ax.text(
            midway[0],
            midway[1],
            plots.amount(link.loss),
            ha="center",
            va="center",
            size=7,
            bbox=plain,
        )
    ax.set(xlim=(0.68 - len(columns), 0.32), ylim=(-tallest / 2, tallest / 2))
    ax.set_axis_off()
    return key
