"""Section 7.2, with Tables 1 to 5, and the rescue problem of Section 6."""

import pandas as pd

from finnet.notebook.claims import (
    Finding,
    Run,
    claim,
    erratum,
    near,
    qualitative,
    reproduced,
)

SOURCE = "benth-dahl-mannino"


def _at_our_gamma(run: Run, outcome: str, ours: str) -> Finding:
    """The paper gives no γ. We chose one at which its outcomes follow, so none is reproduced."""
    gamma = f"γ = {run.parameter('gamma'):g}"
    return qualitative(
        f"At our choice of {gamma}, {ours}", run.table("outcomes").loc[gamma, outcome]
    )


def _misprints(run: Run) -> pd.Series:
    table = run.table("conditionals")
    return (table["rebuilt"] - table["printed"]).abs().stack() > 0.0005


@claim("Table 1", "Under these ratings nobody defaults.")
def calm(run: Run) -> Finding:
    return _at_our_gamma(run, "calm: none default", f"{run['calm_defaults']} default.")


@claim("Table 2", "Swedbank's exposure to each other bank is 23,032.75.")
def exposure(run: Run) -> Finding:
    credit = run.table("balance_sheets").loc["Swedbank", "credit to institutions"]
    return near(credit / 4, 23_032.75, 0.005)


@claim("Table 3", "The conditional probabilities follow from Table 2.")
def conditionals(run: Run) -> Finding:
    wrong = _misprints(run).drop(("Danske Bank", "given another bank"))
    ours = f"Apart from the erratum, {(~wrong).sum()} of {len(wrong)} do, to three decimals."
    return reproduced(ours, not wrong.any())


@claim("Table 3", "Danske Bank, given another bank: 0.750.")
def danske_bank(run: Run) -> Finding:
    entry = "Danske Bank", "given another bank"
    rebuilt = run.table("conditionals")["rebuilt"].loc[entry]
    ours = f"The paper's rule gives 101,178 / 4 / 101,178 = {rebuilt:.3f}."
    return erratum(ours, _misprints(run)[entry])


@claim("Table 4", "Under this judgement everybody defaults.")
def gloomy(run: Run) -> Finding:
    return _at_our_gamma(run, "gloomy: all default", f"{run['gloomy_defaults']} of 6 default.")


@claim("Table 5", "Benefits and costs follow from Table 2 and the exchange rates.")
def stakes(run: Run) -> Finding:
    table = run.table("stakes")
    error = (table["rebuilt"] - table["printed"]).abs().max(axis=None)
    ours = f"To within {error:.2f} million. The table drops the decimals, so we allow 1.5."
    return reproduced(ours, error <= 1.5)


@claim("Section 7.2", "The graph has 6 vertices and 36 arcs.")
def too_many_arcs(run: Run) -> Finding:
    agents, arcs = run["agents"], run["arcs"]
    most = agents * (agents - 1)
    ours = f"{agents} agents allow at most {most}, and Table 3 gives {arcs}. No result rests on it."
    return erratum(ours, most < 36)


@claim("Section 7.2", "At each of four budgets, one rescue leaves the likeliest default set empty.")
def one_rescue_saves_all(run: Run) -> Finding:
    rescues = run.table("rescues")
    ties = (rescues["benefit"] == rescues["its benefit"]).sum()
    ours = f"the paper's choice ties with ours at {ties} budgets."
    return _at_our_gamma(run, "any of four saves all", ours)


@claim("Section 7.2", "Rescuing Nordea saves only Nordea.")
def nordea(run: Run) -> Finding:
    return _at_our_gamma(run, "Nordea saves only itself", f"the survivors are: {run['nordea']}.")


def _both_ways(table: pd.DataFrame, text: str) -> Finding:
    same = table.iloc[:, 0] == table.iloc[:, 1]
    return reproduced(text.format(f"{same.sum()} of {len(same)}"), same.all())


@claim("Equation (13)", "A mixed-integer program finds the best rescue.")
def rescue_program(run: Run) -> Finding:
    return _both_ways(run.table("programs"), "It agrees with finnet at {} budgets.")


@claim("Theorem 5", "Every knapsack problem is a rescue problem, so the rescue is NP-hard.")
def knapsack(run: Run) -> Finding:
    return _both_ways(run.table("knapsacks"), "Solved both ways, {} knapsacks give the same value.")
