"""Section 6's statement that the full data lead to the same conclusions."""

from finnet.notebook.claims import Finding, Run, claim, qualitative

SOURCE = "ahn-chen-kim"


@claim("Figure 7", "On the full data too, the targets' information is best.")
def targets_are_best(run: Run) -> Finding:
    left = run.table("kinds")["gap left"].drop("full")
    ours = (
        f"It leaves {left['targets']:.1%} of the gap; one bank leaves {left['one bank']:.0%}, and "
        f"links {left['links']:.0%}."
    )
    return qualitative(ours, left.idxmin() == "targets")


@claim("Figure 8", "On the full data too, worst-case capital is close to the truth in most cases.")
def capital_is_mostly_close(run: Run) -> Finding:
    capital = run.table("capital").stack(0, future_stack=True)
    capital = capital[capital["aggregate"] > 0]
    close = capital.drop(columns="full").le(capital["full"] / 0.9, axis=0).to_numpy()
    tail, level = (capital["full"] / capital["aggregate"]).idxmin()
    true, worst = capital.loc[(tail, level), ["full", "aggregate"]]
    ours = (
        f"Within a tenth in {close.mean():.0%} of {close.size} cases. The furthest is at "
        f"λ = {tail:g} and α = {level:g}: €{worst:,.0f} billion from totals against €{true:,.0f} "
        "billion."
    )
    return qualitative(ours, close.mean() > 0.5)


@claim(
    "Conclusion 3b",
    "Large exposures stay useful in a large network, and the threshold trades cost against "
    "tightness.",
)
def large_exposures_stay_useful(run: Run) -> Finding:
    kinds, left = run.table("kinds"), run.table("thresholds")["gap left"]
    usual = kinds.loc["large exposures"]
    ours = (
        f"{usual['reported']:.0f} of {kinds.loc['full', 'reported']:,.0f} debts close "
        f"{1 - usual['gap left']:.0%} of the gap. The highest threshold closes "
        f"{1 - left.iloc[-1]:.0%}."
    )
    return qualitative(ours, usual["gap left"] < 0.5 and left.iloc[0] < left.iloc[-1])
