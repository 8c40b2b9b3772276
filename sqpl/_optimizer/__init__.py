"""Make the circuits of functions smaller."""
