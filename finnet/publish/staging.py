"""Lay out what Jupyter Book renders: the prose, the executed notebooks and the generated parts."""

import base64
import copy
import os
import re
import shutil
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

import nbformat
import yaml

from finnet._compile import NOTICE
from finnet._version import VERSION
from finnet.datasets import example_file
from finnet.notebook import outputs, record
from finnet.publish import gallery, ledger, links, widgets
from finnet.runner import folder, sources


def stage(root: Path, target: Path, executed: Mapping[str, Any], pdf: bool = False) -> None:
    """Fill `target` anew from the sources in `root` and the executed notebooks."""
    shutil.rmtree(target, ignore_errors=True)
    pages = [*(root / "book").rglob("*"), root / "_config.yml", root / "_toc.yml"]
    files = {path.relative_to(root): path.read_bytes() for path in pages if path.is_file()}
    files[Path("_config.yml")] = _settings(files[Path("_config.yml")], pdf)
    for kind in ("banks", "exposures", "shocks"):
        files[Path("examples", f"{kind}.csv")] = example_file(kind).read_bytes()
    for name, notebook in executed.items():
        page, figures = _for_readers(notebook)
        files[Path("notebooks", f"{name}.ipynb")] = nbformat.writes(page).encode()
        files |= {Path("figures", f"{label}.png"): png for label, png in figures.items()}
    files |= widgets.script()
    link = "<p class='finnet-pdf'>To read offline, take <a href='../finnet.pdf'>the PDF</a>.</p>"
    generated = {
        "claims": ledger.as_markdown(filter(None, map(record.find, executed.values()))),
        "pdf": f"{link * pdf}\n",
        "gallery": gallery.as_markdown(executed),
        "parameters": "\n".join(map(_parameters, executed, executed.values())),
    }
    files |= {Path("generated", f"{name}.txt"): text.encode() for name, text in generated.items()}
    for path, content in files.items():
        folder.write(target / path, content)


def _settings(text: bytes, pdf: bool) -> bytes:
    """The book's settings, with its release, and buttons for Binder if a repository is named."""
    config = yaml.safe_load(text)
    config["sphinx"]["config"] |= {"release": VERSION, "html_context": {"has_pdf": pdf}}
    repository = config.get("repository", {})
    if address := os.environ.get("FINNET_REPOSITORY") or repository.get("url"):
        config["repository"] = repository | {"url": address}
        config["launch_buttons"] = {"binderhub_url": "https://mybinder.org", "colab_url": ""}
        config["launch_buttons"]["notebook_interface"] = "jupyterlab"
        config["html"] = config.get("html", {}) | {"use_repository_button": True}
    return yaml.safe_dump(config, allow_unicode=True, sort_keys=False).encode()


def _for_readers(notebook: Any) -> tuple[Any, dict[str, bytes]]:
    """A notebook without its machinery, and its figures by label, for other pages to show."""
    page, figures = copy.deepcopy(notebook), {}
    page.cells = [cell for cell in page.cells if cell.source]  # an empty one is for an exercise
    for cell in page.cells:
        tags = cell.metadata.get("tags", [])
        # The page's own line tells of the parameters, and a fold should lead to something.
        if "injected-parameters" in tags or ("hide-input" in tags and not cell.outputs):
            tags.append("remove-cell")
        label = gallery.described(cell).get("name")
        if cell.cell_type == "code":
            cell.outputs = [out for out in cell.outputs if out.get("text", "").strip() != NOTICE]
        if "table" in cell.metadata:
            caption = f"<p id='{label}'><strong>{escape(cell.metadata.table.caption)}</strong></p>"
            cell.outputs.insert(0, nbformat.v4.new_output("display_data", {"text/html": caption}))
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            widgets.embed(data)
            links.add(cell, data)
            if "text/html" in data:
                data["text/html"] = outputs.unfolded(data["text/html"])
            if label and "image/png" in data:
                figures[label] = base64.b64decode(data["image/png"])
    return page, figures


def download(notebook: Any) -> str:
    """An executed notebook for its page's download button. No other page comes with it."""
    alone = copy.deepcopy(notebook)
    for cell in alone.cells:
        cell.source = re.sub(r"\[([^][]*)\]\(\.\./book/[^)]*\)", r"\1", cell.source)
    return nbformat.writes(alone)


def _parameters(name: str, notebook: Any) -> str:
    quick = notebook.metadata.get("finnet", {}).get("quick", {})
    smaller = ", ".join(f"`{key}={value}`" for key, value in quick.items())
    return (
        f"## {name}\n\n{{doc}}`../notebooks/{name}`\n\n"
        f"```python\n{sources.parameter_cell(notebook)}\n```\n\n"
        + (f"A quick build sets {smaller}.\n" if quick else "")
    )
