"""Decision procedures. Each has `Settings` and `solve(formula, task, settings)`."""
