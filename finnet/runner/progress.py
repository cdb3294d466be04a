"""Progress on standard error: a bar in a terminal, and a line a step everywhere."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from multiprocessing.pool import ThreadPool
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn


@contextmanager
def progress(
    title: str, total: int, quiet: bool = False, done_before: int = 0
) -> Iterator[Callable[[str], None]]:
    """Yield a function to call, with a line of text, as each step ends."""
    console = Console(stderr=True, force_jupyter=False, highlight=False, markup=False, quiet=quiet)
    columns = title, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    with bar:
        task = bar.add_task(title, total=total, completed=done_before)
        if done_before:
            console.print(f"[{done_before}/{total}] finished earlier")

        def done(line: str) -> None:
            bar.advance(task)
            console.print(f"[{bar.tasks[0].completed:.0f}/{total}] {line}", soft_wrap=True)

        yield done


def side_by_side(title: str, work: Callable[[Any], str], tasks: Sequence[Any], jobs: int) -> None:
    """Do the `work` on each task, in threads. It returns the line that tells of its end."""
    with progress(title, len(tasks)) as done, ThreadPool(jobs) as pool:
        for line in pool.imap_unordered(work, tasks):
            done(line)
