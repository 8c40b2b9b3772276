"""SAT solving, for all but the checker."""
