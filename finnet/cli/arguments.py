"""Kinds of argument that several commands take."""

from pathlib import Path

import click

FOLDER = click.Path(file_okay=False, path_type=Path)


class Lists(click.Command):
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
