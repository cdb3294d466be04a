"""The ``finnet report`` command, whose flags are the fields of :class:`finnet.stress.Options`."""

from pathlib import Path
from typing import Any

import click

from finnet.cli.arguments import FOLDER, Lists
from finnet.stress.options import DEFAULTS, OPTIONS, flag

_FORMS: dict[str, dict[str, Any]] = {
    "share": {"metavar": "SHARE"},
    "number": {"type": float},
    "count": {"type": int},
    "list": {"multiple": True},
    "switch": {"is_flag": True},
    "text": {},
}


def _flag(name: str) -> click.Option:
    option, default = OPTIONS[name], DEFAULTS[name]
    form: dict[str, Any] = {"metavar": option.looks} | _FORMS[option.kind]
    if option.choices:
        form["type"] = click.Choice(option.choices)
    about = f"{option.about}  [default: {default}]" if default else option.about
    return click.Option([flag(name), name], help=about, **form)


@click.command(cls=Lists)
@click.argument("banks")
@click.option("--out", type=FOLDER, required=True, help="Where to write the report.")
def report(banks: str, out: Path, **choices: Any) -> None:
    """Analyse the balance sheets in the file BANKS, and write report.html.

    A SHARE may be written as 40% or as 0.4.
    """
    from finnet import runner

    click.echo(f"The report is ready: {runner.report(banks, out, **choices)}")


report.params += [_flag(name) for name, option in OPTIONS.items() if option.flag is not None]
