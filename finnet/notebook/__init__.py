"""What a notebook needs to take parameters and to record its results."""

from finnet.notebook.page import Page

__all__ = ["Page"]
