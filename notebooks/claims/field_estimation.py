"""Section 5 and Figure 3."""

from finnet.notebook.claims import Finding, Run, claim, in_draws, qualitative

SOURCE = "benth-dahl-mannino"


@claim("Figure 3", "The procedure converges in one step, with the bank safe.")
def one_step(run: Run) -> Finding:
    draws = run.table("draws")
    return in_draws((draws["rounds"] == 1) & ~draws["bank defaults"])


@claim("Figure 3", "One estimate is 0, and the other small: 0.08.")
def small_estimates(run: Run) -> Finding:
    draws = run.table("draws")
    agree = (draws["smaller"] == 0) & (draws["larger"] <= 0.16)
    return in_draws(agree, "We count a larger estimate of up to twice the paper's.")


@claim("Section 5", "The pseudo-likelihood can estimate the influences.")
def known_values_are_recovered(run: Run) -> Finding:
    first, last = run["first_error"], run["last_error"]
    ours = f"The error falls from {first:.3f} to {last:.3f} as more states are observed."
    return qualitative(ours, last < min(0.05, first / 2))


@claim("Section 5", "A graph too large to enumerate can be split, and each piece fitted alone.")
def splitting_works(run: Run) -> Finding:
    errors = run.table("split").iloc[0]
    listed = ", ".join(f"{error:.3f} at {name}" for name, error in errors.items())
    return qualitative(
        f"The mean error is {listed}.", errors.iloc[0] < 1e-3 and errors.iloc[1] < 0.1
    )
