"""A working copy of the notebooks, and JupyterLab on it."""

import json
import os
import re
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import nbformat

from finnet.datasets import example_file
from finnet.runner import sources
from finnet.runner.folder import write

_SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"defaultViewers": {"markdown": "Markdown Preview"}}
}


def working_copy(folder: str | Path, *, solutions: bool = True) -> list[Path]:
    """Copy the notebooks, and the pages that they link to, into a folder.

    Only missing files are written. Returns those that were kept though they differ from the book's.
    """
    folder = Path(folder)
    if (folder / "_toc.yml").exists() or folder.resolve() == sources.ROOT / "notebooks":
        raise ValueError(f"{folder} holds the book's own sources: name another folder")
    files, contents = {}, ["# finnet\n\nThese notebooks are yours to change.\n"]
    for name in sources.pages():
        notebook, path = sources.read(sources.locate(name, True)), f"notebooks/{name}.ipynb"
        if not solutions:
            if (folder / path).exists() and b"page.solution(" in (folder / path).read_bytes():
                raise ValueError(f"{folder / path} has its solutions: name another folder")
            notebook.cells = [c for c in notebook.cells if "page.solution(" not in c.source]
        files[path] = nbformat.writes(notebook) + "\n"
        contents.append(f"1. [{notebook.cells[0].source.splitlines()[0].lstrip('# ')}]({path})")
    for page in {*sources.ROOT.glob("book/*.md")} - {sources.ROOT / "book" / "index.md"}:
        files[f"book/{page.name}"] = _plain_markdown(page.read_text("utf-8"))
    for kind in ("banks", "exposures", "shocks"):
        files[f"examples/{kind}.csv"] = example_file(kind).read_text("utf-8")
    files |= {"contents.md": "\n".join(contents), ".lab/overrides.json": json.dumps(_SETTINGS)}

    for path, text in files.items():
        if not (folder / path).exists():
            write(folder / path, text)
    return [folder / x for x, text in files.items() if (folder / x).read_bytes() != text.encode()]


def _plain_markdown(text: str) -> str:
    """A page without the roles and directives, which only the book's build can fill in."""
    text = re.sub(r"\{download\}`(.*?) <(.*?)>`", r"[\1](\2)", text)
    text = re.sub(r"(?s)```\{literalinclude\} (\S+).*?```", r"See [the example](\1).", text)
    directives = r"(?s)(```\{[\w-]+\}.*?```\s*)+"
    return re.sub(directives, "*This part is only in the built book.*\n\n", text)


def start(folder: str | Path, page: str | None = None) -> int:
    """Run JupyterLab on a working copy until the reader stops it, and return its exit status."""
    if not find_spec("jupyterlab"):
        raise ValueError(
            f"your notebooks are in {folder}, but JupyterLab is not installed. Install finnet's "
            f"extra [lab], or run: {Path(sys.executable).name} -m pip install jupyterlab"
        )
    folder = Path(folder).resolve()
    first = f"notebooks/{page}.ipynb" if page else "contents.md"
    command = [sys.executable, "-m", "jupyterlab", f"--LabApp.default_url=/lab/tree/{first}"]
    command += [f"--ServerApp.root_dir={folder}", f"--LabApp.app_settings_dir={folder / '.lab'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container
        command.append("--allow-root")
    # Prefer the kernel of this environment, which has finnet, to one of the user's.
    with subprocess.Popen(command, env=os.environ | {"JUPYTER_PREFER_ENV_PATH": "1"}) as server:
        while server.returncode is None:
            with suppress(KeyboardInterrupt):  # JupyterLab gets it too, and asks whether to stop
                server.wait()
    return server.returncode
