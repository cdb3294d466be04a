"""Two ways to tell a solver which agents survive a rescue.

Each takes the log odds, the arcs, and the variables t (survives) and y (is rescued), and returns
CVXPY constraints.
"""

import cvxpy as cp
import numpy as np
from scipy.sparse import csc_array, eye_array

from finnet._inputs import Floats, Indices


def _incidence(size: int, u: Indices, v: Indices) -> tuple[csc_array, csc_array]:
    identity = eye_array(size, format="csc")
    return identity[:, u], identity[:, v]


def tight_program(
    odds: Floats, u: Indices, v: Indices, beta: Floats, t: cp.Variable, y: cp.Variable
) -> list[cp.Constraint]:
    """A flow certifies that no group of unrescued survivors would rather default."""
    leaving, entering = _incidence(len(odds), u, v)
    big_m = np.maximum(odds + entering @ beta, 0)
    if len(beta) == 0:
        return [y <= t, cp.multiply(odds, t) <= cp.multiply(big_m, y)]
    f, g = cp.Variable(len(beta), nonneg=True), cp.Variable(len(beta), nonneg=True)
    pressed = f >= cp.multiply(beta, t[v] - t[u])  # by a defaulter, on a survivor
    passed_on = g <= cp.multiply(beta, t[u] - y[u])  # by an unrescued survivor
    capacity = f + g <= cp.multiply(beta, t[v])
    absorbed = cp.multiply(odds, t) + entering @ (f + g) - leaving @ g <= cp.multiply(big_m, y)
    return [y <= t, pressed, passed_on, capacity, absorbed]


def paper_program(
    odds: Floats, u: Indices, v: Indices, beta: Floats, t: cp.Variable, y: cp.Variable
) -> list[cp.Constraint]:
    """Program (13): a cut q and a flow f of equal value, so that the cut is a minimum one."""
    leaving, entering = _incidence(len(odds), u, v)
    w_s, w_t = np.maximum(odds, 0), np.maximum(-odds, 0)
    big_m = w_s.sum() + 1
    q_s, p = t, 1 - t  # an agent's potential is 1 on the source's side
    f_s, f_t = cp.Variable(len(odds), nonneg=True), cp.Variable(len(odds), nonneg=True)
    cut_value, net_flow, on_arcs = w_s @ q_s + w_t @ p, f_s - f_t, []
    if len(beta):
        q, f = cp.Variable(len(beta), nonneg=True), cp.Variable(len(beta), nonneg=True)
        cut_value, net_flow = cut_value + beta @ q, net_flow + (entering - leaving) @ f
        on_arcs = [p[v] - p[u] + q >= 0, f <= beta]
    is_flow = [net_flow == 0, f_s <= w_s, f_t <= w_t + big_m * y]
    return [*on_arcs, *is_flow, cut_value == cp.sum(f_s), y + p <= 1]
