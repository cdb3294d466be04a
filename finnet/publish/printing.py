"""Print the rendered book to one PDF: join its pages, and hand them to the system's Chromium."""

import io
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import urldefrag, urljoin

import yaml
from bs4 import BeautifulSoup
from pypdf import PdfReader, PdfWriter

from finnet import export

PDF = "finnet.pdf"
_PROGRAMS = (
    "google-chrome", "chromium", "chromium-browser",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:/Program Files/Google/Chrome/Application/chrome.exe",
)  # fmt: skip
_FLAGS = (
    "--headless --disable-gpu --no-first-run --disable-background-networking --disable-sync "
    "--disable-component-update --no-pdf-header-footer --disable-pdf-tagging "
    "--virtual-time-budget=600000"  # to typeset the formulas; idle time costs nothing
)
_ONLY_ON_SCREEN = (
    "script, .headerlink, .toctree-wrapper, .finnet-files, .finnet-pdf, "
    "details.hide .cell_input, details.hide > summary"
)


def chromium() -> str:
    """The browser that prints: the one that ``FINNET_CHROMIUM`` names, or else a usual one."""
    named = os.environ.get("FINNET_CHROMIUM")
    if found := next(filter(None, map(shutil.which, [named] if named else _PROGRAMS)), None):
        return found
    raise ValueError(
        f"the PDF needs a browser, and {named or 'Chromium'} was not found. Install Chromium or "
        "Chrome, as with “sudo apt install chromium”, or give its path in FINNET_CHROMIUM."
    )


def as_pdf(browser: str, root: Path, html: Path) -> bytes:
    """The book whose sources are in `root`, and whose pages are in `html`."""
    toc = yaml.safe_load((root / "_toc.yml").read_text("utf-8"))
    parts: list[Any] = [{"chapters": [{"file": toc["root"]}]}, *toc.get("parts", [toc])]
    pages = [chapter["file"] for part in parts for chapter in part["chapters"]]
    articles = {page: _article(html, page, pages) for page in pages}
    contents = []  # each line has a depth (0 for a part, 1 a page, 2 a section), title and anchor
    for part in parts:
        if "caption" in part:
            contents.append((0, part["caption"], _anchor(part["chapters"][0]["file"])))
        for chapter in part["chapters"]:
            article = articles[chapter["file"]]
            contents.append((int("caption" in part), article.h1.get_text(), article["id"]))
            contents += [(2, x.get_text(), x.parent["id"]) for x in article.select("h2")]

    about = {"html": html.as_uri(), "contents": contents}
    printed = _print(browser, html, export.page("print", articles=articles, **about))
    book: Any = PdfWriter(printed, incremental=True)
    # Only now do we know each heading's page. So its number is printed onto the contents.
    page_of, places = printed.get_destination_page_number, printed.named_destinations
    numbers = {anchor: 1 + page_of(places[f"/{anchor}"]) for *_, anchor in contents}
    numbered = _print(browser, html, export.page("print", numbers=numbers, **about))
    for page, overlay in zip(book.pages, numbered.pages, strict=False):
        page.merge_page(overlay)

    book.add_outline_item("Contents", 1)
    above: dict[int, Any] = {}
    for depth, title, anchor in contents:
        above = {level: item for level, item in above.items() if level < depth}
        parent = above[max(above)] if above else None
        above[depth] = book.add_outline_item(title, numbers[anchor] - 1, parent, is_open=depth == 0)
    book.page_mode = "/UseOutlines"
    book.write(content := io.BytesIO())
    return content.getvalue()


def _anchor(page: str, name: str = "") -> str:
    return f"{page.replace('/', '.')}.{name}".rstrip(".")


def _article(html: Path, page: str, pages: list[str]) -> Any:
    """A page as it is printed. Its anchors get its name, since all pages share one document."""
    path = html / f"{page}.html"
    whole: Any = BeautifulSoup(path.read_text("utf-8"), "html.parser")
    article = whole.select_one("article.bd-article")
    for slider in article.select(".finnet-slider"):
        slider.name = "img"
    for link in article.select(".finnet-files a[href$='.svg']"):
        link.find_previous("img")["src"] = link["href"]  # sharp at any size, and a slider's frame
    for node in article.select(_ONLY_ON_SCREEN):
        node.extract()
    for fold in article.select("details"):
        fold.unwrap()
    for box in article.select(".cell, .cell_output, .output"):
        if not box.get_text().strip() and not box.img:
            box.extract()

    for node in article.select("[id]"):
        if not node["id"].startswith("T_"):  # a table's own, to which its styles refer
            node["id"] = _anchor(page, node["id"])
    article["id"] = _anchor(page)
    for image in article.select("img"):
        image["src"] = urljoin(path.as_uri(), image["src"])
    for link in article.select("a[href]:not([href^=http])"):
        target, name = urldefrag(urljoin(f"{page}.html", link["href"]))
        if target.removesuffix(".html") in pages:
            link["href"] = f"#{_anchor(target.removesuffix('.html'), name)}"
        else:
            link.unwrap()  # a file, which does not come with the PDF
    return article


def _print(browser: str, html: Path, document: str) -> Any:
    """Work beside the pages, since a browser from a snap cannot see the usual temporary folder."""
    with tempfile.TemporaryDirectory(dir=html.parent, ignore_cleanup_errors=True) as scratch:
        source, target = Path(scratch, "book.html"), Path(scratch, PDF)
        source.write_text(document, "utf-8")
        command = [browser, *_FLAGS.split(), f"--user-data-dir={scratch}"]
        command.append(f"--print-to-pdf={target}")
        if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container
            command.append("--no-sandbox")
        finished = subprocess.run([*command, source.as_uri()], capture_output=True, text=True)
        if not target.exists():
            raise ValueError(f"{browser} did not print the book:\n{finished.stderr[-2000:]}")
        return PdfReader(io.BytesIO(target.read_bytes()))
