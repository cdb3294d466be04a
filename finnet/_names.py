"""How a package finds its public names, and those that earlier releases had in other places.

Each package lists its names once, in ``__init__.pyi``. They are loaded when they are first used, so
a reader of one model imports no other, and no reader of files, report or runner.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

import lazy_loader

#: Modules that have moved, and then names, each without the "finnet." that it starts with.
MODULES = {
    "chains": "measure.chains",
    "contagion._loop": "contagion.loop",
    "effort": "stress.setting",
    "notebook.study": "stress.inputs",
    "reconstruct._flow": "reconstruct.flow",
    "stress.budget": "stress.setting",
    "stress.document": "runner.reports",
    "stress.searches": "stress.study",
    "tables.export": "export",
    "tables.risk_weights": "tables.banks",
    "tables.rounding": "tables.exposures",
    "tables.spelling": "tables.vocabulary",
    "timing": "measure.timing",
} | {
    f"runner.{x}": f"publish.{x}"
    for x in ["book", "gallery", "ledger", "seeds", "staging", "widgets"]
}
NAMES = {
    "notebook.claims.Run": "notebook.claims:Evidence",
    "reconstruct.entropy.complete": "reconstruct.plausible:complete",
    "runner.BuildError": "publish:BuildError",
    "runner.build_book": "publish:build_book",
}


def moved(module: str, name: str) -> Any:
    """A name that was once in this module. It serves as the module's ``__getattr__``."""
    if new := NAMES.get(f"{module}.{name}".removeprefix("finnet.")):
        return resolve_name(f"finnet.{new}")
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def exports(package: str, file: str) -> tuple[Callable[[str], Any], Callable[[], Any], list[str]]:
    """A package's ``__getattr__``, ``__dir__`` and ``__all__``."""
    load, listing, public = lazy_loader.attach_stub(package, file)

    def find(name: str) -> Any:
        if name in public:
            return load(name)
        is_module = name.isidentifier() and find_spec(f"{package}.{name}")
        return import_module(f"{package}.{name}") if is_module else moved(package, name)

    return find, listing, public


class Redirect:
    """Python asks this about a module that it cannot find."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        has_moved = name.startswith("finnet.") and name.removeprefix("finnet.") in MODULES
        return ModuleSpec(name, self) if has_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        new = MODULES[module.__name__.removeprefix("finnet.")]
        sys.modules[module.__name__] = import_module(f"finnet.{new}")


sys.meta_path.append(Redirect())
