"""The inference rules. Each keeps the truth value, and leaves its undo steps on the trail."""
