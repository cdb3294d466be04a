"""Compile a function with Numba, and keep the result for the next run.

Numba renews its cache when a function's own file changes, but not when a function that it calls
does. So our cache lies in a folder named after all the source that holds compiled code.
"""

import contextlib
import hashlib
import os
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
from platformdirs import user_cache_path

from finnet._paths import PACKAGE

NOTICE = "finnet is compiling its loops. That happens once, and can take half a minute."
_PATIENCE = 2.0  # seconds of compiling before we say so


class _Teller(event.Listener):
    """Says once that our functions are being compiled, if that keeps the user waiting."""

    depth, spent, last, told = 0, 0.0, 0.0, False

    def on_start(self, happening: Any) -> None:
        self._count(happening, 1)

    def on_end(self, happening: Any) -> None:
        self._count(happening, -1)

    def _count(self, happening: Any, step: int) -> None:
        now = time.perf_counter()
        self.spent, self.last = self.spent + (now - self.last) * (self.depth > 0), now
        if str(happening.data["dispatcher"].py_func.__module__).startswith("finnet."):
            self.depth += step
        if self.spent > _PATIENCE and not self.told:
            self.told = True
            print(NOTICE, file=sys.stderr, flush=True)


event.register("numba:compile", _Teller())


def compiled(function: Callable[..., Any]) -> Any:
    """A decorator. The function releases the interpreter lock, so threads can share its work."""
    folder, usual = _cache_folder(), numba.config.CACHE_DIR
    if folder is None:
        return numba.njit(nogil=True)(function)
    numba.config.CACHE_DIR = str(folder)  # read as the decorator is applied, and not again
    try:
        return numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True)(function)
    finally:
        numba.config.CACHE_DIR = usual


def is_compiled(name: str) -> bool:
    """Whether an earlier run has left a function of this name in the cache."""
    folder = _cache_folder()
    return folder is not None and any(folder.glob(f"*/*.{name}-*.nbi"))


@cache
def _cache_folder() -> Path | None:
    """The first of the usual places that can be written to."""
    texts = (path.read_bytes() for path in sorted(PACKAGE.rglob("*.py")))
    kernels = [text for text in texts if b"@compiled" in text or b"\nAGREEMENT =" in text]
    name = f"compiled-{hashlib.sha256(b''.join(kernels)).hexdigest()[:16]}"
    own = PACKAGE / "__pycache__"
    for place in filter(None, [numba.config.CACHE_DIR, own, user_cache_path("finnet")]):
        with contextlib.suppress(OSError):
            os.makedirs(folder := Path(place, name), exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            for outdated in set(own.glob("compiled-*")) - {folder}:
                shutil.rmtree(outdated, ignore_errors=True)
            return folder
    return None
