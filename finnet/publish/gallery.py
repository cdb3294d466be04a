"""Gather every rebuilt figure and table, under its source's own number."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from finnet.publish import links
from finnet.publish.ledger import WORKS

_CAPTION = re.compile(r"(.+?), (Figure|Table) ((?:A\.)?\d+)\. (.*)", re.DOTALL)


class Item(NamedTuple):
    """A figure or table of a source, and where the book rebuilds it."""

    work: str
    kind: str
    number: str
    caption: str
    page: str
    cell: Any


def described(cell: Any) -> Any:
    """The name and caption of a cell's figure, or of its ``table``; empty if it has neither."""
    return cell.metadata.get("table") or cell.metadata.get("mystnb", {}).get("figure", {})


def items(notebooks: Mapping[str, Any]) -> Iterator[Item]:
    """Those whose caption begins like "Ahn, Chen and Kim, Figure 7."."""
    for page, notebook in notebooks.items():
        for cell in notebook.cells:
            if found := _CAPTION.fullmatch(described(cell).get("caption", "")):
                work, kind, number, caption = found.groups()
                yield Item(work, kind, number, caption, page, cell)


def as_markdown(executed: Mapping[str, Any]) -> str:
    """The body of the gallery page."""

    def order(item: Item) -> tuple[str, bool, int]:
        return item.kind, item.number.startswith("A"), int(item.number.removeprefix("A."))

    found, parts = sorted(items(executed), key=order), []
    for work in WORKS.values():
        parts.append(f"## {work}")
        for item in (item for item in found if item.work == work):
            name, title = described(item.cell)["name"], f"{item.kind} {item.number}"
            link = f"<a href='../notebooks/{item.page}.html#{name}'>See {title} on its page.</a>"
            parts += [f"### {title}", f"{item.caption} {link}"]
            outputs = [output.get("data", {}) for output in item.cell.outputs]
            if "table" in item.cell.metadata:
                blocks = [d["text/html"] for d in outputs if "<table" in d.get("text/html", "")]
                html = links.under_tables(
                    "".join(f"<div class='scrolls'>{x}</div>" for x in blocks)
                )
                parts.append(f"```{{raw}} html\n<div class='cell_output blocks'>{html}</div>\n```")
            else:
                parts.append(f"![{item.cell.metadata.mystnb.image.alt}](../figures/{name}.png)")
                parts += [links.of_output(data) for data in outputs if "image/png" in data]
    return "\n\n".join(parts) + "\n"
