"""Compile a function with Numba, and keep the result for the next run.

Numba renews its cache when a function's own file changes, but not when a function that it calls
does. So the cache lies in a folder that is named after all the compiled code.
"""

import contextlib
import hashlib
import os
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.registry import cpu_target
from platformdirs import user_cache_path

from finnet._paths import PACKAGE

NOTICE = "finnet is compiling its loops. That happens once, and can take half a minute."
_PATIENCE = 2.0  # seconds of compiling before we say so
#: Numba adds up to 150 characters to a folder's path, and Windows allows 260.
_LONGEST_FOLDER = 110 if os.name == "nt" else 4_000
#: Marks a file with compiled functions, or with constants that they freeze.
_COMPILED_IN = re.compile(r"(?m)^@compiled|^AGREEMENT =|^# Compiled code freezes")


class _Teller(event.Listener):
    """Says once that our functions are being compiled, if that keeps the user waiting."""

    depth, spent, last, told = 0, 0.0, 0.0, False

    def _count(self, happening: Any) -> None:
        now = time.perf_counter()
        self.spent, self.last = self.spent + (now - self.last) * (self.depth > 0), now
        if str(happening.data["dispatcher"].py_func.__module__).startswith("finnet."):
            self.depth += 1 if happening.is_start else -1
        if self.spent > _PATIENCE and not self.told:
            self.told = True
            print(NOTICE, file=sys.stderr, flush=True)

    on_start = on_end = _count


event.register("numba:compile", _Teller())


def compiled(function: Callable[..., Any]) -> Any:
    """A decorator. The function releases the interpreter lock, so threads can share its work."""
    folder, usual = _cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)  # read as the decorator is applied, and not again
    try:
        return numba.njit(cache=bool(folder), nogil=True, no_cfunc_wrapper=True)(function)
    finally:
        numba.config.CACHE_DIR = usual


def warm_marker() -> Path | None:
    """The file that exists once all loops are compiled, for this processor and these sources."""
    processor = cpu_target.target_context.codegen().magic_tuple()
    about = numba.__version__, sys.implementation.cache_tag, processor, str(PACKAGE)
    folder = _cache_folder()
    return folder and folder / f"warm-{hashlib.sha256(repr(about).encode()).hexdigest()[:10]}"


@cache
def _cache_folder() -> Path | None:
    """The first of the usual places that can be written to."""
    texts = (path.read_text("utf-8") for path in sorted(PACKAGE.rglob("*.py")))
    source = "".join(filter(_COMPILED_IN.search, texts))
    name = f"compiled-{hashlib.sha256(source.encode()).hexdigest()[:10]}"
    own = PACKAGE / "__pycache__"
    for place in filter(None, [numba.config.CACHE_DIR, own, user_cache_path("finnet")]):
        if len(str(folder := Path(place, name))) > _LONGEST_FOLDER:
            continue
        with contextlib.suppress(OSError):
            os.makedirs(folder, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            for outdated in own.glob("compiled-*"):
                if outdated.name != name:
                    shutil.rmtree(outdated, ignore_errors=True)
            return folder
    return None
