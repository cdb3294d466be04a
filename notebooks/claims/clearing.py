"""Sections 2 and 3: clearing and the total shock."""

from finnet.notebook.claims import Finding, Run, claim, reproduced

SOURCE = "ahn-chen-kim"


@claim("Lemma 1", "A bank is solvent exactly when its total shock is at most its equity.")
def total_shock_decides(run: Run) -> Finding:
    wrong = run["disagreements"]
    return reproduced(
        f"Clearing disagrees at {wrong} of {run['shocks_tried']:,} shocks.", wrong == 0
    )


@claim("Equation (7)", "The total shock is the value of a linear program.")
def linear_program(run: Run) -> Finding:
    program, sets = run["by_program"], run["total_shock"]
    ours = f"The program gives {program:.6f}; the four sets give {sets:.6f}."
    return reproduced(ours, abs(program - sets) < 1e-7)
