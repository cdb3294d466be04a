import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urldefrag, urljoin

import nbformat
import placeholders
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from finnet.notebook import record

ROOT = Path(__file__).parents[2]
PAGES = [
    f"{name}.html" for name in re.findall(r"(?:file|root): (\S+)", (ROOT / "_toc.yml").read_text())
]

# The lowest contrast between a table's text and what lies behind it, as WCAG defines it.
CONTRAST = """() => {
  const parse = colour => colour.match(/[\\d.]+/g).map(Number);
  const light = rgb => rgb.slice(0, 3).map(v => v / 255)
    .map(v => v <= 0.04 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4)
    .reduce((sum, v, k) => sum + v * [0.2126, 0.7152, 0.0722][k], 0.05);
  const behind = node => {
    const colour = parse(getComputedStyle(node).backgroundColor);
    return (colour[3] ?? 1) > 0.5 || !node.parentElement ? colour : behind(node.parentElement);
  };
  const cells = [...document.querySelectorAll("article :is(td, th, .verdict)")];
  return Math.min(21, ...cells.map(node => {
    const ratio = light(parse(getComputedStyle(node).color)) / light(behind(node));
    return Math.max(ratio, 1 / ratio);
  }));
}"""


@pytest.mark.parametrize("path", PAGES)
def test_a_page_is_whole_and_legible(visit, path):
    page = visit(path, theme="dark")
    formulas = page.locator("article .math")
    expect(formulas.filter(has=page.locator("mjx-container"))).to_have_count(
        formulas.count(), timeout=30_000
    )
    assert page.locator("mjx-merror").count() == 0

    images = "nodes => nodes.filter(n => !n.naturalWidth || n.alt.length < 30).map(n => n.src)"
    assert page.locator("article img").evaluate_all(images) == []
    assert page.locator("html").get_attribute("data-theme") == "dark"
    assert page.evaluate(CONTRAST) >= 4.5

    text = page.locator("article.bd-article").inner_text()
    assert page.locator("article .stderr, article .traceback").count() == 0
    assert not re.search(
        r"\w+Warning:|it/s\]|━|/tmp/|/home/|site-packages|(?<!np\.)\bnan\b|\$\\", text
    )
    prose = page.locator("article p:not(:has(code, .math))").all_inner_texts()
    assert (
        path in ("book/api.html", "book/bibliography.html")
        or placeholders.find("\n".join(prose)) == []
    )
    assert page.locator("article .caption-number").count() == 0
    assert str(ROOT) not in page.content()

    for width in (1280, 375):
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_function("document.documentElement.scrollWidth <= innerWidth", timeout=5000)


def test_no_link_is_broken(build):
    html = build / "html"
    parsed = {
        path: BeautifulSoup((html / path).read_text("utf-8"), "html.parser") for path in PAGES
    }
    anchors = {path: {node["id"] for node in soup.select("[id]")} for path, soup in parsed.items()}
    broken, checked = [], 0
    for path, soup in parsed.items():
        for link in soup.select("a[href]:not([href^=http])"):
            target, anchor = map(unquote, urldefrag(urljoin(path, link["href"])))
            checked += 1
            if not (html / target).is_file() or (anchor and anchor not in anchors[target]):
                broken.append((path, link["href"]))
    assert checked > len(PAGES) ** 2
    assert broken == []


def test_the_root_leads_to_the_front_page(visit):
    expect(visit("index.html").locator("article h1")).to_contain_text("Systemic risk")


def test_search_finds_risk_capital(visit):
    page = visit("search.html?q=risk+capital")
    expect(page.locator("#search-results a[href*='german-banks']").first).to_be_visible(
        timeout=30_000
    )


def test_the_menu_opens_at_phone_width(visit):
    page = visit("book/index.html", width=375)
    entry = page.locator(".bd-sidebar-primary a", has_text="How a loss travels")
    expect(entry).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").first.click()
    entry.click()
    expect(page.locator("article h1")).to_contain_text("How a loss travels")


def test_a_downloaded_notebook_runs(visit, tmp_path):
    page = visit("notebooks/clearing.html")
    page.locator(".dropdown-download-buttons > button").hover()
    link = page.locator("a.btn-download-source-button")
    expect(link).to_be_visible()
    (tmp_path / "in.ipynb").write_bytes(page.request.get(link.evaluate("a => a.href")).body())
    command = [sys.executable, "-m", "papermill", "in.ipynb", "out.ipynb", "-p", "points", "21"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    found = record.find(nbformat.read(tmp_path / "out.ipynb", 4))
    assert found["changed"] == ["points"]
    assert "441 shocks" in found["claims"][0]["ours"]


SLIDERS = [
    "example1",
    "bracket-information",
    "field-scenarios",
    "scandinavian-banks",
    "diversification",
]


@pytest.mark.parametrize("name", SLIDERS)
@pytest.mark.parametrize(("width", "theme"), [(1280, "light"), (375, "dark")])
def test_a_slider_moves_by_keyboard_and_changes_its_picture(visit, name, width, theme):
    page = visit(f"notebooks/{name}.html", width, theme)
    chart = page.locator(".finnet-slider")
    marks, slider = chart.locator("svg").first, chart.locator("input[type=range]")
    expect(slider).to_be_visible()
    before = marks.inner_html()
    slider.focus()
    page.keyboard.press("ArrowRight")
    page.wait_for_function(
        "([marks, old]) => marks.innerHTML != old", arg=[marks.element_handle(), before]
    )

    box = chart.locator("svg").first.bounding_box()
    assert box["width"] > 280
    assert box["x"] + box["width"] <= width
    ink = chart.locator("svg text").first.evaluate("node => getComputedStyle(node).fill")
    assert (int(re.findall(r"\d+", ink)[0]) > 128) == (theme == "dark")
    assert page.locator("article figure img").count() > 0
