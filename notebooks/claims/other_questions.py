"""Section 4.2.1, Remarks 1 and 3, and the outside creditors of Section 5."""

from finnet.notebook.claims import Finding, Run, claim, qualitative, reproduced

SOURCE = "ahn-chen-kim"


@claim("Equation (13)", "One bank's view of its borrower has a closed form.")
def closed_form(run: Run) -> Finding:
    error = run["formula_error"]
    return reproduced(f"It agrees with the general method to {error:.0e}.", error < 1e-9)


@claim("Section 4.2.1", "Rolling over a loan lowers the borrower's worst-case probability.")
def rolling_over_helps(run: Run) -> Finding:
    chances = run.table("rollover")["probability"]
    ours = f"From {chances.iloc[0]:.3f} to {chances.iloc[-1]:.3f}."
    return qualitative(ours, (chances.diff().dropna() < 0).all())


@claim("Remark 1", "A copula without the network underestimates the risk.")
def copula_falls_short(run: Run) -> Finding:
    short = run.table("copula_shortfall").iloc[-1]
    ours = f"By {short.min():.0%} to {short.max():.0%} at σ = {run['sigma']:g}."
    return qualitative(ours, short.min() > 0)


@claim("Remark 3", "By Farkas' lemma, a linear program decides whether all banks can fail.")
def systemic_program(run: Run) -> Finding:
    counts = run.table("collapses").sum(axis=1)
    wrong, tried, falls = (
        counts["disagreements"],
        counts["scenarios"],
        counts["all fail, by finnet"],
    )
    ours = (
        f"Solved in CVXPY, it differs from finnet in {wrong} of {tried} cases; all fail in {falls}."
    )
    return reproduced(ours, wrong == 0 and 0 < falls < tried)


@claim("Section 5", "A linear program gives the creditors' conditional value at risk.")
def tail_loss_program(run: Run) -> Finding:
    program, tail = run["tail_by_program"], run["tail_by_sorting"]
    ours = f"As printed it gives {program:.6f} on a sample whose worst losses average {tail:.6f}."
    return reproduced(ours, abs(program - tail) < 1e-6 * tail)
