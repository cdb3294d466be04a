"""Section 4: the uncertainty set and its programs."""

from finnet.notebook.claims import Finding, Run, claim, erratum, qualitative, reproduced

SOURCE = "ahn-chen-kim"


@claim(
    "Figure 1", "One uncertainty set covers every kind of information, from totals to all debts."
)
def one_set_covers_all(run: Run) -> Finding:
    inside = run.table("contains")["truth"]
    ours = f"{inside.sum()} of {len(inside)} kinds, each built as set (8), hold the true network."
    return qualitative(ours, inside.all())


@claim(
    "Figure 3",
    "Bank 2's unknown debt goes to the target, and bank 3's to bank 1 or 2, whichever has more "
    "impact.",
)
def slack_follows_impact(run: Run) -> Finding:
    first, second = run.table("routes").to_numpy().tolist()
    ours = (
        f"Banks 2 and 3 owe {first[0]} and {first[1]} in one scenario, and {second[0]} and "
        f"{second[1]} in the other."
    )
    return qualitative(ours, [first, second] == [[4, 1], [4, 2]])


def _agrees(run: Run, item: str) -> Finding:
    row = run.table("programs").loc[item]
    difference, tried = row["largest difference"], row["scenarios with contagion"]
    ours = (
        f"Solved in CVXPY, it agrees with finnet to {difference:.0e}, over {tried:.0f} scenarios "
        "with contagion."
    )
    return reproduced(ours, tried > 0 and difference < 1e-6)


@claim("Theorem 1", "A mixed-integer program gives the worst-case total shock.")
def general_program(run: Run) -> Finding:
    return _agrees(run, "Theorem 1")


@claim("Equation (14)", "When no target reports, a linear program is enough.")
def unreported_targets(run: Run) -> Finding:
    return _agrees(run, "Equation (14)")


@claim("Section 4.2.2", "When only the targets report, a simpler mixed-integer program is enough.")
def reporting_targets(run: Run) -> Finding:
    return _agrees(run, "Section 4.2.2")


@claim("Equation (10)", "A bank whose debt to the target is unknown owes it at most its slack.")
def lower_bound_is_dropped(run: Run) -> Finding:
    printed, attained = run["printed"], run["attained"]
    ours = (
        "It can owe its slack plus the known lower bound on that debt. The printed program gives "
        f"{printed:.3f}, but clearing a network in the set gives {attained:.3f}."
    )
    return erratum(ours, run["witness_fits"] and attained > printed + 1e-6)
