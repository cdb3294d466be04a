"""Run notebooks through papermill: one, a sweep of many, a report, or the whole book."""

from finnet.runner.book import BuildError, build_book
from finnet.runner.execute import Run, run_notebook
from finnet.runner.reports import report
from finnet.runner.sweeps import sweep

__all__ = ["BuildError", "Run", "build_book", "report", "run_notebook", "sweep"]
