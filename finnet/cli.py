"""The ``finnet`` command."""

from pathlib import Path
from typing import Any

import click

import finnet

_FOLDER = click.Path(file_okay=False, path_type=Path)
_jobs = click.option(
    "--jobs", type=click.IntRange(min=1), help="Notebooks at once.  [default: one a core]"
)


class _Commands(click.Group):
    """Turns the errors that a user can mend into a message without a traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (ValueError, OSError) as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands)
@click.version_option(finnet.__version__, prog_name="finnet")
def main() -> None:
    """A book that runs: systemic risk in financial networks."""


@main.command()
@click.option("--quick", is_flag=True, help="Run the same notebooks on smaller samples.")
@click.option("--out", type=_FOLDER, default="_build", show_default=True, help="Where to build.")
@_jobs
def book(quick: bool, out: Path, jobs: int | None) -> None:
    """Run the notebooks and build the HTML book."""
    from finnet.runner import BuildError, build_book

    try:
        click.echo(f"The book is ready: {build_book(out, quick=quick, jobs=jobs)}")
    except BuildError as error:
        raise click.ClickException(str(error)) from None


@main.command()
@click.option("--url", help="Another address of the same file, such as a mirror.")
def data(url: str | None) -> None:
    """Download the European banks' data into your cache."""
    from finnet.datasets import european

    click.echo(f"The data are in {european.download(url)}")
