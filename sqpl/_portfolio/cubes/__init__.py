"""Cube and conquer: split one formula into subproblems, for many cores or a cluster."""
