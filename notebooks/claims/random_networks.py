"""Figure A.1."""

from finnet.notebook.claims import Finding, Run, claim, qualitative

SOURCE = "ahn-chen-kim"


@claim(
    "Figure A.1", "The highest quantiles are close to the worst case under aggregate information."
)
def quantiles_near_the_bound(run: Run) -> Finding:
    ours = (
        f"The {run['top']:g}% quantile is {run['ratio']:.0%} of it, which is {run['reach']:.0%} of "
        "the way from the truth."
    )
    reason = (
        "We would call three quarters of the way close. The rule for the amounts is ours, as we "
        "have not seen the paper's, and a lumpier one would come closer."
    )
    return qualitative(ours, run["reach"] >= 0.75, reason)
