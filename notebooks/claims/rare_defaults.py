"""Theorems 2 and 3."""

from finnet.notebook.claims import Finding, Run, claim, reproduced

SOURCE = "ahn-chen-kim"


def _rates(run: Run, family: str, shape: str) -> Finding:
    row = run.table("rates").loc[family, shape]
    ours = (
        f"{row['full']:.3f} for the truth and {row['links']:.3f} for the worst case, against "
        f"{row['theorem']:.3f}. Tolerance a tenth."
    )
    return reproduced(ours, (row / row["theorem"] - 1).abs().max() <= 0.1)


@claim("Theorem 2", "Truth and worst case both vanish at the rate of the heaviest power tail.")
def heaviest_power_tail(run: Run) -> Finding:
    return _rates(run, "power", "H reaches T")


@claim("Theorem 2", "Only tails that can reach the target count.")
def reaching_power_tails(run: Run) -> Finding:
    return _rates(run, "power", "it does not")


@claim("Theorem 3", "Truth and worst case both vanish at the rate of the widest lognormal.")
def widest_lognormal(run: Run) -> Finding:
    return _rates(run, "lognormal", "H reaches T")


@claim("Theorem 3", "Only lognormals that can reach the target count.")
def reaching_lognormals(run: Run) -> Finding:
    return _rates(run, "lognormal", "it does not")


@claim("Theorem 2", "That rate holds for any network, such as Example 1's.")
def rate_in_any_network(run: Run) -> Finding:
    found, stated = run["bounded_rate"], run["theorem_rate"]
    reason = (
        "There the heaviest bank cannot lose enough to fail the target. We condition each shock on "
        "[0, c]; the proof, which we have not seen, may bound them otherwise."
    )
    ours = f"There the slope is {found:.2f}, against {stated:.2f}."
    return reproduced(ours, abs(found / stated - 1) <= 0.1, reason)
