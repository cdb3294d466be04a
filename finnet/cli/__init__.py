"""The ``finnet`` command."""

import warnings
from functools import partial
from pathlib import Path
from typing import Any

import click

import finnet
from finnet.cli.arguments import FOLDER, Lists
from finnet.cli.report import report

_jobs = click.option(
    "--jobs", type=click.IntRange(min=1), help="Notebooks at once.  [default: one a core]"
)


class _Commands(click.Group):
    """Turns warnings, and the errors that a user can mend, into plain messages."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda text, *_, **__: click.echo(f"Note: {text}", err=True)
                return super().invoke(ctx)
        except (ValueError, OSError) as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands)
@click.version_option(finnet.__version__, prog_name="finnet")
def main() -> None:
    """A book that runs: systemic risk in financial networks."""


@main.command()
@click.option("--quick", is_flag=True, help="Run the same notebooks on smaller samples.")
@click.option("--out", type=FOLDER, default="_build", show_default=True, help="Where to build.")
@click.option("--pdf", is_flag=True, help="Also print it to finnet.pdf, with Chromium.")
@_jobs
def book(quick: bool, out: Path, pdf: bool, jobs: int | None) -> None:
    """Run the notebooks and build the HTML book."""
    from finnet.publish import BuildError, build_book

    try:
        click.echo(f"The book is ready: {build_book(out, quick=quick, jobs=jobs, pdf=pdf)}")
    except BuildError as error:
        raise click.ClickException(str(error)) from None
    if pdf:
        click.echo(f"So is its PDF: {out.resolve() / 'finnet.pdf'}")


@main.command()
@click.argument("notebook", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--out", type=FOLDER, required=True, help="Where to write the files.")
def save(notebook: Path, out: Path) -> None:
    """Save the figures of an executed NOTEBOOK as SVG and PDF, and its numbers as CSV."""
    from finnet.notebook import record
    from finnet.runner import sources

    if (found := record.find(sources.read(notebook))) is None:
        raise ValueError(f"{notebook} holds no record: run it to page.finish(), and save it")
    click.echo(f"Saved {len(record.save(found, out))} files in {out}")


@main.command()
@click.argument("page", required=False)
@click.option("--folder", type=FOLDER, default="my-notebooks", show_default=True, help="The copy.")
@click.option("--no-start", is_flag=True, help="Only make the copy.")
@click.option("--without-solutions", is_flag=True, help="Leave out the exercises' solutions.")
def lab(page: str | None, folder: Path, no_start: bool, without_solutions: bool) -> None:
    """Open a working copy of the notebooks in JupyterLab, at PAGE or at their list."""
    from finnet.publish.lab import start, working_copy
    from finnet.runner.sources import locate

    page = page and locate(page, ours_only=True).stem
    for kept in working_copy(folder, solutions=not without_solutions):
        click.echo(f"Kept your {kept}. Delete it to get the book's version.")
    click.echo(f"Your notebooks are in {folder / 'notebooks'}")
    if not no_start:
        raise SystemExit(start(folder, page))


@main.command()
@click.argument("pages", nargs=-1)
@click.option("--count", type=int, default=5, show_default=True, help="How many other seeds.")
@_jobs
def seeds(pages: tuple[str, ...], count: int, jobs: int | None) -> None:
    """Check the verdicts and errors of PAGES, or of the whole book, under other seeds."""
    from finnet.publish.seeds import changed_verdicts

    if changed := changed_verdicts(pages, count, jobs):
        raise click.ClickException("these hang on the seed:\n  " + "\n  ".join(changed))
    click.echo(f"Every verdict is the same under {count} other seeds, and the errors hold.")


@main.command()
@click.argument("pages", nargs=-1)
@click.option("--out", type=FOLDER, default="_build/reruns", show_default=True, help="For logs.")
@click.option("--sample", type=int, help="Run only this many, picked at random.")
@click.option("--seed", type=int, default=0, show_default=True, help="Of that pick.")
@_jobs
def reruns(pages: tuple[str, ...], out: Path, **options: Any) -> None:
    """Move the parameters of PAGES, or of the whole book, to the ends of their ranges."""
    from finnet.publish.reruns import failed_reruns

    if failed := failed_reruns(pages, out, **options):
        raise click.ClickException("these reruns went wrong:\n  " + "\n  ".join(failed))
    click.echo(f"No rerun crashed or printed a non-number. What each said is in {out}")


@main.command("compile")
def compile_loops() -> None:
    """Compile the library's loops now, instead of at their first use."""
    from finnet.runner import sources, warm

    warm.compile_all(sources.cores())
    click.echo("The loops are compiled.")


@main.command()
@click.option("--mirror", metavar="ADDRESS", help="Fetch every file from under this address.")
@click.option("--url", help="Another address of the 2011 file. Without --mirror, fetch only that.")
def data(mirror: str | None, url: str | None) -> None:
    """Download the European banks' data into your cache."""
    from finnet.datasets.fetching import fetch_all
    from finnet.runner.progress import progress

    with progress("Fetching", 1 if url and not mirror else 4) as done:
        folder = fetch_all(mirror, url, done)
    click.echo(f"The data are in {folder}")


def _pairs(_: click.Context, option: click.Parameter, items: tuple[str, ...]) -> dict[str, str]:
    pairs = {}
    for name, sign, value in (item.partition("=") for item in items):
        if not sign or not name or name.strip() in pairs:
            raise click.BadParameter(f"{name!r} must be given once, as {option.metavar}")
        pairs[name.strip()] = value
    return pairs


_pairs_option = partial(click.option, multiple=True, callback=_pairs)


def _values(text: str) -> list[str]:
    """Split at the commas that are not inside brackets."""
    values, depth = [""], 0
    for character in text:
        depth += (character in "[{(") - (character in "]})")
        if character == "," and depth <= 0:
            values.append("")
        else:
            values[-1] += character
    return [value.strip() for value in values if value]


@main.command(cls=Lists)
@click.argument("notebook")
@_pairs_option("--grid", required=True, metavar="NAME=V1,V2", help="Values to try.")
@_pairs_option("--set", "fixed", metavar="NAME=VALUE", help="One value for all runs.")
@click.option("--out", type=FOLDER, required=True, help="Where to write; run again to resume.")
@_jobs
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to run on instead.")
@click.option("--timeout", type=float, metavar="SECONDS", help="The limit for one run.")
@click.option("--answers", multiple=True, metavar="A,B", help="Stop each run once these are known.")
def sweep(
    notebook: str, grid: dict[str, str], out: Path, answers: list[str], **options: Any
) -> None:
    """Run NOTEBOOK, a path or one of the book's, over a grid of parameters."""
    from finnet import runner

    values = {name: _values(text) for name, text in grid.items()}
    table = runner.sweep(notebook, values, out, answers=_values(",".join(answers)), **options)
    failed = int((table["status"] != "ok").sum())
    click.echo(f"{len(table) - failed} of {len(table)} runs succeeded: {out / 'results.csv'}")
    shown = "The errors are listed" if failed == len(table) else "The sweep's page is"
    click.echo(f"{shown} in {out / 'results.html'}")
    if failed:
        raise click.ClickException(f"{failed} did not; the same command repeats only those")


main.add_command(report)
