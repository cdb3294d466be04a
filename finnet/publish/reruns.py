"""Rerun the book's pages at the ends of their parameters' ranges, as a reader might."""

import random
import re
from collections.abc import Iterable
from html import unescape
from pathlib import Path
from typing import Any

from finnet import _inputs as check
from finnet.runner import folder, sources
from finnet.runner.execute import Run, run_notebook
from finnet.runner.progress import side_by_side

_NO_NUMBER = re.compile(r"(?<![\w.])(nan|NaN|inf|None(?! [a-z])|<NA>)(?![\w-])|\w+Error\(")
_NUMERICAL_WARNING = re.compile(r"encountered in \w+|Mean of empty slice|Degrees of freedom <= 0")


def failed_reruns(
    pages: Iterable[str] = (),
    out: str | Path = "_build/reruns",
    sample: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> list[str]:
    """Run the changes that each notebook lists under ``finnet.reruns``, at its quick sizes.

    Returns a line for each run that crashed or printed a non-number. What every run said is
    written to `out`, to be read. `sample` picks that many runs at random.
    """
    jobs, threads = sources.jobs(jobs)
    notebooks = {page: sources.read(sources.locate(page)) for page in pages or sources.pages()}
    tasks = [
        (page, number, changes)
        for page, notebook in notebooks.items()
        for number, changes in enumerate(notebook.metadata.get("finnet", {}).get("reruns", []))
    ]
    if not tasks:
        raise ValueError("these notebooks list no changes under finnet.reruns in their metadata")
    if sample is not None:
        tasks = random.Random(seed).sample(tasks, min(check.count(sample, "sample"), len(tasks)))

    failed: list[str] = []

    def rerun(task: tuple[str, int, dict[str, Any]]) -> str:
        page, number, changes = task
        given = notebooks[page].metadata.finnet.get("quick", {}) | changes
        run = run_notebook(notebooks[page], given, threads=threads)
        title = f"{page} with {', '.join(f'{name}={value}' for name, value in changes.items())}"
        text = "\n\n".join([title, *said(run.notebook), run.error])
        folder.write(Path(out, f"{Path(page).stem}-{number}.txt"), text)
        failed.extend(f"{title}: {fault}" for fault in faults(run))
        return f"{title}: {'failed' if faults(run) else 'ok'}"

    side_by_side("Rerunning", rerun, tasks, jobs)
    return sorted(failed)


def said(notebook: Any) -> list[str]:
    """The text of a run's sentences, tables, notices and claims."""
    texts = []
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "text/html" in data:
                texts.append(_as_text(data["text/html"]))
            elif "image/png" not in data:
                texts.append(output.get("text") or data.get("text/plain", ""))
    return [text.strip() for text in texts if text.strip()]


def faults(run: Run) -> list[str]:
    """The run's error, and each line that shows a non-number in a number's place."""
    lines = [line for text in said(run.notebook) for line in text.splitlines()]
    found = [line for line in lines if _NO_NUMBER.search(line) or _NUMERICAL_WARNING.search(line)]
    return [run.error, *found] if run.error else found


def _as_text(html: str) -> str:
    html = re.sub(r"(?s)<style.*?</style>|\n", "", html)
    html = re.sub(r"</(tr|p|li|summary)>", "\n", html)
    html = re.sub(r"</t[dh]>|<br>", " | ", html)
    return re.sub(r" +", " ", unescape(re.sub(r"<[^>]+>", "", html)))
