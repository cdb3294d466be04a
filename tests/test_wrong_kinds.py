"""A function that is given the wrong kind of system says so. A network serves for its totals."""

import inspect
from importlib import import_module

import numpy as np
import pytest

import finnet as fn

NETWORK = fn.datasets.example1()
SYSTEMS = {
    "Network": NETWORK,
    "Banks": NETWORK.banks,
    "Information": fn.Information(NETWORK),
    "Plausible": fn.bracket.Plausible(fn.Information(NETWORK)),
    "graph": NETWORK.to_graph(),
    "frame": NETWORK.to_frame(),
}
MODULES = "bracket contagion diversification field reconstruct robust sensitivity shocks"
MODULES += " robust.programs robust.rivals"


def functions_of_a_system():
    """Each public function whose first argument is one, with the kinds that it is declared for."""
    for module in (import_module(f"finnet.{name}") for name in MODULES.split()):
        own = [k for k, x in vars(module).items() if getattr(x, "__module__", 0) == module.__name__]
        for name in getattr(module, "__all__", own):
            if inspect.isfunction(function := getattr(module, name)) and name[0] != "_":
                first = next(iter(inspect.signature(function).parameters.values())).annotation
                kinds = {getattr(x, "__name__", "") for x in getattr(first, "__args__", [first])}
                only_counts = name == "ring"  # anything with a length serves it
                if kinds & {*SYSTEMS, "DefaultField", "Market"} and not only_counts:
                    yield pytest.param(function, kinds, id=f"{module.__name__}.{name}")


@pytest.mark.parametrize(("function", "kinds"), list(functions_of_a_system()))
def test_another_kind_of_system_is_refused_by_its_name(function, kinds):
    _, *rest = inspect.signature(function).parameters.values()
    usual = {"size": 1, "shocks": np.ones(5), "lender": 0}
    others = [usual.get(x.name, 1) for x in rest if x.default is x.empty]
    for name in SYSTEMS.keys() - kinds:
        given = type(SYSTEMS[name]).__name__
        with pytest.raises(ValueError, match=f"must be of type .*not {given}"):
            function(SYSTEMS[name], *others)


def test_a_graph_given_for_a_field_points_to_the_fields_own_reader():
    with pytest.raises(ValueError, match=r"DefaultField\.from_graph"):
        fn.field.optimal_recovery(NETWORK.to_graph(), [1] * 5, [1] * 5, 1)


def test_a_network_serves_for_its_totals():
    drawn = fn.robust.random_networks(NETWORK, 3, seed=0)
    assert (drawn == fn.robust.random_networks(NETWORK.banks, 3, seed=0)).all()
    guesses = [fn.datasets.example1(kind).liabilities for kind in ("true", "star")]
    found = fn.robust.default_frequencies(NETWORK, guesses, [4], [[3, 1, 1, 1, 1.5]])
    assert found.tolist() == [0, 1]
