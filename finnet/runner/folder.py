"""Write into a user's folder without harming what else is there."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from finnet._inputs import listing

FORMAT = 1


def claim(folder: Path, command: str, names: Iterable[str], *, only_ask: bool = False) -> None:
    """Reserve names in a folder for a command, unless one is taken by something that is not its.

    A small file, ``.finnet-<command>.json``, remembers the format and the reserved names.
    """
    names, ours = list(names), reserved(folder, command)
    if taken := [name for name in names if name not in ours and os.path.lexists(folder / name)]:
        raise ValueError(
            f"{folder} already holds {listing(taken)}, which finnet {command} did not write: "
            "choose another folder"
        )
    if not only_ask:
        _reserve(folder, command, {*ours, *names})


def release(folder: Path, command: str, name: str) -> None:
    """Give up a name that a command has reserved."""
    _reserve(folder, command, set(reserved(folder, command)) - {name})


def _reserve(folder: Path, command: str, names: set[str]) -> None:
    content = {"format": FORMAT, "names": sorted(names)}
    write(folder / f".finnet-{command}.json", json.dumps(content))


@contextmanager
def locked(folder: Path, command: str) -> Iterator[None]:
    """Keep a second such command out. The system frees the lock when its holder dies."""
    try:
        with FileLock(folder / f".finnet-{command}.lock", timeout=0):
            yield
    except Timeout:
        advice = "wait for it, or choose another folder"
        raise ValueError(f"another {command} is running in {folder}: {advice}") from None


def reserved(folder: Path, command: str) -> list[str]:
    """The names in a folder that a command has reserved."""
    marker = folder / f".finnet-{command}.json"
    if not marker.exists():
        return []
    try:
        content = json.loads(marker.read_text(encoding="utf-8"))
        version, names = content["format"], list(content["names"])
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{marker} is damaged: choose another folder") from None
    if version != FORMAT:
        raise ValueError(f"{marker.parent} has format {version}, not {FORMAT}: upgrade finnet")
    return names


def write(path: Path, content: str | bytes) -> None:
    """Write a file whole or not at all, so that an interrupted run leaves no half of one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.finnet-partial")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
