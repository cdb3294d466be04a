"""Run notebooks through papermill, and build the book from them."""

from finnet.runner.book import BuildError, build_book
from finnet.runner.execute import Run, run_notebook

__all__ = ["BuildError", "Run", "build_book", "run_notebook"]
