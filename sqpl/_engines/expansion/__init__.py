"""Expand both players at once, each along the other's plays."""
