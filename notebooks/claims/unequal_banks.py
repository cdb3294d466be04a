"""The slides' comments on an agent-based version."""

from finnet.notebook.claims import Finding, Run, claim, qualitative

SOURCE = "tasca-battiston"


@claim("Agent-based model", "The mean field is the case of identical banks.")
def mean_field_is_a_special_case(run: Run) -> Finding:
    error = run["largest_error"]
    return qualitative(
        f"Simulation and formula differ by at most {error:.1f} standard errors.", error < 4
    )


@claim(
    "Agent-based model",
    "With managed leverage and a feedback on prices, the default probability depends on market "
    "impact and on how strongly banks react.",
)
def feedback_turns_caution_into_risk(run: Run) -> Finding:
    table, margin = run.table("managed"), run["managed_margin"]
    idle, without, with_impact = table.iloc[0, 0], table.iloc[0, -1], table.iloc[-1, -1]
    ours = (
        f"Under our rules it is {idle:.2f} without trading, {without:.2f} with trading that moves "
        f"no price, and {with_impact:.2f} at the largest impact."
    )
    return qualitative(ours, without + margin < idle < with_impact - margin)
