"""Sections 3, 4 and 6: cuts, ties and the role of the parameters."""

from finnet.notebook.claims import Finding, Run, claim, near, qualitative, reproduced

SOURCE = "benth-dahl-mannino"


@claim("Section 4", "A formula for two agents, which rises with β₁₂.")
def two_agents(run: Run) -> Finding:
    error, rises = run["formula_error"], run.table("two_agents").diff().dropna()
    return reproduced(
        f"It agrees with enumeration to {error:.0e}.", error < 1e-12 and rises.min(axis=None) > 0
    )


@claim("Section 4", "Its limit for a large β₁₂ and no β₂₁.")
def one_way_limit(run: Run) -> Finding:
    p1, p2 = run.parameter("probabilities")
    return near(run["one_way_limit"], p2 / (1 - p1 + p1 * p2), 1e-9)


@claim("Section 4", "Its limit when both are large.")
def two_way_limit(run: Run) -> Finding:
    p1, p2 = run.parameter("probabilities")
    return near(run["two_way_limit"], p1 * p2 / ((1 - p1) * (1 - p2) + p1 * p2), 1e-9)


@claim("Section 4", "The prior of a star can be computed analytically.")
def star(run: Run) -> Finding:
    error = run.table("star").diff().abs().max(axis=None)
    return qualitative(f"Our formula agrees with enumeration to {error:.0e}.", error < 1e-10)


@claim("Section 4", "Two conditions on one agent ensure its default, or its survival.")
def sure_fates(run: Run) -> Finding:
    fates = run.table("fates")
    doomed, safe, wrong = fates.loc["as stated"]
    ours = (
        f"Of {doomed} sure defaults and {safe} sure survivals, {wrong} are wrong. With the arcs' "
        f"directions mixed up, {fates.loc['directions mixed up', 'wrong']} are."
    )
    return reproduced(ours, wrong == 0 and min(doomed, safe) > 0)


@claim("Theorem 1", "A minimum cut gives a most likely default set.")
def cut_is_likeliest(run: Run) -> Finding:
    cut, best = run["by_cut"], run["by_listing"]
    ours = f"The cut gives a log weight of {cut:.3f}; the best of all states has {best:.3f}."
    return reproduced(ours, abs(cut - best) < 1e-9)


@claim("Theorem 2", "The largest most likely set contains all the others.")
def largest_holds_all(run: Run) -> Finding:
    outside = run["outside_the_largest"]
    ours = f"{run['ties']} sets tie, and {outside} of their members lie outside the largest."
    return reproduced(ours, outside == 0 and run["largest_is_tied"] and run["ties"] > 1)


@claim("Proposition 3", "A small ε on every agent makes the largest most likely set the only one.")
def epsilon_breaks_ties(run: Run) -> Finding:
    counts, fields = run.table("tie_breaking"), run.parameter("fields")
    tied, right = fields - counts.iloc[0, 0], counts.iloc[1, 1]
    return reproduced(
        f"So in {right} of {fields} fields, of which {tied} had ties.", right == fields and tied > 0
    )


@claim("Theorem 4", "Saving agents adds nobody to the default set.")
def rescues_do_no_harm(run: Run) -> Finding:
    harmful = run["harmful_rescues"]
    return reproduced(f"{harmful} of {run['rescues']} rescues add a default.", harmful == 0)
