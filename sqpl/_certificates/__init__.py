"""Turn the strategy of an engine into a small certificate."""
