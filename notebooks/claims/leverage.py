"""The mean field, its default probability and the mechanism."""

from finnet.notebook.claims import Finding, Run, claim, qualitative, reproduced

SOURCE = "tasca-battiston"


@claim("Mean field", "Leverage is the root of a quadratic.")
def root(run: Run) -> Finding:
    error = run["root_error"]
    return reproduced(
        f"The printed root solves the equation for leverage to {error:.0e}.", error < 1e-9
    )


@claim("Equation (1)", "The default probability, an integral, has a closed form.")
def closed_form(run: Run) -> Finding:
    formula, integral = run["by_formula"], run["by_integral"]
    ours = (
        f"The integral gives {integral:.6f} and the closed form {formula:.6f}, with the upper "
        "barrier in its last term. The text we have repeats the lower one there."
    )
    return reproduced(ours, abs(formula - integral) < 1e-8)


@claim("Mechanism", "Diversification is good in an uptrend and bad in a downtrend.")
def good_up_and_bad_down(run: Run) -> Finding:
    chance = run.table("outlook")["default probability"]
    up, down = chance["uptrend"], chance["downtrend"]
    ours = (
        f"The default probability goes from {up.iloc[0]:.2f} to {up.iloc[-1]:.3f}, and from "
        f"{down.iloc[0]:.2f} to {down.iloc[-1]:.2f}."
    )
    return qualitative(ours, up.iloc[-1] < up.iloc[0] and down.iloc[-1] > down.iloc[0])


def _wait(run: Run, trend: str) -> tuple[str, float]:
    wait = run.table("outlook")["mean time to default, given one"][trend]
    first, last = wait.iloc[0], wait.iloc[-1]
    return f"Given a default, its mean time goes from {first:.0f} to {last:.0f}.", last - first


@claim("Mechanism", "In an uptrend it increases the time to default.")
def later_in_an_uptrend(run: Run) -> Finding:
    ours, change = _wait(run, "uptrend")
    return qualitative(ours, change > 0)


@claim("Mechanism", "In a downtrend it decreases the time to default.")
def sooner_in_a_downtrend(run: Run) -> Finding:
    ours, change = _wait(run, "downtrend")
    reason = (
        "Default becomes likelier, but later. The slides do not define the time; if survivors "
        "count as lasting for ever, they are right."
    )
    return qualitative(ours, change < 0, reason)
