"""The poster's two theorems."""

from finnet.notebook.claims import Finding, Run, claim, reproduced

SOURCE = "feinstein"


@claim("Theorem: first order", "The derivative has a closed form.")
def first_derivative(run: Run) -> Finding:
    size, misfit = run.table("orders").loc[1]
    return reproduced(f"It agrees with a numerical one to {misfit:.0e}.", misfit < 1e-6 * size)


@claim("Theorem: higher orders", "So do all higher derivatives.")
def higher_derivatives(run: Run) -> Finding:
    orders = run.table("orders").loc[2:]
    ours = f"Up to order {orders.index[-1]} they agree to {orders['misfit'].max():.0e}."
    return reproduced(ours, (orders["misfit"] < 1e-3 * orders["size"]).all())


@claim("Theorem: higher orders", "The series is exact until a bank changes side.")
def exact_series(run: Run) -> Finding:
    ours = f"It agrees with clearing to {run['error']:.0e}, up to a step of {run['reach']:.3f}."
    return reproduced(ours, run["error"] < 1e-10 and run["reach"] > 0)
