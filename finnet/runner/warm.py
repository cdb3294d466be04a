"""Compile the library's loops once, side by side, so that no notebook or test has to."""

import subprocess
import sys
from multiprocessing.pool import ThreadPool

import numba
import numpy as np

from finnet import _compile, bracket, contagion, datasets, field, reconstruct, robust
from finnet.bracket.annealing import anneal
from finnet.bracket.bounds import Bracket
from finnet.bracket.goals import SomeTarget
from finnet.clearing import clear
from finnet.diversification import random_market, simulate
from finnet.information import Information
from finnet.shocks import lognormal


def compile_all(jobs: int) -> None:
    """Each group runs in a process of its own. They share no loop, so none is compiled twice."""

    def run(group: str) -> None:
        code = f"from finnet.runner.warm import {group}; {group}()"
        # With -P, a file in the working folder, such as random.py, cannot pass for a library.
        command = [sys.executable, "-P", "-c", code]
        finished = subprocess.run(command, capture_output=True, text=True)
        if finished.returncode:
            raise ValueError(f"compiling failed:\n{finished.stderr}")

    marker = _compile.warm_marker()
    if (marker and marker.exists()) or numba.config.DISABLE_JIT:
        return
    with ThreadPool(jobs) as pool:
        longest_first = ["the_bracket", "worst_cases", "the_rescue", "the_rest"]
        pool.map(run, longest_first, chunksize=1)
    if marker:
        marker.touch()


def worst_cases() -> None:
    """Clearing, and the search for the worst network."""
    network = datasets.example1()
    shocks = lognormal(network, 0.5, 100, 0)
    clear(network, shocks)
    robust.worst_network(Information.of_banks(network, [4]), [4], [3, 3, 1, 1, 1])
    robust.default_probability(Information.of_banks(network, [4]), [4], shocks)
    robust.default_frequencies(network.banks, [network.liabilities], [4], shocks)


def the_bracket() -> None:
    """Contagion, the bracket and its searches."""
    network = datasets.example1()
    shocks = lognormal(network, 0.5, 100, 0)
    plausible = bracket.Plausible(Information(network))
    bracket.default_probability(plausible, [4], shocks, contagion.EisenbergNoe())
    bracket.riskiest_network(plausible, [4], shocks, contagion.EisenbergNoe(), rounds=1)
    goal = SomeTarget(Bracket(plausible, contagion.EisenbergNoe()), np.array([4]), shocks)
    anneal(goal, network.liabilities, np.arange(len(shocks)), 0, 1.0, np.random.default_rng(0))


def the_rescue() -> None:
    """Its local search."""
    field.optimal_recovery(*field.benchmarks.random_arcs(40, 0))


def the_rest() -> None:
    """The samplers and the simulations."""
    reconstruct.Chain(datasets.example1(), 0.5, 0).advance(1)
    field.sampled_distribution(field.DefaultField([0.0], [[0.0]]))
    market = random_market(3, 2, 1, 1, 0, price=5.0, safe_leverage=0.6)
    simulate(market, 0.01, 2, 0)
