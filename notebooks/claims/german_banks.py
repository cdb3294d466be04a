"""Section 6: Table 2, Figures 6 to 9, and the four recommendations."""

import numpy as np
import pandas as pd

from finnet.notebook.claims import (
    Finding,
    Run,
    claim,
    erratum,
    near,
    qualitative,
)

SOURCE = "ahn-chen-kim"


def _left(run: Run, kind: str) -> pd.Series:
    """The share of the gap that a kind of information leaves, on each network."""
    return run.table("gap_left").loc[kind]


def _span(shares: pd.Series) -> str:
    return f"{shares.min():.1%} to {shares.max():.1%}"


def _overstated(run: Run) -> pd.DataFrame:
    """The share of each worst-case capital that the truth does not need, where any is asked."""
    capital = run.table("capital").stack([0, 1], future_stack=True)
    partial = capital.drop(columns="full")
    return 1 - partial.rdiv(capital["full"], axis=0).where(partial > 0)


@claim("Table 2", "Total assets are interbank plus external assets; the largest error is 0.")
def table_adds_up(run: Run) -> Finding:
    return near(run["table_error"], 0, 0.5)


@claim("Figure 6", "A complete, a ring-like and a core-periphery network all fit the totals.")
def networks_fit(run: Run) -> Finding:
    return qualitative(
        f"Ours fit to a relative error of {run['misfit']:.0e}.", run["misfit"] < 1e-9
    )


@claim("Figure 7", "Partial information bounds the true probability from above.")
def bounds_lie_above(run: Run) -> Finding:
    bounds = run.table("probabilities").stack(0, future_stack=True).drop(columns="links")
    below = bounds.lt(bounds["full"], axis=0).to_numpy().sum()
    ours = (
        f"From {run['true']:.4f} (full) to {run['aggregate']:.4f} (aggregate) at "
        f"λ = {run['tail']:g}. With a valid floor, {below} points lie below the truth."
    )
    return qualitative(ours, below == 0)


@claim("Conclusion 3a", "The targets' own information is nearly as good as everyone's.")
def targets_suffice(run: Run) -> Finding:
    left = _left(run, "targets")
    return qualitative(f"It leaves {_span(left)} of the gap.", left.max() <= 0.1)


@claim("Conclusion 3b", "Large exposures give bounds close to the truth.")
def large_exposures_suffice(run: Run) -> Finding:
    left = _left(run, "large exposures")
    return qualitative(f"They leave {_span(left)} of the gap.", left.max() <= 0.1)


@claim("Conclusion 3c", "Links alone help most on a sparse network, and hardly on a complete one.")
def links_need_sparseness(run: Run) -> Finding:
    left, rings = _left(run, "links, valid floor"), run.table("rings")["gap left"]
    ours = (
        f"They leave {left['complete']:.0%} of the gap on the complete network, "
        f"{left['core-periphery']:.0%} on the core-periphery one, and {rings.min():.0%} to "
        f"{rings.max():.0%} on {len(rings)} rings."
    )
    return qualitative(ours, rings.median() < left["core-periphery"] and left["complete"] > 0.9)


@claim("Conclusion 3d", "Totals, or one target's information, help little.")
def one_target_is_not_enough(run: Run) -> Finding:
    first, second = _left(run, "DE017"), _left(run, "DE018")
    ours = (
        f"Totals overstate the risk by {run['aggregate'] / run['true'] - 1:.0%}. DE017 leaves "
        f"{_span(first)} of the gap, and DE018 {_span(second)}."
    )
    return qualitative(ours, min(first.min(), second.min()) > 0.5)


@claim("Section 6", "DE018's information is worth more than DE017's on every network.")
def de018_tells_more(run: Run) -> Finding:
    more = _left(run, "DE017") - _left(run, "DE018")
    return qualitative(f"It closes a further {_span(more)} of the gap.", more.min() > 0)


@claim("Section 6", "That is because DE018 has the greater connectivity.")
def connectivity_is_the_cause(run: Run) -> Finding:
    as_is, lowered, raised = run["as_is"], run["de018_lowered"], run["de017_raised"]
    ours = (
        f"With equal connectivity its advantage of {as_is:.4f} falls to {lowered:z.4f} if DE018's "
        f"is lowered, and to {raised:z.4f} if DE017's is raised."
    )
    return qualitative(ours, max(lowered, raised) < as_is)


@claim("Section 6", "Link information with a floor of 0.002 describes the true complete network.")
def floor_is_too_high(run: Run) -> Finding:
    ours = (
        f"By Table 2, that floor makes the other banks owe DE025 at least {run['forced']:,.0f}, "
        f"and it has lent {run['lent']:,.0f}. The paper chose the floor arbitrarily, and a smaller "
        "one tells the same story."
    )
    return erratum(ours, run["forced"] > run["lent"])


@claim("Figure 8", "Worst-case capital is close to the true capital in most cases.")
def capital_is_mostly_close(run: Run) -> Finding:
    close = _overstated(run).stack(future_stack=True).dropna() <= 0.1
    level, tail = run.parameter("levels")[0], run["tail"]
    extra = run.table("extra_capital").iloc[0].get(f"λ = {tail:g}", np.nan)
    ours = (
        f"Within a tenth in {close.mean():.0%} of the {len(close)} cases that ask for capital. Not "
        f"where little is needed: at λ = {tail:g} and α = {level:g}, totals add {extra:.0%}."
    )
    return qualitative(ours, close.mean() > 0.5)


@claim("Figure 8", "It is closer at a higher level.")
def capital_is_closer_at_a_higher_level(run: Run) -> Finding:
    by_level = _overstated(run).stack(future_stack=True).groupby(level=1).median()
    listed = " and ".join(f"{share:.2%} at α = {level:g}" for level, share in by_level.items())
    ours = f"Over all tails and networks, the median share that is not needed is {listed}."
    return qualitative(ours, by_level.iloc[-1] < by_level.iloc[0])


@claim("Figure 9", "Large total shocks are direct, and small ones come through other banks.")
def large_shocks_are_direct(run: Run) -> Finding:
    large, small = run["direct_among_largest"], run["direct_among_small"]
    ours = (
        f"Direct losses drive {large:.0%} of the largest hundredth, and {small:.0%} of those "
        "between €1 billion and equity."
    )
    return qualitative(ours, large - small > 0.25)
