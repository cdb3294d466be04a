"""The ``finnet`` command."""

import warnings
from pathlib import Path
from typing import Any

import click

import finnet

_FOLDER = click.Path(file_okay=False, path_type=Path)
_RULES = ["eisenberg-noe", "furfine", "rogers-veraart", "debtrank", "ex-ante"]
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
@click.argument("pages", nargs=-1)
@click.option("--count", type=int, default=5, show_default=True, help="How many other seeds.")
@_jobs
def seeds(pages: tuple[str, ...], count: int, jobs: int | None) -> None:
    """Check that no verdict changes with the seed, on PAGES or in the whole book."""
    from finnet.runner.seeds import changed_verdicts

    if changed := changed_verdicts(pages, count, jobs):
        raise click.ClickException("these hang on the seed:\n  " + "\n  ".join(changed))
    click.echo(f"Every verdict is the same under {count} other seeds.")


@main.command("compile")
def compile_loops() -> None:
    """Compile the library's loops now, instead of at their first use."""
    from finnet.runner import sources, warm

    warm.compile_all(sources.cores())
    click.echo("The loops are compiled.")


@main.command()
@click.option("--url", help="Another address of the same file, such as a mirror.")
def data(url: str | None) -> None:
    """Download the European banks' data into your cache."""
    from finnet.datasets import european

    click.echo(f"The data are in {european.download(url)}")


class _Lists(click.Command):
    """Lets one flag take several values, as in ``--targets A B``, once the argument is given."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        repeatable = {name for p in self.params if p.multiple for name in p.opts}
        expanded: list[str] = []
        flag = None
        for word in args:
            if word.startswith("--"):
                flag = word if word in repeatable and not args[0].startswith("--") else None
            elif flag and expanded[-1] != flag:
                expanded.append(flag)
            expanded.append(word)
        return super().parse_args(ctx, expanded)


def _pairs(_: click.Context, option: click.Parameter, items: tuple[str, ...]) -> dict[str, str]:
    pairs = {}
    for name, sign, value in (item.partition("=") for item in items):
        if not sign or not name or name.strip() in pairs:
            raise click.BadParameter(f"{name!r} must be given once, as {option.metavar}")
        pairs[name.strip()] = value
    return pairs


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


@main.command(cls=_Lists)
@click.argument("notebook")
@click.option(
    "--grid",
    multiple=True,
    required=True,
    metavar="NAME=V1,V2",
    callback=_pairs,
    help="Values to try.",
)
@click.option(
    "--set",
    "fixed",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_pairs,
    help="One value for all runs.",
)
@click.option("--out", type=_FOLDER, required=True, help="Where to write; run again to resume.")
@_jobs
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to run on instead.")
@click.option("--timeout", type=float, metavar="SECONDS", help="The limit for one run.")
def sweep(notebook: str, grid: dict[str, str], out: Path, **options: Any) -> None:
    """Run NOTEBOOK, a path or one of the book's, over a grid of parameters."""
    from finnet import runner

    table = runner.sweep(
        notebook, {name: _values(text) for name, text in grid.items()}, out, **options
    )
    failed = int((table["status"] != "ok").sum())
    click.echo(f"{len(table) - failed} of {len(table)} runs succeeded: {out / 'results.csv'}")
    if failed:
        raise click.ClickException(f"{failed} did not; the same command repeats only those")


@main.command(cls=_Lists)
@click.argument("banks")
@click.option("--out", type=_FOLDER, required=True, help="Where to write the report.")
@click.option(
    "--exposures", "exposures_file", metavar="FILE", help="Known debts: a list or a matrix."
)
@click.option(
    "--shocks", "shocks_file", metavar="FILE", help="Losses: a row a scenario, a column a bank."
)
@click.option(
    "--targets", multiple=True, metavar="NAME", help="By default the three largest banks."
)
@click.option("--seed", type=click.IntRange(min=0), help="Of the random shocks and networks.")
@click.option("--scenarios", type=int, help="How many random scenarios.")
@click.option("--median", type=float, help="The median loss, as a share of external assets.")
@click.option("--sigma", type=float, help="The spread of that share's logarithm.")
@click.option("--correlation", type=float, help="The correlation of the banks' losses.")
@click.option(
    "--bankruptcy-cost", type=float, help="The further loss for each unit that a failed bank lacks."
)
@click.option("--rule", type=click.Choice(_RULES), help="Of contagion.  [default: eisenberg-noe]")
@click.option("--recovery", type=float, help="The share of a claim on a failed bank that is paid.")
@click.option("--alpha", type=float, help="Rogers-Veraart: what external assets fetch, as a share.")
@click.option("--beta", type=float, help="Rogers-Veraart: what loans to banks fetch, as a share.")
@click.option("--asset-spread", type=float, help="Ex ante: how far assets can still move.")
@click.option(
    "--minimum-capital",
    metavar="SHARE|HEADER",
    help="A bank fails below this share of its assets, or below the amount in this column.",
)
@click.option(
    "--limit", type=float, help="No unreported loan exceeds this share of lender's equity."
)
@click.option("--limit-lenders", multiple=True, metavar="NAME", help="Apply --limit to these only.")
@click.option("--limit-except", multiple=True, metavar="NAME", help="Or to all lenders but these.")
@click.option(
    "--shares-of",
    type=click.Choice(["total-assets", "external-assets", "equity"]),
    help="The shocks are shares of this, not amounts.",
)
@click.option(
    "--treat-as",
    type=click.Choice(["named", "sample"]),
    help="Give each scenario a verdict, or give probabilities.  [default: by the file]",
)
@click.option(
    "--holdings", "holdings_file", metavar="FILE", help="Assets that banks may fire-sell."
)
@click.option(
    "--price-fall",
    "price_falls",
    multiple=True,
    metavar="[ASSET=]SHARE",
    help="How far a price would fall if the banks sold all that they hold.",
)
@click.option("--max-leverage", type=float, help="Assets over equity, above which a bank sells.")
@click.option("--level", type=float, help="The share of scenarios that risk capital must cover.")
@click.option("--density", type=float, help="Of the sampled networks.")
@click.option("--column", "columns", multiple=True, metavar="FIELD=HEADER", help="Name a column.")
@click.option("--outside", is_flag=True, help="Put an interbank imbalance on an outside node.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if in doubt.")
@click.option("--encoding", help="The files' encoding, if in doubt.")
@click.option("--sheet", help="The sheet with the banks, if in doubt.")
def report(banks: str, out: Path, **choices: Any) -> None:
    """Analyse the balance sheets in the file BANKS, and write report.html."""
    from finnet import runner

    given = {name: value for name, value in choices.items() if value is not None}
    click.echo(f"The report is ready: {runner.report(banks, out, **given)}")
