"""Choose engines, run them in worker processes, and hold them to the limits."""
