"""Where the package and the book's sources are."""

from pathlib import Path

PACKAGE = Path(__file__).parent
#: The folder with ``book/`` and ``notebooks/``: inside an installed wheel, or the checkout.
ROOT = PACKAGE / "_book" if (PACKAGE / "_book").is_dir() else PACKAGE.parent
