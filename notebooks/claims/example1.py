"""Example 1: Table 1 and Figures 2, 4 and 5."""

import numpy as np

from finnet.notebook.claims import (
    Finding,
    Run,
    claim,
    erratum,
    near,
    qualitative,
    reproduced,
)

SOURCE = "ahn-chen-kim"


@claim("Table 1", "Every bank's connectivity is 0.8, in all the networks.")
def same_connectivity(run: Run) -> Finding:
    found = run.table("connectivity").to_numpy().ravel()
    return near(found[np.abs(found - 0.8).argmax()], 0.8, 1e-9)


@claim("Figure 2", "Wrong networks can move bank 5's default probability significantly.")
def guesses_mislead(run: Run) -> Finding:
    errors = run.table("errors_of_guesses").stack()
    return qualitative(f"By {errors.min():+.0%} to {errors.max():+.0%}.", errors.abs().max() > 0.2)


@claim(
    "Example 1", "The star gives the smallest probability, the semicomplete network the largest."
)
def star_and_semicomplete_are_swapped(run: Run) -> Finding:
    last = run.table("guesses").iloc[-1]
    ours = (
        f"By Table 1 it is the reverse: {last['star']:.3f} for the star and "
        f"{last['semicomplete']:.3f} for the semicomplete network. There nobody owes bank 5, which "
        f"leaves only P(X > 2) = {run['alone']:.3f}."
    )
    return erratum(ours, (last.idxmax(), last.idxmin()) == ("star", "semicomplete"))


@claim(
    "Figure 4", "The targets' information is closest to the truth; two banks tell more than one."
)
def targets_come_closest(run: Run) -> Finding:
    bounds = run.table("worst_case_at_last_sigma")
    closed = (bounds["aggregate"] - bounds["targets"]) / (bounds["aggregate"] - bounds["full"])
    shares = " and ".join(f"{share:.0%}" for share in closed)
    ours = f"It closes {shares} of the gap in the two panels."
    return qualitative(ours, (bounds.drop(columns="full").idxmin(axis=1) == "targets").all())


@claim("Section 4.2.6", "The worst case exceeds the truth by up to 50%.")
def largest_excess(run: Run) -> Finding:
    bounds = run.table("worst_case_at_last_sigma")
    excess = (bounds["aggregate"] / bounds["full"] - 1).max()
    # Half a step of the paper's round figure, and two standard errors of such a ratio.
    noise = np.sqrt(excess * (1 + excess) / (run.parameter("scenarios") * bounds["full"].min()))
    return near(round(excess, 3), 0.5, 0.05 + 2 * noise)


@claim("Section 4.2.6", "Every debt is a large exposure, at 80% of equity.")
def all_debts_are_large(run: Run) -> Finding:
    share, unknown = run["debt_over_equity"], run["unknown_debts"]
    ours = f"Each is {share:.0%} of equity, and {unknown} stay unknown."
    return reproduced(ours, abs(share - 0.8) < 1e-9 and unknown == 0)


@claim("Equation (19)", "A mixed-integer program gives a sample's worst-case risk capital.")
def capital_program(run: Run) -> Finding:
    table = run.table("capital_both_ways")
    difference = (table.loc["program (19)"] - table.loc["sorting"]).abs().max()
    ours = (
        f"Solved in CVXPY, it agrees with sorting to {difference:.0e} for each kind of information."
    )
    return reproduced(ours, difference < 1e-6 and table.max(axis=None) > 0)


@claim("Figure 5", "Information ranks for capital as it does for probability.")
def capital_ranks_alike(run: Run) -> Finding:
    capital = run.table("capital")[run.parameter("levels")[-1]].iloc[-1]
    order = run.table("worst_case_at_last_sigma").iloc[0].sort_values().index
    listed = ", ".join(f"{kind} {capital[kind]:.2f}" for kind in order)
    rises = capital[order].diff().dropna()
    return qualitative(f"In that order: {listed}.", (rises >= -1e-9).all() and rises.sum() > 0)


@claim("Figure 5", "Small samples underestimate the capital.")
def small_samples_fall_short(run: Run) -> Finding:
    means, scatter = run.table("capital_by_sample_size"), run.table("capital_scatter")
    short = means.iloc[-1] - means.iloc[0]
    noise = np.hypot(scatter.iloc[0], scatter.iloc[-1]) / np.sqrt(run.parameter("repeats"))
    ours = f"By {(short / means.iloc[-1]).mean():.0%} at {means.index[0]:,} scenarios."
    return qualitative(ours, (short > 2 * noise).all())


@claim("Theorem 4", "The sample's risk capital converges as the sample grows.")
def capital_converges(run: Run) -> Finding:
    scatter = run.table("capital_scatter").mean(axis=1)
    ours = f"Its scatter falls from {scatter.iloc[0]:.2f} to {scatter.iloc[-1]:.2f}."
    return qualitative(ours, (scatter.diff().dropna() < 0).all())
