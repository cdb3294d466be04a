"""Compile a function with Numba, and keep the result for the next run.

Numba renews its cache when a function's own file changes, but not when a function that it calls
does. So our cache lies in a folder named after all the source that holds compiled code.
"""

import contextlib
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from platformdirs import user_cache_path

from finnet._paths import PACKAGE


def compiled(function: Callable[..., Any]) -> Any:
    """A decorator. The function releases the interpreter lock, so threads can share its work."""
    folder, usual = _cache_folder(), numba.config.CACHE_DIR
    if folder is None:
        return numba.njit(nogil=True)(function)
    numba.config.CACHE_DIR = str(folder)  # read as the decorator is applied, and not again
    try:
        return numba.njit(cache=True, nogil=True)(function)
    finally:
        numba.config.CACHE_DIR = usual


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
