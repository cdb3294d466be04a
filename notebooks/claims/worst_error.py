"""The poster's figures and conclusions."""

from finnet.notebook.claims import Finding, Run, claim, in_draws, qualitative

SOURCE = "feinstein"


@claim("Figure 1", "The shortfall grows with the error.")
def shortfall_grows(run: Run) -> Finding:
    extra = run.table("extra_shortfall")
    ours = f"By {extra.iloc[0].min():.2f}% to {extra.iloc[-1].max():.1f}%, after clearing exactly."
    steps = extra.diff().dropna() / extra.iloc[-1]
    return qualitative(ours, steps.min(axis=None) > -0.02 and (steps.sum() > 0).all())


@claim("Figure 2", "Larger errors shift the distribution of the shortfall.")
def distribution_shifts(run: Run) -> Finding:
    medians = run.table("cases").median()
    ours = f"The median extra shortfall is {', '.join(f'{m:.1f}%' for m in medians)}."
    return qualitative(ours, (medians.diff().dropna() > 0).all())


@claim("Headline", "An error of 0.15% could add 2.5% to the shortfall.")
def headline(run: Run) -> Finding:
    cases = run.table("cases")[run.parameter("headline_error")]
    others = 100 * run.table("headline").iloc[1:].max(axis=None)
    more = (
        f"That reads it as 0.0015 in each entry, which adds {cases.min():.1f}% to "
        f"{cases.max():.1f}%. Read as a share of the entries, it adds at most {others:.2f}%."
    )
    return in_draws(cases >= 2.5, more)


@claim(
    "Conclusion", "The worst estimate overstates strong banks' debts and understates weak banks'."
)
def weak_debts_are_understated(run: Run) -> Finding:
    shares = run.table("among_failed")["share of the error"]
    shares = shares[shares != 0]
    ours = (
        f"True of debts to failed banks in {(shares > 1e-9).sum()} of {len(shares)} networks and "
        "scenarios. Each bank's total debt is fixed, so it cannot be true of all debts."
    )
    return qualitative(ours, (shares > 1e-9).mean() > 0.75)


@claim(
    "Probability of a worst error",
    "Small errors matter if they cluster in the worst direction. How likely that is, is left open.",
)
def only_clustered_errors_matter(run: Run) -> Finding:
    laws = run.table("random_errors")
    typical = laws["typical size of the cost"]
    ratio = typical["weak and strong"] / typical["random camps"]
    ours = (
        f"Under {len(laws)} laws, with {run['tried']:,} draws each, the chance of over half the "
        f"worst cost is at most {laws['its 95% upper limit'].max():.1%} (95% limit). Errors that "
        f"follow the banks' strength cost {ratio:.0f} times as much as those in random camps."
    )
    rare = laws.loc["independent", "its 95% upper limit"] < 0.05
    return qualitative(ours, rare and ratio > 1)
